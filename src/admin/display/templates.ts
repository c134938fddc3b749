// The templates of the pages that read and delete. An application's file with the same name replaces one.
const BREADCRUMBS = `<al-setarg name="breadcrumbs"><al-for vars="link" expr="breadcrumbs"><al-a hrefexpr="link.url"><al-value expr="link.label"></al-a></al-for></al-setarg>`;

const renderLinks = (expression: string): string =>
  `<al-for vars="link" expr="${expression}"><al-a classexpr="link.className" hrefexpr="link.url" accesskeyexpr="link.accessKey"><al-value expr="link.label"></al-a></al-for>`;

export const PAGE_TEMPLATES: Readonly<Record<string, string>> = {
  'admin/home.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
<al-if expr="not groups"><p class="card empty-state"><al-value expr="emptyText"></p></al-if>
<al-for vars="group" expr="groups">
<al-if expr="group.label"><h2><al-value expr="group.label"></h2></al-if>
<ul class="tiles"><al-for vars="link" expr="group.links"><li><al-a hrefexpr="link.url"><al-value expr="link.label"></al-a> <span><al-value expr="link.count"></span></li></al-for></ul>
</al-for>
<al-if expr="recentChanges"><h2><al-value expr="recentChangesLabel"></h2>
<ul class="card items"><al-for vars="change" expr="recentChanges"><li><al-a hrefexpr="change.url"><al-value expr="change.label"></al-a> <span class="muted"><al-value expr="change.description"></span></li></al-for></ul>
</al-if>
</al-expand>`,

  'admin/list.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
<al-setarg name="actions">${renderLinks('links')}</al-setarg>
<alx-list expr="records"/>
</al-expand>`,

  'admin/detail.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
${BREADCRUMBS}
<al-setarg name="actions">
<al-if expr="buttons"><al-form live><al-for vars="button" expr="buttons"><al-input type="submit" nameexpr="button.name" valueexpr="button.label" confirmexpr="button.confirm"></al-for></al-form></al-if>
${renderLinks('links')}
</al-setarg>
<dl class="card properties"><al-for vars="field" expr="fields"><al-div classexpr="field.className"><dt><al-value expr="field.label"></dt><dd dir="auto"><al-value expr="field.content"></dd></al-div></al-for></dl>
<al-for vars="section" expr="sections"><section>
<div class="section-heading"><h2><al-value expr="section.label"></h2><al-value expr="section.note"><div class="actions">${renderLinks('section.links')}</div></div>
<al-if expr="section.records"><alx-list expr="section.records"/></al-if>
</section></al-for>
</al-expand>`,

  'admin/delete.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
${BREADCRUMBS}
<al-form class="card narrow">
<al-if expr="problem"><p class="alert error"><al-value expr="problem"></p></al-if>
<al-for vars="effect" expr="effects"><section>
<al-p classexpr="effect.className"><al-value expr="effect.label"></al-p>
<ul class="items"><al-for vars="group" expr="effect.groups"><li><strong><al-value expr="group.label"></strong> <span class="muted"><al-value expr="group.examples"></span></li></al-for></ul>
</section></al-for>
<div class="actions">
<al-if expr="confirm"><al-input type="submit" class="primary danger" nameexpr="confirm.name" valueexpr="confirm.label" accesskey="d"></al-if>
<al-input type="submit" name="cancel" valueexpr="cancelLabel" autofocus>
</div>
</al-form>
</al-expand>`,
};

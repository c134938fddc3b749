const createPage = (content: string): string => `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
${content}
</al-expand>`;

const createLink = (name: string, className = 'button'): string =>
  `<al-if expr="${name}"><al-a class="${className}" hrefexpr="${name}.url"><al-value expr="${name}.label"></al-a></al-if>`;

export const USER_TEMPLATES: Readonly<Record<string, string>> = {
  'admin/users.html': createPage(`<al-setarg name="actions">${createLink('create', 'button primary')}</al-setarg>
<alx-list expr="users" vars="row">
<alx-cell column="status"><al-span classexpr="'badge' if row.isDisabled else 'badge success'"><al-value expr="row.status"></al-span></alx-cell>
</alx-list>`),
  'admin/user.html':
    createPage(`<al-setarg name="actions">${createLink('edit', 'button primary')}${createLink('password')}</al-setarg>
<div class="card">
<dl class="details"><al-for vars="entry" expr="details"><dt><al-value expr="entry.label"></dt><dd><al-value expr="entry.text or '–'"></dd></al-for></dl>
<al-if expr="enable or disable or invite"><al-form><div class="actions">
<al-if expr="invite"><button name="invite"><al-value expr="invite"></button></al-if>
<al-if expr="enable"><button name="enable"><al-value expr="enable"></button></al-if>
<al-if expr="disable"><al-input type="submit" class="danger" name="disable" valueexpr="disable" confirmexpr="confirmDisable"></al-if>
</div></al-form></al-if>
</div>
<al-if expr="history is not None and (history.rows or history.page > 1)"><h2><al-value expr="historyTitle"></h2><alx-list expr="history"/></al-if>`),
};

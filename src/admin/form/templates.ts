export const FORM_TEMPLATES: Readonly<Record<string, string>> = {
  'admin/form.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
<al-setarg name="breadcrumbs"><al-for vars="link" expr="breadcrumbs"><al-a hrefexpr="link.url"><al-value expr="link.label"></al-a></al-for></al-setarg>
<al-setarg name="actions"><al-a class="button" hrefexpr="cancel.url"><al-value expr="cancel.label"></al-a></al-setarg>
<al-for vars="notice" expr="notices"><p class="alert info"><al-value expr="notice"></p></al-for>
<al-form live class="card"><alx-form name="form"></al-form>
</al-expand>`,
};

const show = (expression: string): string => `<al-value expr="${expression}">`;

const renderField = (labelExpression: string, control: string): string =>
  `<label class="field">${show(labelExpression)} ${control}</label>`;

/** It can take the focus, so that the keyboard can scroll it. */
const renderTable = (labelExpression: string, headings: string, rows: string): string =>
  `<al-div class="scroller" role="region" tabindex="0" aria-labelexpr="${labelExpression}"><table>
<thead><tr>${headings}</tr></thead>
<tbody>${rows}</tbody>
</table></al-div>`;

const renderHeadings = (...keys: string[]): string =>
  keys.map((key) => `<th scope="col">${show(`text.${key}`)}</th>`).join('');

const PROGRESS = `<al-form class="card narrow" draft="off">
<h2>${show('filename')}</h2>
<p id="import-status" role="status">${show('status.label')} ${show('status.detail')}</p>
<al-if expr="status.isKnown">
<p><al-progress aria-labelledby="import-status" valueexpr="status.value" maxexpr="status.max"></al-progress></p>
<button name="cancel">${show('text.cancel')}</button>
<al-else><button name="preview">${show('text.updatePreview')}</button></al-if>
</al-form>`;

const UPLOAD = `<al-form class="card narrow" draft="off">
${renderField('text.file', '<al-input type="file" name="files" accept=".csv,.tsv,.txt,.xlsx" aria-describedby="import-hint">')}
<p class="muted" id="import-hint">${show('text.fileHint')}</p>
<button class="primary" name="upload">${show('text.upload')}</button>
</al-form>`;

const ISSUE_ROWS = `<al-for vars="issue" expr="issues"><tr>
<al-th scope="row" data-labelexpr="text.line">${show('issue.line')}</al-th>
<td>${show('issue.heading')}</td><td>${show('issue.text')}</td><td>${show('issue.message')}</td></tr></al-for>`;

const SAMPLE_ROWS = `<al-for vars="sample" expr="summary.samples"><tr>
<th scope="row">${show('sample.line')} <span class="badge">${show('sample.action')}</span></th>
<al-for vars="cell" expr="sample.cells"><td><al-if expr="cell.previous is None">${show('cell.text')}<al-else>
<del>${show('cell.previous')}</del> <ins>${show('cell.text')}</ins></al-if></td></al-for></tr></al-for>`;

const SUMMARY = `<section class="card import-summary">
<h2>${show('text.preview')}: ${show('filename')}</h2>
<dl><al-for vars="entry" expr="summary.counts">
<div><dt>${show('entry.label')}</dt> <dd class="statistic">${show('entry.count')}</dd></div></al-for></dl>
<al-for vars="notice" expr="summary.notices"><p class="alert info">${show('notice')}</p></al-for>
<al-if expr="summary.samples">${renderTable(
  'text.preview',
  `${renderHeadings('line')}<al-for vars="heading" expr="summary.headings"><th scope="col">${show('heading')}</th></al-for>`,
  SAMPLE_ROWS,
)}</al-if>
<al-if expr="summary.buttonName">
<al-button class="primary" nameexpr="summary.buttonName">${show("text['import']")}</al-button></al-if>
</section>`;

const MAPPING_ROWS = `<al-for vars="column" expr="mapping.columns"><tr><th scope="row">${show('column.heading')}</th>
<td class="muted">${show('column.example')}</td>
<td><al-select nameexpr="column.name" optionexpr="mapping.targetOptions" aria-labelexpr="column.heading"/></td></tr></al-for>`;

const SETTINGS = `<section class="card import-settings">
<h2>${show('text.columns')}: ${show('filename')}</h2>
<al-for vars="question" expr="questions"><al-if expr="question.hint"><p class="alert warning">${show('question.hint')}</p></al-if>
${renderField('question.label', '<al-select nameexpr="question.name" optionexpr="question.options"/>')}</al-for>
<div class="columns">
<al-if expr="encodingOptions">
${renderField('text.encoding', '<al-select name="settings.encoding" optionexpr="encodingOptions"/>')}</al-if>
<al-if expr="mapping"><al-if expr="len(mapping.sheetOptions) > 1">
${renderField('text.sheet', '<al-select name="settings.sheetIndex" optionexpr="mapping.sheetOptions"/>')}</al-if>
${renderField('text.headerLine', '<al-input type="number" name="settings.headerLine" min="0" step="1">')}
${renderField('text.matchKey', '<al-select name="settings.matchKey" optionexpr="mapping.keyOptions"/>')}</al-if>
</div>
<al-if expr="mapping">${renderTable('text.columns', renderHeadings('sourceColumn', 'example', 'target'), MAPPING_ROWS)}</al-if>
<al-button name="preview" classexpr="None if summary else 'primary'">${show('text.updatePreview')}</al-button>
</section>`;

export const IMPORT_TEMPLATES: Readonly<Record<string, string>> = {
  'admin/import.html': `<al-include name="theme/layout.html">
<al-expand name="themePage" titleargexpr="title">
<al-setarg name="breadcrumbs"><al-a hrefexpr="list.url">${show('list.label')}</al-a></al-setarg>
<al-setarg name="actions"><al-if expr="filename and not status">
<al-a class="button" hrefexpr="path">${show('text.otherFile')}</al-a></al-if></al-setarg>
<div class="alx-import">
<al-for vars="error" expr="errors"><p class="alert error" role="alert">${show('error')}</p></al-for>
<al-if expr="issues"><section class="card import-issues">
${renderTable('text.problem', renderHeadings('line', 'column', 'value', 'problem'), ISSUE_ROWS)}
</section></al-if>
<al-if expr="status">${PROGRESS}
<al-elif expr="filename"><al-form draft="off"><al-if expr="summary">${SUMMARY}</al-if>${SETTINGS}</al-form>
<al-else>${UPLOAD}</al-if>
</div>
</al-expand>`,
};

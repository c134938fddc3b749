// The markup of the workloads as a programmer would write it for React or Hono JSX. `h` is the library's element factory.
import { DATE_OPTIONS, getProductName, MONEY_OPTIONS, PAGE_COUNT, UNITS } from './workloads.mjs';

/** From this many rows, a table has no Add button. */
const MAX_ROW_COUNT = 1000;

const formatNumber = new Intl.NumberFormat('en-US').format;
const formatMoney = new Intl.NumberFormat('en-US', MONEY_OPTIONS).format;
const formatDate = new Intl.DateTimeFormat('en-US', { ...DATE_OPTIONS, timeZone: 'UTC' }).format;

export function createFormView(h, workload) {
  const [isMixed, hasLookup] = [workload !== 'plain', workload === 'lookup'];
  const createInput = (row, key, label, value, type = 'text', inputmode = undefined) =>
    h(
      'td',
      { class: inputmode && 'number-right', 'data-label': label },
      h('input', {
        type,
        name: `form.inputs.lines_${row}_${key}`,
        id: `form-lines_${row}_${key}`,
        'aria-label': `${label}, row ${row}`,
        'aria-required': 'true',
        live: 'blur',
        class: inputmode && 'number-right',
        inputmode,
        value,
      }),
    );
  const createButton = (name, value, id, label, caption, disabled, fallback) =>
    h(
      'button',
      { type: 'submit', name, value, formnovalidate: '', id, 'aria-label': label, disabled, 'data-fallback': fallback },
      caption,
    );
  function createLookup(row, product) {
    const [name, id, label] = [`form.inputs.lines_${row}_product`, `form-lines_${row}_product`, `Product, row ${row}`];
    const box = h('input', {
      type: 'text',
      name,
      id,
      'aria-label': label,
      'aria-required': 'true',
      live: 'change',
      autocomplete: 'off',
      role: 'combobox',
      'aria-autocomplete': 'list',
      'aria-expanded': 'false',
      'data-lookup': `form.inputs.lines_${row}_`,
      value: getProductName(product),
    });
    return h(
      'td',
      { 'data-label': 'Product' },
      h(
        'div',
        { class: 'lookup' },
        box,
        h('input', { hidden: true, id: `${id}-choice`, name: `${name}__choice`, autocomplete: 'off', draft: 'off' }),
        createButton(`${name}__search`, '1', `${id}-search`, `Search: ${label}`, 'Search', false, ''),
      ),
      h('span', { id: `${id}-status`, class: 'hint', role: 'status' }),
    );
  }
  const createSelect = (row, unit) =>
    h(
      'td',
      { 'data-label': 'Unit' },
      h(
        'select',
        {
          name: `form.inputs.lines_${row}_unit`,
          id: `form-lines_${row}_unit`,
          'aria-label': `Unit, row ${row}`,
          'aria-required': 'true',
          live: 'change',
        },
        UNITS.map((value) => h('option', { value, selected: value === unit }, value)),
      ),
    );
  const createTotal = (total) => h('td', { class: 'number-right', 'data-label': 'Total' }, total.toFixed(2));
  function createRow(line, index, lines) {
    const row = index + 1;
    const id = `form-lines_${row}`;
    return h(
      'tr',
      null,
      hasLookup ? createLookup(row, line.product) : createInput(row, 'description', 'Description', line.description),
      isMixed && createSelect(row, line.unit),
      isMixed && createInput(row, 'due', 'Due', line.due, 'date'),
      createInput(row, 'quantity', 'Quantity', String(line.quantity), 'text', 'numeric'),
      createInput(row, 'price', 'Price', isMixed ? line.price.toFixed(2) : String(line.price), 'text', 'decimal'),
      hasLookup && createTotal(line.quantity * line.price),
      h(
        'td',
        { class: 'row-buttons' },
        createButton('form.inputs.lines__remove', row, `${id}-remove`, `Remove row ${row}`, 'Remove'),
        createButton('form.inputs.lines__up', row, `${id}-up`, `Move row ${row} up`, '↑', row === 1),
        createButton('form.inputs.lines__down', row, `${id}-down`, `Move row ${row} down`, '↓', row === lines.length),
      ),
    );
  }
  function createTable(lines) {
    const headings = [
      [hasLookup ? 'Product' : 'Description', ...(isMixed ? ['Unit', 'Due'] : [])].map((text) =>
        h('th', { scope: 'col' }, text),
      ),
      ['Quantity', 'Price', ...(hasLookup ? ['Total'] : [])].map((text) =>
        h('th', { scope: 'col', class: 'number-right' }, text),
      ),
    ];
    const createFooter = () =>
      h(
        'tr',
        { class: 'totals' },
        h('th', { scope: 'row' }, 'Total'),
        Array.from({ length: 4 }, () => h('td', null)),
        createTotal(lines.reduce((sum, { quantity, price }) => sum + quantity * price, 0)),
        h('td', null),
      );
    return h(
      'table',
      { class: 'rows' },
      h('thead', null, h('tr', null, headings, h('td', null))),
      h('tbody', null, lines.map(createRow)),
      hasLookup && h('tfoot', null, createFooter()),
    );
  }
  return ({ customer, lines }) => {
    const attributes = { name: 'form.inputs.customer', id: 'form-customer', 'aria-required': 'true', live: 'blur' };
    const customerRow = h(
      'tr',
      null,
      h('td', { class: 'label required' }, h('label', { for: 'form-customer' }, 'Customer')),
      h('td', { class: 'field' }, h('input', { type: 'text', ...attributes, value: customer })),
    );
    const addButton = createButton(
      'form.inputs.lines__add',
      lines.length + 1,
      'form-lines-add',
      undefined,
      'Add a row',
    );
    return h(
      'div',
      { class: 'alx-form' },
      h('input', { type: 'submit', name: 'save', value: hasLookup ? '__enter' : 'Save', hidden: true }),
      h('table', { class: 'fields', role: 'presentation' }, customerRow),
      h(
        'fieldset',
        { class: 'group' },
        h('legend', null, 'Lines'),
        h('div', { class: 'scroller' }, createTable(lines)),
        lines.length < MAX_ROW_COUNT && h('div', { class: 'buttons' }, addButton),
      ),
      h('div', { class: 'buttons' }, h('input', { type: 'submit', name: 'save', value: 'Save' })),
    );
  };
}

export function createListView(h, workload, path) {
  const [isMixed, hasSelection] = [workload !== 'plain', workload === 'selectable'];
  function createLink(query, text, rel, label, current) {
    const url = path + query;
    if (!hasSelection) return h('a', { href: url, rel, 'aria-label': label, 'aria-current': current }, text);
    const own = { class: 'link', name: '__albnavigate__', value: url, form: 'selection-', formnovalidate: '' };
    return h('button', { ...own, 'aria-label': label, 'aria-current': current }, text);
  }
  const createPageLink = (page) =>
    createLink(page > 1 ? `?page=${page}` : '', page, undefined, `Page ${page}`, page > 1 ? undefined : 'page');
  const createCheckbox = (kind, value, label) =>
    h('input', {
      type: 'checkbox',
      name: `__alb${kind}__`,
      value,
      'aria-label': label,
      form: 'selection-',
      'data-select': kind,
      live: 'change',
      draft: 'off',
      autocomplete: 'off',
    });
  const createRow = ({ id, name, email, city, orders, since, balance }) =>
    h(
      'tr',
      null,
      hasSelection && h('td', { class: 'select' }, h('label', null, createCheckbox('row', id, `Select ${name}`))),
      h('td', { class: 'number' }, id),
      h('td', null, h('a', { href: `/customers/${id}` }, name)),
      h('td', null, email),
      h('td', null, city),
      h('td', { class: 'number' }, formatNumber(orders)),
      isMixed && h('td', null, formatDate(new Date(since))),
      isMixed && h('td', { class: 'number' }, formatMoney(balance)),
    );
  const createHeadings = () =>
    h(
      'tr',
      null,
      hasSelection &&
        h(
          'th',
          { scope: 'col', class: 'select' },
          h('label', null, createCheckbox('page', 'on', 'Select all on this page')),
        ),
      h('th', { scope: 'col', class: 'number' }, 'ID'),
      h(
        'th',
        { scope: 'col', 'aria-sort': 'ascending' },
        createLink('?sort=-name', 'Name', 'nofollow'),
        h('span', { 'aria-hidden': 'true' }, '\u00a0▲'),
      ),
      h('th', { scope: 'col' }, 'Email'),
      h('th', { scope: 'col' }, 'City'),
      h('th', { scope: 'col', class: 'number' }, createLink('?sort=orders', 'Orders', 'nofollow')),
      isMixed && [h('th', { scope: 'col' }, 'Since'), h('th', { scope: 'col', class: 'number' }, 'Balance')],
    );
  function createControls(total) {
    const filter = { class: 'alx-filter', role: 'search', 'aria-label': 'Customers' };
    const name = hasSelection ? '__albfilter__q' : 'q';
    const search = h(
      'label',
      null,
      h('span', null, 'Search'),
      h('input', { type: 'search', name, value: '', maxlength: '200', live: 'input' }),
    );
    if (!hasSelection)
      return h('form', { ...filter, method: 'get', action: path, live: '' }, search, h('button', null, 'Filter'));
    const submit = h('button', { name: '__albfilter__', value: '["page","q"]', formnovalidate: '' }, 'Filter');
    const selection = h(
      'div',
      { class: 'selection' },
      h('input', { type: 'hidden', name: '__alblist__', value: '' }),
      h('button', { class: 'update', formnovalidate: '' }, 'Update selection'),
      h('div', { class: 'bulk-actions' }, h('button', { name: 'archive:' }, 'Archive')),
      h('p', { class: 'count', role: 'status' }, '0 selected'),
      h('button', { class: 'link', name: '__albclear__', formnovalidate: '' }, 'Clear selection'),
      h('label', null, createCheckbox('matching', `${total}?`), ` Select all ${formatNumber(total)} matching rows`),
    );
    return h(
      'form',
      { id: 'selection-', method: 'post', live: '' },
      h('div', { ...filter, draft: 'off' }, search, submit),
      selection,
    );
  }
  return (rows) => {
    const total = rows.length * PAGE_COUNT;
    const table = h(
      'table',
      null,
      h('caption', null, 'Customers'),
      h('thead', null, createHeadings()),
      h('tbody', null, rows.map(createRow)),
    );
    const pager = h(
      'nav',
      { 'aria-label': 'Customers: pages' },
      [1, 2, 3].map(createPageLink),
      h('span', { 'aria-hidden': 'true' }, '…'),
      createPageLink(PAGE_COUNT),
      createLink('?page=2', 'Next', 'next'),
    );
    const status = h('p', { role: 'status' }, `1–${formatNumber(rows.length)} of ${formatNumber(total)}`);
    return h(
      'div',
      { class: 'alx-list' },
      createControls(total),
      h('div', { class: 'scroller', role: 'group', 'aria-label': 'Customers', tabindex: '0' }, table),
      h('div', { class: 'footer' }, status, pager),
    );
  };
}

// The checkboxes of a list, and the bar with its count and actions.
import { formatAttribute } from '../../../html/attributes.js';
import { formatContent } from '../../../html/content.js';
import { markup, tags } from '../../../html/index.js';
import { escapeHtml } from '../../../text/escape-html.js';
import { fillPlaceholders } from '../../../text/placeholders.js';
import type { RoutedContext } from '../../application.js';
import { extractText } from '../extract-text.js';
import type { SelectableView } from '../list.js';
import { badList } from '../plan.js';
import { CONFIRMED, getActionButtonName, getFieldName, LIST_FIELD } from './fields.js';
import {
  encodeKey,
  getRowKey,
  getSelectedKeys,
  isMatchingSelected,
  isPageSelected,
  storeSelectionState,
} from './state.js';

const { button, div, p } = tags;

export interface CheckboxColumn {
  readonly headingHtml: string;
  /** `labelHtml` is the content of the cell whose text names the row. */
  renderCell(row: object, labelHtml: string): string;
}

type CheckboxRenderer = (value: string, isChecked: boolean, label?: string) => string;

/** Records the rendered rows in the view state, and returns the view to render. */
export function offerSelection(ctx: RoutedContext, view: SelectableView): SelectableView {
  const { plan, address, rows, page, hasNext, total, selectionState: state } = view;
  const keys = rows.map((row) => getRowKey(plan, row));
  for (const [text, equalKeys] of Map.groupBy(keys, encodeKey)) {
    if (equalKeys.length > 1) throw badList(plan.caption, `"key" must be unique, but returned "${text}" for two rows`);
  }
  const matching = hasNext || page > 1 ? { query: address.filterQuery, rowCount: total } : undefined;
  state.offered = { keys, matching };
  storeSelectionState(ctx, plan.name, { ...state, notice: undefined });
  return { ...view, formId: ctx.isInForm ? undefined : `selection-${plan.name}` };
}

/** The view state is the only record of a checkbox, so neither the browser nor a draft may restore it. */
function createCheckboxRenderer({ plan, formId }: SelectableView, kind: 'row' | 'page' | 'matching'): CheckboxRenderer {
  const startHtml = `<input type="checkbox" name="${getFieldName(kind, plan.name)}" value="`;
  const endHtml = `${formatAttribute('input', 'form', formId)} data-select="${kind}" live="change" draft="off" autocomplete="off">`;
  return (value, isChecked, label) =>
    `${startHtml}${escapeHtml(value)}${isChecked ? '" checked' : '"'}${formatAttribute('input', 'aria-label', label)}${endHtml}`;
}

export function createCheckboxColumn(view: SelectableView): CheckboxColumn {
  const { plan, words, rows, selectionState: state } = view;
  const selected = new Set(getSelectedKeys(state));
  const pageCheckboxHtml = createCheckboxRenderer(view, 'page')('on', isPageSelected(state), words.selectPage);
  const renderCheckbox = createCheckboxRenderer(view, 'row');
  return {
    headingHtml:
      rows.length > 0
        ? `<th scope="col" class="select"><label>${pageCheckboxHtml}</label></th>`
        : '<td class="select"></td>',
    renderCell(row, labelHtml) {
      const key = getRowKey(plan, row);
      const label = fillPlaceholders(words.selectRow, { row: extractText(markup(labelHtml)) || key });
      return `<td class="select"><label>${renderCheckbox(encodeKey(key), selected.has(key), label)}</label></td>`;
    },
  };
}

function renderMatchingCheckbox(view: SelectableView): string {
  const { words, formats, selectionState: state } = view;
  const matching = state.offered?.matching;
  if (!matching) return '';
  const { query, rowCount } = matching;
  const text =
    rowCount === undefined
      ? words.selectMatching
      : fillPlaceholders(words.selectTotal, { total: formats.number(rowCount) });
  // A live update keeps an unsent edit of a checkbox with the same value, which must not extend to other rows.
  const checkboxHtml = createCheckboxRenderer(view, 'matching')(
    `${rowCount ?? ''}?${query}`,
    isMatchingSelected(state),
  );
  return `<label>${checkboxHtml} ${formatContent(text)}</label>`;
}

/** The attribute `confirm` has a fixed text, which could not count the rows that are checked after rendering. */
function renderConfirmation({ plan, words, selectionState }: SelectableView, count: string): string {
  const action = plan.actions.find(({ name }) => name === selectionState.confirming);
  if (!action?.confirm) return '';
  return div(
    { class: 'notice confirmation', role: 'alert', tabindex: -1, autofocus: true },
    p(fillPlaceholders(action.confirm, { count })),
    button({ name: getActionButtonName(action.name, plan.name), value: CONFIRMED }, words.confirm),
    ' ',
    button({ formnovalidate: true }, words.cancel),
  ).toString();
}

export function renderSelectionBar(view: SelectableView): string {
  const { plan, words, formats, selectionState: state } = view;
  const selected = new Set(getSelectedKeys(state));
  const hiddenCount = selected.difference(new Set(state.offered?.keys)).size;
  const count = formats.number(selected.size);
  const countText = fillPlaceholders(hiddenCount > 0 ? words.selectedWithHidden : words.selected, {
    count,
    hidden: formats.number(hiddenCount),
  });
  // The names of lists and actions have no characters to escape.
  const buttons = plan.actions.map(
    ({ name, label }) => `<button name="${getActionButtonName(name, plan.name)}">${formatContent(label)}</button> `,
  );
  return [
    `<div class="selection"><input type="hidden" name="${LIST_FIELD}" value="${plan.name}">`,
    // Enter submits a form with its first button, which must not be an action.
    `<button class="update" formnovalidate>${formatContent(words.updateSelection)}</button> `,
    `<div class="bulk-actions">${buttons.join('')}</div>`,
    `<p class="count" role="status">${formatContent(countText)}</p>`,
    `<button class="link" name="${getFieldName('clear', plan.name)}" formnovalidate>${formatContent(words.clearSelection)}</button> `,
    renderMatchingCheckbox(view),
    state.notice ? `<p class="notice" role="alert" tabindex="-1">${formatContent(state.notice)}</p>` : '',
    renderConfirmation(view, count),
    '</div>',
  ].join('');
}

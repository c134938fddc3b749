// The search box and the filters of a list.
import { formatAttribute } from '../../html/attributes.js';
import { formatContent } from '../../html/content.js';
import type { Markup } from '../../html/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { fillPlaceholders } from '../../text/placeholders.js';
import { findChoice, getInputKeys, isDay, MAX_TEXT_LENGTH } from './filter-values.js';
import { renderLink } from './link-html.js';
import type { View } from './list.js';
import type { Filter } from './plan.js';
import { FILTER_FIELD } from './selection/fields.js';

const renderOption = (value: string, caption: string, isSelected: boolean): string =>
  `<option value="${escapeHtml(value)}"${isSelected ? ' selected>' : '>'}${formatContent(caption)}</option>`;

/** An invalid value stays in its control, so that changing another filter does not drop it unnoticed. */
function renderControl({ address, words, selectionState }: View, filter: Filter, key: string): string {
  const text = address.textOf(key);
  const name = escapeHtml((selectionState ? FILTER_FIELD : '') + address.keyFor(key));
  const isInvalid = address.problems.some((problem) => problem.filter === filter);
  const commonHtml = `name="${name}"${isInvalid ? ' aria-invalid="true"' : ''}`;
  const { type, choices } = filter;
  if (type === 'search' || type === 'text')
    return `<input type="${type}" ${commonHtml} value="${escapeHtml(text)}" maxlength="${MAX_TEXT_LENGTH}" live="input">`;
  if (type !== 'choice') {
    const inputType = text === '' || isDay(text) ? 'date' : 'text';
    return `<input type="${inputType}" ${commonHtml} value="${escapeHtml(text)}" live="change">`;
  }
  let html = `<select ${commonHtml} live="change">${renderOption('', words.all, false)}`;
  if (text !== '' && !findChoice(filter, text)) html += renderOption(text, words.unavailable, true);
  for (const [value, caption] of choices) html += renderOption(String(value), caption, String(value) === text);
  return `${html}</select>`;
}

/** Returns the key and the label of each control of `filter`. */
export function getInputLabels({ words }: View, filter: Filter): [key: string, label: string][] {
  if (filter.type !== 'dateRange') return [[filter.key, String(filter.label)]];
  const patterns = [words.dateFrom, words.dateTo];
  return getInputKeys(filter).map((key, index) => [
    key,
    fillPlaceholders(patterns[index] as string, { label: filter.label }),
  ]);
}

/**
 * Returns a GET form, in which the application replaces `slot` with the browser script. For a list with a selection it
 * returns only the controls, which belong in a POST form.
 */
export function renderFilter(view: View, slot?: Markup): string {
  const { plan, address, words } = view;
  let controlsHtml = '';
  for (const filter of plan.filters) {
    for (const [key, text] of getInputLabels(view, filter))
      controlsHtml += `<label><span>${escapeHtml(text)}</span> ${renderControl(view, filter, key)}</label> `;
  }
  const clearHtml = address.isFiltered ? ` ${renderLink(view, address.unfiltered, words.clear)}` : '';
  const commonHtml = `class="alx-filter" role="search" aria-label="${escapeHtml(plan.caption)}"`;
  const applyHtml = formatContent(words.apply);
  if (view.selectionState) {
    const keys = ['page', ...plan.filters.flatMap(getInputKeys)].map((key) => address.keyFor(key));
    const submitHtml = `<button name="${FILTER_FIELD}" value="${escapeHtml(JSON.stringify(keys))}" formnovalidate>`;
    return `<div ${commonHtml} draft="off">${controlsHtml}${submitHtml}${applyHtml}</button>${clearHtml}</div>`;
  }
  let html = `<form ${commonHtml} method="get"${formatAttribute('form', 'action', address.action)} live>`;
  for (const [name, value] of address.hiddenPairs)
    html += `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(value)}">`;
  return `${html}${controlsHtml}<button>${applyHtml}</button>${clearHtml}${slot ?? ''}</form>`;
}

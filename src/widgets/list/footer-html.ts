// The footer of a list: its count, pager and export.
import { formatAttribute } from '../../html/attributes.js';
import { formatContent } from '../../html/content.js';
import { getPageCount, getPagerItems } from '../../html/pager.js';
import { fillPlaceholders } from '../../text/placeholders.js';
import { renderLink } from './link-html.js';
import type { View } from './list.js';

function renderPageLink(view: View, page: number | null): string {
  if (page === null) return '<span aria-hidden="true">…</span>';
  const number = view.formats.number(page);
  const labelHtml = formatAttribute('a', 'aria-label', fillPlaceholders(view.words.page, { page: number }));
  const attributesHtml = page === view.page ? `${labelHtml} aria-current="page"` : labelHtml;
  return renderLink(view, view.address.atPage(page), number, undefined, attributesHtml);
}

function renderPager(view: View): string {
  const { plan, address, words, page, hasNext, total } = view;
  if (page === 1 && !hasNext) return '';
  const lastPage = total === undefined ? page + Number(hasNext) : getPageCount(total, plan.pageSize);
  let html = `<nav${formatAttribute('nav', 'aria-label', fillPlaceholders(words.pages, { caption: plan.caption }))}>`;
  if (page > 1) html += `${renderLink(view, address.atPage(page - 1), words.previous, 'prev')} `;
  for (const item of getPagerItems(page, lastPage)) html += `${renderPageLink(view, item)} `;
  if (hasNext) html += `${renderLink(view, address.atPage(page + 1), words.next, 'next')} `;
  return `${html}</nav>`;
}

function rangeText({ plan, words, formats, rows, page, total, exceededCount }: View): string {
  if (rows.length === 0) return words.noRows;
  const before = (page - 1) * plan.pageSize;
  const range = { first: formats.number(before + 1), last: formats.number(before + rows.length) };
  if (exceededCount !== undefined)
    return fillPlaceholders(words.rangeOfMore, { ...range, total: formats.number(exceededCount) });
  if (total === undefined) return fillPlaceholders(words.range, range);
  return fillPlaceholders(words.rangeOfTotal, { ...range, total: formats.number(total) });
}

function renderExportLink({ plan, address, words, rows }: View): string {
  if (!plan.csv || rows.length === 0) return '';
  const hrefHtml = formatAttribute('a', 'href', address.exported);
  // Turbo would fetch the whole file as soon as the pointer is over its link.
  return `<a class="export"${hrefHtml} rel="nofollow" data-turbo="false">${formatContent(words.export)}</a>`;
}

export function footerHtml(view: View): string {
  const statusHtml = `<p role="status">${formatContent(rangeText(view))}</p>`;
  return `<div class="footer">${statusHtml}${renderPager(view)}${renderExportLink(view)}</div>`;
}

// Tells the user that a form has one page of a relation, and links to the others.
import { type Content, fragment, tags } from '../../html/index.js';
import { getFormats } from '../display/formats.js';
import type { Relation, Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { createTranslate } from '../text.js';
import type { RowPages } from './record.js';
import { getPageParameter, getPageSize, type RowPage } from './related-rows.js';

/** Before and after the current page. The first and the last page have links too. */
const MAX_NEIGHBOUR_COUNT = 5;

function createNotice(
  ctx: AdminContext,
  relation: Relation,
  label: string,
  { offset, rowCount, end }: RowPage,
): Content {
  const formats = getFormats(ctx);
  const pageSize = getPageSize(relation.source);
  // `rowCount` is bounded, and a page beyond it still leads to the next.
  const knownCount = Math.max(rowCount, offset + 1, end ? offset + pageSize + 1 : 0);
  const formatRange = (start: number): string =>
    `${formats.formatNumber(start + 1)}–${formats.formatNumber(Math.min(start + pageSize, knownCount))}`;
  const neighbours = Array.from(
    { length: MAX_NEIGHBOUR_COUNT * 2 + 1 },
    (_, index) => offset + (index - MAX_NEIGHBOUR_COUNT) * pageSize,
  );
  const starts = new Set([0, ...neighbours.filter((start) => start >= 0 && start < knownCount)]);
  if (Math.max(...starts) + pageSize < knownCount) starts.add(knownCount - 1 - ((knownCount - 1) % pageSize));
  const links = Array.from(starts, (start) => {
    const query = { ...ctx.query, [getPageParameter(relation)]: String(start + 1) };
    const href = relation.target.getUrl(ctx, ctx.params._key, 'edit', query);
    return [' ', start === offset ? tags.strong(formatRange(start)) : tags.a({ href }, formatRange(start))];
  });
  return fragment(createTranslate(ctx, 'admin')('rowPage', { name: label, range: formatRange(offset) }), links);
}

export function createPageNotices(
  ctx: AdminContext,
  { children, manyToMany }: Resource,
  pages: RowPages = {},
): Content[] {
  const parts = [
    ...children.map(({ relation, options }) => [relation, options.label ?? relation.source.label] as const),
    ...manyToMany.map(({ toOwner, toOther }) => [toOwner, toOther.target.label] as const),
  ];
  return parts.flatMap(([relation, label]) => {
    const page = pages[relation.source.name];
    return page ? [createNotice(ctx, relation, label, page)] : [];
  });
}

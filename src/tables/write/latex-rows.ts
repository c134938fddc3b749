// The two halves of a LaTeX table, for a frame of one's own.
import { Table } from '../table.js';
import { type LatexOptions, toLatex } from './latex.js';

type Column = Iterable<unknown>;
type BodyOptions = Pick<LatexOptions, 'group' | 'raw'>;

/** The header rows and the rule under them. Headings of several lines align at the bottom. */
export function theader(headings: readonly unknown[], { raw }: Pick<LatexOptions, 'raw'> = {}): string {
  return toLatex(Table.fromRows([], { header: headings }), { part: 'header', raw }).trimEnd();
}

/**
 * The body rows, from one argument for each column. Short columns end in blanks.
 *
 * @example tbody(names, prices, { group: 5 })
 */
export function tbody(...columns: Column[] | [...columns: Column[], options: BodyOptions]): string {
  const last = columns.at(-1);
  const hasOptions = typeof last === 'object' && last !== null && !(Symbol.iterator in last);
  const { group, raw }: BodyOptions = hasOptions ? last : {};
  const table = Table.fromColumns((hasOptions ? columns.slice(0, -1) : columns) as Column[]);
  return toLatex(table, { part: 'body', group, raw }).trimEnd();
}

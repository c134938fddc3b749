import { escapeCell, type MarkdownEscape, needsEscaping } from '../markdown/inline.js';
import { layOut } from '../markdown/layout.js';
import { type Cells, checkChoice } from '../model.js';
import type { Table } from '../table.js';
import { joinLines } from './lines.js';

export interface MarkdownOptions {
  /** Leaves out the padding that lines the columns up. */
  readonly compact?: boolean | undefined;
  /** Keeps several header rows and the caption. GitHub allows one header row, so by default they are joined. */
  readonly multimarkdown?: boolean | undefined;
  /** Replaces the table's own caption, which only MultiMarkdown shows. */
  readonly caption?: string | undefined;
  /** Default `'html'`. Pipes and line breaks are always escaped. */
  readonly escape?: MarkdownEscape | undefined;
}

export function* markdownLines(table: Table, options: MarkdownOptions): Generator<string> {
  const { compact, multimarkdown, caption = table.caption, escape: mode = 'html' } = options;
  checkChoice('escape', mode, ['html', 'all', 'none']);
  if (table.columns.length === 0) return;
  const keepsHeader = table.header.length === 1 || (multimarkdown && table.header.length > 1);
  const header: Cells = keepsHeader ? table.header : [table.names];
  const escaped = (cell: string): string => escapeCell(cell, mode);
  const rows = header.concat(table.rows);
  for (const [index, row] of rows.entries()) if (row.some(needsEscaping)) rows[index] = row.map(escaped);
  yield* layOut(rows, header.length, table.align, compact);
  if (multimarkdown && caption) yield `[${escapeCell(caption, 'all')}]`;
}

/** A pipe table, ending in a line break. The cells that a merged cell covers are blank. */
export function toMarkdown(table: Table, options: MarkdownOptions = {}): string {
  return joinLines(markdownLines(table, options));
}

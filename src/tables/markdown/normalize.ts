import { findTables } from './find-tables.js';
import { layOut } from './layout.js';

export interface NormalizeOptions {
  /** Strips the padding instead of lining the columns up. */
  readonly compact?: boolean | undefined;
  /** Keeps `||` as a merged cell. A table with several header rows is always taken for MultiMarkdown. */
  readonly multimarkdown?: boolean | undefined;
}

/** Lines up the tables in a Markdown document. Their cells, and every character outside them, stay as they are. */
export function normalizeMarkdown(document: string, { compact, multimarkdown }: NormalizeOptions = {}): string {
  const pieces: string[] = [];
  let copied = 0;
  for (const { header, rule, body, align } of findTables(document)) {
    const merges = multimarkdown || header.length > 1;
    const rows = [...header, ...body].map(({ cells }) =>
      cells.map((cell, column) => (merges && cell === '' && column > 0 ? null : cell.trim())),
    );
    const lines = [...layOut(rows, header.length, align, compact)];
    for (const [index, { start, end }] of [...header, rule, ...body].entries()) {
      pieces.push(document.slice(copied, start), lines[index] as string);
      copied = end;
    }
  }
  return pieces.join('') + document.slice(copied);
}

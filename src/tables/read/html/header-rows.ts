import type { Grid } from '../../grid.js';
import { filled, isQuantity, start } from '../header.js';

/** How a row is marked up. */
export interface RowMarkup {
  readonly inHead: boolean;
  /** A letter for each cell: `h` for a th, `d` for a td with text, and `-` for an empty td. */
  readonly tags: string;
}

/** Whether a row that is marked like a heading, under a row of headings, is a section's title or a row of data. */
function startsBody({ cells, spans }: Grid, markup: readonly RowMarkup[], row: number): boolean {
  const { inHead, tags } = markup[row] as RowMarkup;
  const line = cells[row] ?? [];
  if (!cells.slice(0, row).some((above) => filled(above) > 1)) return line.length === 1 && !inHead;
  if (spans.some((span) => span.row < row && span.row + span.rows > row)) return false;
  const isGrouped = (column: number): boolean =>
    spans.some(
      (span) =>
        span.row === row - 1 && span.columns > 1 && column >= span.column && column < span.column + span.columns,
    );
  const banner = spans.some((span) => span.row === row && span.columns === line.length);
  if (filled(line) === 1 && start(line) === 0 && (banner || (!inHead && cells[row - 1]?.[0]))) return true;
  const shape = (letters: string): string => letters.replaceAll('-', 'd');
  const likeData =
    /^h.*-/.test(tags) &&
    markup.slice(row + 1, row + 30).some((later) => later.tags.includes('d') && shape(later.tags) === shape(tags));
  if (likeData && !inHead) return true;
  return (
    (!inHead || tags.includes('d')) &&
    line.some((cell, column) => isQuantity(cell) && !isGrouped(column) && cells[row - 1]?.[column])
  );
}

/** How many rows the markup makes the header, or `undefined` if it does not say. */
export function headerRowsOf(grid: Grid, markup: readonly RowMarkup[]): number | undefined {
  // A thead that was never closed holds every row, and says nothing.
  const headed =
    markup.some(({ inHead }) => inHead) &&
    !(markup.length > 1 && markup.every(({ inHead }) => inHead) && markup.at(-1)?.tags.includes('d'));
  const rows = headed ? markup : markup.map(({ tags }) => ({ inHead: false, tags }));
  const isMarked = ({ inHead, tags }: RowMarkup): boolean =>
    headed ? inHead : tags.includes('h') && !tags.includes('d');
  let count = 0;
  while (count < rows.length && isMarked(rows[count] as RowMarkup) && !(count > 0 && startsBody(grid, rows, count)))
    count++;
  return count > 0 && (count < rows.length || headed) ? count : undefined;
}

import { constants } from 'node:buffer';
import { AlbatrossError } from '../../errors/classes.js';
import { displayWidth } from '../../text/display-width.js';
import type { Alignment } from '../model.js';

/** Markdown source by cell. `null` is a cell that MultiMarkdown's `||` joins to the one before. */
export type SourceRow = readonly (string | null)[];

/** Splitting text into graphemes is slow, and these letters are each a grapheme of known width on their own. */
const NARROW = /^[ -~\u00ae-\u024f\u0391-\u03c9\u0400-\u045f£¥°–—‘’“”€]*$/;
const NARROW_OR_WIDE = /^[ -~\u3041-\u3096\u30a1-\u30fc\u4e00-\u9fff\uac00-\ud7a3]*$/;

/** A cell's width is kept in a byte. A wider cell is measured again. */
const WIDEST_KEPT = 255;

function widthOf(text: string): number {
  if (NARROW.test(text)) return text.length;
  if (!NARROW_OR_WIDE.test(text)) return displayWidth(text);
  let width = text.length;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 0x7e) width++;
  return width;
}

function pad(text: string, room: number, align: Alignment | undefined): string {
  if (room <= 0) return text;
  if (align === 'right') return ' '.repeat(room) + text;
  if (align !== 'center') return text + ' '.repeat(room);
  return ' '.repeat(room >> 1) + text + ' '.repeat(room - (room >> 1));
}

function ruleCell(width: number, align: Alignment | undefined): string {
  const left = align === 'left' || align === 'center' ? ':' : '-';
  const right = align === 'right' || align === 'center' ? ':' : '-';
  return left + '-'.repeat(width) + right;
}

/** The lines of a pipe table, with the rule after the first `depth` rows. Cells past the last column go unpadded. */
export function* layOut(
  rows: readonly SourceRow[],
  depth: number,
  align: readonly (Alignment | undefined)[],
  compact = false,
): Generator<string> {
  const count = align.length;
  const widths = new Array<number>(count).fill(compact ? 2 : 1);
  const measured = new Uint8Array(compact ? 0 : rows.length * count);
  if (!compact) {
    rows.forEach((row, index) => {
      for (let column = 0; column < count; column++) {
        const text = row[column] ?? '';
        const width = widthOf(text);
        measured[index * count + column] = Math.min(width, WIDEST_KEPT);
        if (width > (widths[column] as number) && row[column + 1] !== null) widths[column] = width;
      }
    });
    if (widths.reduce((sum, width) => sum + width + 3, 2) * (rows.length + 1) > constants.MAX_STRING_LENGTH) {
      throw new AlbatrossError('limit-exceeded', 'the aligned table would be too long for one string; use --compact');
    }
  }
  const lineOf = (row: SourceRow, index: number): string => {
    const parts = [''];
    for (let column = 0; column < count || column < row.length; column++) {
      const text = row[column];
      if (text === null) {
        parts.push('');
        continue;
      }
      const kept = measured[index * count + column] ?? 0;
      const width = kept < WIDEST_KEPT ? kept : widthOf(text ?? '');
      let room = compact || column >= count ? 0 : (widths[column] as number) - width;
      for (let next = column + 1; !compact && row[next] === null; next++) room += (widths[next] ?? -2) + 2;
      parts.push(` ${pad(text ?? '', room, align[column])} `);
    }
    parts.push('');
    return parts.join('|');
  };
  for (let index = 0; index <= rows.length; index++) {
    if (index === depth) yield `|${widths.map((width, column) => ruleCell(width, align[column])).join('|')}|`;
    if (index < rows.length) yield lineOf(rows[index] as SourceRow, index);
  }
}

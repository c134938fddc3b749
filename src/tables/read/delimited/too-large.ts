// Refuses delimited text that is past the limit of cells by counting its rows, before anything is made of it.
import { checkArea, MOST_CELLS } from '../../model.js';
import { nameOf, type ReadOptions } from '../options.js';
import { fitOf, guessDelimiter, sampleOf } from './delimiter.js';

export const SAMPLE_BYTES = 2 ** 18;

/** How many rows have anything in them, counted as far as `most`. */
function countRows(units: Uint8Array | Uint16Array, shift: number, delimiter: string, most: number): number {
  const [separator, quote, feed, carriage, space] = Array.from(
    `${delimiter}"\n\r `,
    (mark) => mark.charCodeAt(0) << shift,
  );
  let [rows, filled, quoted, fresh] = [0, false, false, true];
  for (let index = 0; index < units.length; index++) {
    const unit = units[index];
    if (quoted) {
      // After a closing quote, another one opens again: that is how a quote is written.
      if (unit === quote) [quoted, fresh] = [false, true];
    } else if (unit === separator) {
      fresh = true;
    } else if (unit === feed || unit === carriage) {
      if (filled && ++rows > most) break;
      filled = false;
      fresh = true;
    } else if (unit !== space) {
      quoted = fresh && unit === quote;
      filled = true;
      fresh = false;
    }
  }
  return rows + Number(filled);
}

/** `start` is the text of the first bytes. Counts too few cells rather than too many; the table is checked again. */
export function refuseTooLarge(bytes: Buffer, start: string, encoding: string, options: ReadOptions): void {
  if (/^utf-?32/i.test(encoding)) return;
  const text = start.replace(/\r\n?/g, '\n');
  const lines = sampleOf(text, SAMPLE_BYTES);
  const { delimiter } = options.delimiter?.length === 1 ? fitOf(lines, options.delimiter) : guessDelimiter(lines);
  // Empty columns at the edges are no part of the table.
  const extents = lines.map((line) => {
    const fields = line.split(delimiter).map((field) => field.trim());
    return fields.findLastIndex(Boolean) + 1 - Math.max(0, fields.findIndex(Boolean));
  });
  const width = options.delimiter === 'none' ? 1 : Math.max(1, ...extents);
  if ((bytes.length / 2) * width <= MOST_CELLS) return;
  const wide = /^utf-?16/i.test(encoding) && bytes.byteOffset % 2 === 0;
  const units = wide ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length >> 1) : bytes;
  const above = options.skip ?? 0;
  const rows = countRows(units, wide && /be$/i.test(encoding) ? 8 : 0, delimiter, MOST_CELLS / width + above);
  checkArea((rows - above) * width, nameOf(options));
}

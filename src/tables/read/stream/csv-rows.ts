// Splits delimited text chunk by chunk, in the dialect that its start has.
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { decodeChunks } from '../decode.js';
import { findComments } from '../delimited/comments.js';
import { type CsvLayout, detectLayout, enclosesRows, UNCLOSED_QUOTE } from '../delimited/csv.js';
import { splitRecords } from '../delimited/records.js';
import { guessFormat, refuseUnreadable } from '../index.js';
import { badData, nameOf } from '../options.js';
import type { SourceOptions, SourceRow } from './types.js';

const CHUNK_BYTES = 2 ** 16;
/** A quote that does not close within this many characters counts as unclosed. */
const MAX_ROW_LENGTH = 2 ** 22;
/** Text that was copied from a chat or a README often has its code fence. */
const OPENING_FENCE = /^\s*(`{3,}|~{3,})[\w ]*\n/;

async function* readChunks(file: Blob): AsyncGenerator<Buffer> {
  for (let offset = 0; offset < file.size; offset += CHUNK_BYTES) {
    await yieldToEventLoop();
    yield Buffer.from(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
  }
}

function countLineFeeds(text: string, start: number, end: number): number {
  let count = 0;
  for (let index = text.indexOf('\n', start); index >= 0 && index < end; index = text.indexOf('\n', index + 1)) count++;
  return count;
}

function detectDialect(text: string, options: SourceOptions): CsvLayout {
  const format = guessFormat(text, options);
  refuseUnreadable(text, format, options);
  if (/^(?:html|json|markdown)$/.test(format))
    throw badData(options, `this is ${format.toUpperCase()}; save the table as .xlsx or CSV`);
  return detectLayout(text, options, format === 'tsv' ? '\t' : undefined);
}

class RowSplitter {
  readonly #layout: CsvLayout;
  readonly #options: SourceOptions;
  /** The text that shows which lines are comments. It is empty until the first rows have been split. */
  #head = '';
  #line: number;
  /** The line that closes the file's code fence, if it has one. */
  readonly #fence: string | undefined;

  constructor(layout: CsvLayout, options: SourceOptions, fence: string | undefined) {
    this.#fence = fence;
    this.#layout = layout;
    this.#options = options;
    this.#line = layout.lineOffset + 1;
  }

  /** `text` ends at a line end. Returns its complete rows, and the offset at which an incomplete one starts. */
  split(text: string, isLast: boolean): [rows: SourceRow[], restOffset: number] {
    const { delimiter, quotes, width } = this.#layout;
    const head = this.#head;
    const comments = findComments(head + text, delimiter, width);
    const ends: number[] = [];
    const { cells, unclosed } = splitRecords(text, {
      delimiter,
      quotes,
      isComment: (start) => comments.has(head.length + start),
      isStray: (opening, closing) => delimiter === '\t' && enclosesRows(text, opening, closing, delimiter, width),
      onRecord(count, end) {
        ends[count - 1] = end;
      },
    });
    const limit = isLast || unclosed === undefined ? text.length : Math.max(unclosed, text.length - MAX_ROW_LENGTH);
    if (unclosed !== undefined && unclosed < limit && delimiter !== '\t')
      throw badData(this.#options, UNCLOSED_QUOTE, this.#line + countLineFeeds(text, 0, unclosed));
    const rows: SourceRow[] = [];
    let start = 0;
    for (const [index, record] of cells.entries()) {
      const end = ends[index] ?? (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
      if (end > limit || start >= text.length) break;
      const isFence = record.length === 1 && record[0] === this.#fence;
      if (record.some(Boolean) && !isFence) rows.push({ line: this.#line, cells: record });
      this.#line += countLineFeeds(text, start, end + 1);
      start = end + 1;
    }
    this.#head ||= text.slice(0, start);
    return [rows, start];
  }
}

export async function* streamCsv(file: Blob, options: SourceOptions): AsyncGenerator<SourceRow[]> {
  let splitter: RowSplitter | undefined;
  let pending = '';
  const splitPending = (isLast: boolean): SourceRow[] => {
    // A final carriage return may be the first half of a line end.
    pending = pending.replace(isLast ? /\r\n?/g : /\r(?!$)\n?/g, '\n');
    const end = isLast ? pending.length : pending.lastIndexOf('\n') + 1;
    let text = pending.slice(0, end);
    const lastLine = pending.slice(end);
    if (lastLine.length > MAX_ROW_LENGTH) throw badData(options, `a line has more than ${MAX_ROW_LENGTH} characters`);
    if (!splitter) {
      if (!/\S/.test(text) || !(isLast || text.length >= CHUNK_BYTES)) return [];
      const [opening = '', fence] = OPENING_FENCE.exec(text) ?? [];
      const layout = detectDialect(opening.replace(/[^\n]/g, '') + text.slice(opening.length), options);
      [splitter, text] = [new RowSplitter(layout, options, fence), layout.text];
    }
    const [rows, restOffset] = splitter.split(text, isLast);
    pending = text.slice(restOffset) + lastLine;
    return rows;
  };
  for await (const text of decodeChunks(readChunks(file), { filename: nameOf(options), encoding: options.encoding })) {
    pending += text;
    const rows = splitPending(false);
    if (rows.length > 0) yield rows;
  }
  const rows = splitPending(true);
  if (rows.length > 0) yield rows;
}

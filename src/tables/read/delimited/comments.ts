// Distinguishes comment lines from rows that start with `#`, such as `#,Name` and `#2 pencil,3`.
import { isPlaceholder } from '../../numbers.js';
import { headsValues, isQuantity, isValue, valueColumns } from '../header.js';
import { COMMENT } from './delimiter.js';
import { splitRecords } from './records.js';

const SAMPLE_ROW_COUNT = 20;
const SAMPLE_LENGTH = 32_768;
const SPACED_MARK = /^(?:#+|\/\/)(?: |$)/;

export const lineFrom = (text: string, start: number): string =>
  text.slice(start, (text.indexOf('\n', start) + 1 || text.length + 1) - 1);

/** What the unmarked lines of a file show about its rows. */
class RowShape {
  readonly #delimiter: string;
  readonly #width: number;
  readonly #rows: string[][];
  readonly #hasSpacedDelimiter: boolean;

  constructor(lines: readonly string[], delimiter: string, width: number) {
    this.#delimiter = delimiter;
    this.#width = width;
    this.#hasSpacedDelimiter = lines[0]?.includes(`${delimiter} `) ?? false;
    this.#rows = lines
      .filter((line) => line.trim() && !COMMENT.test(line))
      .slice(0, SAMPLE_ROW_COUNT)
      .map((line) => this.#splitFields(line));
  }

  /** Whether `line`, which precedes every unmarked line, is the header. `laterLines` are the marked lines after it. */
  isHeader(line: string, laterLines: readonly string[]): boolean {
    if (this.#width === 1) return !/^(?:#+|\/\/) /.test(line) || /^# of /i.test(line);
    const fields = this.#splitFields(line);
    if (fields.length < this.#width || !fields.slice(1).some(Boolean)) return false;
    const [firstRow = [], ...otherRows] = this.#rows;
    const startsWithData = firstRow.some(isQuantity);
    // Rows may omit their last fields.
    if (fields.slice(this.#width).some(Boolean) && (!startsWithData || this.#isProse(line))) return false;
    if (this.#isProse(line) && !firstRow.some(isValue)) return false;
    const hasUnmarkedHeader =
      !startsWithData && !firstRow.slice(1).some(isPlaceholder) && headsValues(firstRow, otherRows);
    if (laterLines.length === 0) return !hasUnmarkedHeader;
    const isRow = (later: string): boolean =>
      this.#splitFields(later).length > 1 &&
      (!/^#\s/.test(later) || !(hasUnmarkedHeader || this.#isProse(later) || /^#\s(?!of\b)/.test(line)));
    return !line.startsWith('##') && laterLines.every(isRow);
  }

  /** Whether a marked line below the header is a comment. One that could be a row is not. */
  isComment(line: string, hasLeadingComment: boolean): boolean {
    if (this.#width === 1 || !SPACED_MARK.test(line)) return false;
    const fields = this.#splitFields(line);
    if (fields.length === 1) return true;
    if (!hasLeadingComment || !this.#isProse(line) || fields.slice(1).some(isValue)) return false;
    const hasWordAt = (column: number): boolean => column > 0 && !isPlaceholder(fields[column] ?? '');
    return fields.length > this.#width || valueColumns(this.#rows.slice(1), this.#width).some(hasWordAt);
  }

  #splitFields(line: string): string[] {
    return splitRecords(line, { delimiter: this.#delimiter, quotes: 'double' }).cells[0] ?? [];
  }

  #isProse(line: string): boolean {
    return /^\S+ /.test(line) && line.includes(`${this.#delimiter} `) && !this.#hasSpacedDelimiter;
  }
}

/** Returns the offset of each comment line, in a table of `width` columns. */
export function findComments(text: string, delimiter: string, width: number): Set<number> {
  const markedOffsets = Array.from(text.matchAll(/^(?:#|\/\/ |% )/gm), ({ index }) => index);
  const bodyOffset = markedOffsets.length > 0 ? text.search(/^(?!#|\/\/ |% )[ \t]*\S/m) : -1;
  if (bodyOffset < 0) return new Set();
  const shape = new RowShape(text.slice(bodyOffset, bodyOffset + SAMPLE_LENGTH).split('\n'), delimiter, width);
  const leadingLines = markedOffsets.filter((offset) => offset < bodyOffset).map((offset) => lineFrom(text, offset));
  const headerIndex = leadingLines.findIndex((line, index) =>
    shape.isHeader(line, leadingLines.slice(index + 1, index + SAMPLE_ROW_COUNT)),
  );
  const leadingCount = headerIndex < 0 ? leadingLines.length : headerIndex;
  return new Set(
    markedOffsets.filter(
      (offset, index) =>
        index < leadingCount ||
        (index >= leadingLines.length && shape.isComment(lineFrom(text, offset), leadingCount > 0)),
    ),
  );
}

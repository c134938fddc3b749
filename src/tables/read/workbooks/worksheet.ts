// A worksheet as stored, whichever kind of file it came from.
import { pick } from '../../grid.js';
import { type ColumnFormat, checkArea, counted, type OwnValue, range, type Span, widest } from '../../model.js';
import { badData, nameOf, note, progress, type ReadOptions } from '../options.js';
import type { Sheet } from '../sheet.js';

/** What a spreadsheet shows for a cell. */
export interface Shown {
  readonly text: string;
  readonly format: ColumnFormat;
  readonly own?: Omit<OwnValue, 'text'> | undefined;
}

const LAST_ROW = 1_048_576;
const LAST_COLUMN = 16_384;

export const normalizeCellText = (text: string): string => text.replace(/\r\n?/g, '\n').trim();

export function checkAddress(row: number, column: number, options: ReadOptions): void {
  if (row >= 0 && row < LAST_ROW && column >= 0 && column < LAST_COLUMN) return;
  throw badData(options, `the workbook is damaged at row ${row + 1}, column ${column + 1}`);
}

export class Worksheet {
  /** With holes where the sheet has no cells. */
  readonly cells: string[][] = [];
  readonly merges: Span[] = [];
  readonly hiddenRows: [first: number, last: number][] = [];
  readonly hiddenColumns: [first: number, last: number][] = [];
  /** What the user is told if this sheet is the one that is read. */
  readonly remarks = new Set<string>();
  /** How many formulas were saved without their results. */
  uncalculated = 0;
  readonly #formats: ColumnFormat[][] = [];
  readonly #values: OwnValue[][] = [];
  readonly #options: ReadOptions;
  #area = 0;
  /** How many cells hold a value that their format or a merged cell keeps from view. */
  #masked = 0;

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  set(row: number, column: number, { text: shown, format, own }: Shown): void {
    checkAddress(row, column, this.#options);
    if (!this.cells[row]) progress(this.#options, row);
    const cells = this.cells[row] ?? [];
    const formats = this.#formats[row] ?? [];
    this.#area += Math.max(0, column + 1 - cells.length);
    checkArea(this.#area, nameOf(this.#options));
    const text = normalizeCellText(shown);
    cells[column] = text;
    formats[column] = format;
    this.cells[row] = cells;
    this.#formats[row] = formats;
    if (!own) return;
    if (text === '' && own.value !== 0) this.#masked++;
    // By column, since few columns have any.
    this.#values[column] ??= [];
    this.#values[column][row] = { text, ...own };
  }

  /** Merged ranges, cut to the cells in use. Of ranges that overlap, which no spreadsheet writes, the first stands. */
  #spans(height: number, width: number): Span[] {
    const spans: Span[] = [];
    const taken = new Uint8Array(this.merges.length > 0 ? height * width : 0);
    let area = 0;
    for (const merge of this.merges) {
      const { row, column } = merge;
      const [rows, columns] = [Math.min(merge.rows, height - row), Math.min(merge.columns, width - column)];
      if (!(row >= 0 && column >= 0 && rows >= 1 && columns >= 1)) continue;
      area += rows * columns;
      checkArea(area, nameOf(this.#options));
      const lines = range(rows, row).map((line) =>
        taken.subarray(line * width + column, line * width + column + columns),
      );
      if (lines.some((line) => line.includes(1))) continue;
      for (const line of lines) line.fill(1);
      const [text, values] = [this.cells[row]?.[column], this.#values[column]];
      for (const line of range(rows, row)) {
        this.#masked +=
          this.cells[line]?.slice(column, column + columns).filter((cell) => cell && cell !== text).length ?? 0;
        if (values?.[row]) values[line] = values[row];
      }
      spans.push({ row, column, rows, columns });
    }
    return spans;
  }

  /** What the sheet shows. Whatever that leaves out is reported. */
  visible(): Sheet {
    const options = this.#options;
    const cells = Array.from(this.cells, (row) => Array.from(row ?? [], (cell) => cell ?? ''));
    const width = widest(cells);
    checkArea(cells.length * width, nameOf(options));
    const shown = (length: number, hidden: readonly [number, number][], from = 0): number[] => {
      const marks = new Uint8Array(length);
      for (const [first, last] of options.hidden ? [] : hidden) marks.fill(1, Math.max(first, from), last + 1);
      return range(length).filter((index) => !marks[index]);
    };
    // Hidden rows among those to skip stay in place, so that `skip` counts rows as the sheet numbers them.
    const [rows, columns] = [shown(cells.length, this.hiddenRows, options.skip), shown(width, this.hiddenColumns)];
    const spans = this.#spans(cells.length, width);
    if (rows.length < cells.length || columns.length < width) {
      const hidden = `${counted(cells.length - rows.length, 'row')} and ${counted(width - columns.length, 'column')}`;
      note(options, `left out ${hidden} that the sheet hides; --hidden includes them`);
    }
    if (this.uncalculated > 0) {
      const formulas = counted(this.uncalculated, 'formula');
      note(options, `${formulas} saved without a result left blank; open the workbook in a spreadsheet and save it`);
    }
    if (this.#masked > 0) {
      note(options, `left out ${counted(this.#masked, 'value')} that a merged cell or a number format keeps from view`);
    }
    for (const remark of this.remarks) note(options, remark);
    return {
      ...pick({ cells, spans }, rows, columns),
      formatAt: (row, column) => this.#formats[rows[row] ?? -1]?.[columns[column] ?? -1],
      valueAt: (row, column) => this.#values[columns[column] ?? -1]?.[rows[row] ?? -1],
    };
  }
}

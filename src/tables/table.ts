import { AlbatrossError } from '../errors/classes.js';
import { cellText, convertRowsToText } from './cell-text.js';
import { addCells, addRunningTotal, addThousands } from './compute.js';
import { isMerged, rearrange, withColumn } from './grid.js';
import {
  type Alignment,
  type Cells,
  type ColumnFormat,
  checkArea,
  checkChoice,
  checkCount,
  range,
  type Span,
  type TableData,
  widest,
} from './model.js';
import { type ColumnRef, columnNames, findColumn } from './names.js';
import { type SortKey, sortRows } from './sort.js';
import { type StackOptions, stackTables } from './stack.js';
import { alignmentOf, type Row, rowReader } from './values.js';

export interface TableOptions {
  /** One row of headings, or several. */
  readonly header?: readonly unknown[] | readonly (readonly unknown[])[] | undefined;
  /** By column. Where it is not given, numbers align right and the rest left. */
  readonly align?: readonly (Alignment | undefined)[] | undefined;
  readonly spans?: readonly Span[] | undefined;
  readonly caption?: string | undefined;
}

export interface ObjectTableOptions extends TableOptions {
  /** The properties to show, in order. By default, every own key of any of the objects. */
  readonly columns?: readonly string[] | undefined;
}

function toArrays(rows: Iterable<Iterable<unknown>>, kind: string): unknown[][] {
  return Array.from(rows, (row, index) => {
    if (typeof row === 'object' && row !== null && Symbol.iterator in row) return Array.from(row);
    throw new AlbatrossError('bad-argument', `${kind} ${index + 1} is not a list of cells`);
  });
}

function padded(rows: Cells, width: number): Cells {
  return rows.map((row) => (row.length === width ? row : row.concat(new Array(width - row.length).fill(''))));
}

/** Refuses spans that would hide a cell's text or each other. */
function checkSpans({ header, rows, columns, spans }: TableData): void {
  const covered = new Set<number>();
  for (const span of spans) {
    const refuse = (reason: string): never => {
      throw new AlbatrossError('bad-argument', `the span at row ${span.row}, column ${span.column} ${reason}`);
    };
    for (const key of ['row', 'column'] as const) checkCount(`a span's ${key}`, span[key]);
    for (const key of ['rows', 'columns'] as const) checkCount(`a span's ${key}`, span[key], 1);
    const limit = span.row < header.length ? header.length : header.length + rows.length;
    if (span.row + span.rows > limit || span.column + span.columns > columns.length) {
      refuse(`reaches outside the ${span.row < header.length ? 'header' : 'table'}`);
    }
    for (const row of range(span.rows, span.row)) {
      for (const column of range(span.columns, span.column)) {
        const hidden = (row > span.row || column > span.column) && (header[row] ?? rows[row - header.length])?.[column];
        if (hidden) refuse('covers a cell that is not blank');
        if (covered.has(row * columns.length + column)) refuse('overlaps another');
        covered.add(row * columns.length + column);
      }
    }
  }
}

/**
 * Rows of text under any number of header rows. A table never changes: each method returns a new one.
 *
 * @example toMarkdown(Table.fromObjects(orders).sort('date').thousands())
 */
export class Table implements TableData {
  readonly header: Cells;
  readonly rows: Cells;
  readonly columns: readonly ColumnFormat[];
  readonly spans: readonly Span[];
  readonly caption: string | undefined;

  /** Takes cells that are text already. Short rows are filled with blanks. */
  constructor({ header = [], rows = [], columns = [], spans = [], caption }: Partial<TableData> = {}) {
    const width = Math.max(widest(header), widest(rows));
    checkArea(width * (header.length + rows.length));
    this.header = padded(header, width);
    this.rows = padded(rows, width);
    this.columns = range(width).map((column) => columns[column] ?? {});
    this.spans = spans.filter(isMerged);
    this.caption = caption;
  }

  static fromRows(rows: Iterable<Iterable<unknown>>, { header = [], align, spans, caption }: TableOptions = {}): Table {
    for (const alignment of align ?? []) checkChoice('align', alignment ?? undefined, ['left', 'center', 'right']);
    const table = new Table({
      header: convertRowsToText(
        toArrays(header.every(Array.isArray) ? (header as unknown[][]) : [header], 'header row'),
      ),
      rows: convertRowsToText(toArrays(rows, 'row')),
      columns: align?.map((alignment) => ({ align: alignment })),
      spans,
      caption,
    });
    checkSpans({ ...table, spans: spans ?? [] });
    return table;
  }

  /** Short columns end in blanks. The keys of an object of columns are the headings. */
  static fromColumns(
    columns: Iterable<Iterable<unknown>> | Readonly<Record<string, Iterable<unknown>>>,
    options: TableOptions = {},
  ): Table {
    const listed = Symbol.iterator in columns;
    const cells = toArrays(listed ? columns : Object.values(columns), 'column');
    checkArea(widest(cells) * cells.length);
    const rows = range(widest(cells)).map((row) => cells.map((column) => column[row]));
    return Table.fromRows(rows, { ...options, header: options.header ?? (listed ? [] : Object.keys(columns)) });
  }

  /** One row for each object or Map, under its keys. */
  static fromObjects(objects: Iterable<object>, options: ObjectTableOptions = {}): Table {
    const items = Array.from(objects);
    const found = new Set<unknown>();
    for (const [index, item] of items.entries()) {
      if (typeof item !== 'object' || item === null) {
        throw new AlbatrossError('bad-argument', `row ${index + 1} is not an object`);
      }
      if (!options.columns) for (const key of item instanceof Map ? item.keys() : Object.keys(item)) found.add(key);
    }
    const keys = (options.columns ?? [...found]) as readonly string[];
    checkArea(keys.length * items.length);
    const read = (item: object, key: string): unknown => {
      if (item instanceof Map) return item.get(key);
      return key in Object.prototype && !Object.hasOwn(item, key) ? undefined : Reflect.get(item, key);
    };
    const rows = items.map((item) => keys.map((key) => read(item, key)));
    return Table.fromRows(rows, { ...options, header: options.header ?? keys });
  }

  /** Puts tables one under another, matching columns by name. A column that a table lacks is blank in its rows. */
  static stack(tables: readonly Table[], options: StackOptions = {}): Table {
    return new Table(stackTables(tables, options));
  }

  /** Each column's headings on one line, such as `County Yes Votes`. */
  get names(): string[] {
    return columnNames(this);
  }

  /** How each column is aligned when written. */
  get align(): Alignment[] {
    return this.columns.map((_, column) => alignmentOf(this, column));
  }

  /** Keeps these columns, in this order. */
  select(...columns: readonly ColumnRef[]): Table {
    const picked = columns.map((column) => findColumn(this, column));
    return new Table(rearrange(this, range(this.rows.length), picked));
  }

  /** Keeps the rows that pass a test. */
  where<Values = Row>(test: (row: Values, index: number) => unknown): Table {
    const rowAt = rowReader(this);
    const kept = range(this.rows.length).filter((index) => test(rowAt(index) as Values, index));
    return new Table(rearrange(this, kept));
  }

  /** Adds a calculated column at the right, or replaces the column of that name. */
  add<Values = Row>(name: string, calculate: (row: Values, index: number) => unknown): Table {
    const rowAt = rowReader(this);
    const cells = this.rows.map((_, index) => cellText(calculate(rowAt(index) as Values, index)));
    return new Table(addCells(this, name, cells));
  }

  /** Orders rows by number, date, time or text, with blanks last. Later keys break ties, and equal rows keep their order. */
  sort(...keys: readonly SortKey[]): Table {
    return new Table(sortRows(this, keys));
  }

  /** Adds the running total of a column. */
  cumsum(name: string, column: ColumnRef): Table {
    return new Table(addRunningTotal(this, name, column));
  }

  /** Numbers the rows from 1 in a new first column. */
  index(heading = ''): Table {
    return new Table(withColumn(this, 'left', heading, range(this.rows.length, 1).map(String), { align: 'right' }));
  }

  /** Writes 126999 as 126,999 in the given columns, or in every column of numbers that are not years or codes. */
  thousands(...columns: readonly ColumnRef[]): Table {
    return new Table(addThousands(this, columns.length > 0 ? columns : undefined));
  }
}

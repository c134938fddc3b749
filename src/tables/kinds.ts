// Decides whether a column holds numbers, dates, times or text, for sorting and comparing.
import { AlbatrossError } from '../errors/classes.js';
import { type Moment, momentOf } from './dates.js';
import { columnText, ownValues } from './grid.js';
import { type DateOrder, type OwnValue, quoted, type TableData } from './model.js';
import { describeColumn } from './names.js';
import { isNumber, isPlaceholder, withoutMarks } from './numbers.js';
import { countsAsNumbers, numbersIn, type Value } from './values.js';

export type Kind = 'number' | Moment['kind'] | 'text';

export interface TypedColumn {
  readonly kind: Kind;
  /** A gap is `null`, and a stray word is its text. */
  readonly values: readonly (Value | Moment)[];
  /** Whether the day or the month comes first, if the cells or the user say. */
  readonly order?: DateOrder | undefined;
  /** Set when the values rest on a guess that may as well be wrong. Whoever relies on them throws it. */
  readonly doubt?: AlbatrossError | undefined;
  /** What the user should be told about the way the cells were read. */
  readonly remarks: readonly string[];
}

type Reading = (Moment | string | null)[];

/** Seasons such as 2019-20 and part numbers such as 10-45-14 look like this too. */
const MAYBE_CODE = /^(?:\d{4}[-/]\d\d|\d\d?\/\d{4}|\d\d?([-/.])\d\d?\1\d\d)$/;
const SAMPLE_CELLS = 1000;
const TWO_PARTS = /^\d+:\d\d$/;

export const isMoment = (value: unknown): value is Moment =>
  typeof value === 'object' && value !== null && 'wall' in value;

function read(cells: readonly string[], own: readonly (OwnValue | undefined)[], order: DateOrder): Reading {
  return cells.map((cell, row) => {
    const stored = own[row];
    if (stored && stored.kind !== 'number') return { kind: stored.kind, wall: stored.value };
    return isPlaceholder(cell) ? null : (momentOf(withoutMarks(cell), order) ?? cell);
  });
}

/** Beside 1:02:03, a time such as 59:30 is minutes and seconds. */
function settleDurations(cells: readonly string[], values: Reading): string[] {
  const short = cells.filter((cell) => TWO_PARTS.test(cell));
  const long = cells.filter((cell) => /^\d+:\d\d:\d\d/.test(cell));
  if (short.length === 0 || long.length === 0) return [];
  const hours = (cell: string): number => Number.parseInt(cell, 10);
  const minutes = short.some((cell) => hours(cell) > 24) || long.every((cell) => /^[1-4]:/.test(cell));
  for (const [row, value] of minutes ? values.entries() : []) {
    if (isMoment(value) && TWO_PARTS.test(cells[row] as string)) values[row] = { kind: 'time', wall: value.wall / 60 };
  }
  const meaning = minutes ? 'minutes and seconds' : 'hours and minutes';
  return [`${quoted(short[0] as string)} counts as ${meaning}; give every time three parts if it is not`];
}

/** Spares a long column of text the search for dates in every cell. */
function isPlainlyText(cells: readonly string[]): boolean {
  const step = Math.floor(cells.length / SAMPLE_CELLS);
  const sample = new Set(step > 1 ? cells.filter((_, row) => row % step === 0) : []);
  const isDate = (cell: string): boolean => Boolean(momentOf(cell, 'dmy') ?? momentOf(cell, 'mdy'));
  return sample.size > SAMPLE_CELLS / 2 && ![...sample].map(withoutMarks).some(isDate);
}

function momentsIn(table: TableData, column: number, cells: readonly string[]): TypedColumn | undefined {
  const own = ownValues(table, column);
  if (own.length === 0 && isPlainlyText(cells)) return undefined;
  const dayFirst = read(cells, own, 'dmy');
  const monthFirst = cells.some((cell) => /\b\d\d?[-/]\d\d?[-/]\d\d/.test(cell)) ? read(cells, own, 'mdy') : dayFirst;
  const onlyIn = (one: Reading, other: Reading) => cells.find((_, row) => isMoment(one[row]) && !isMoment(other[row]));
  const [needsDay, needsMonth] = [onlyIn(dayFirst, monthFirst), onlyIn(monthFirst, dayFirst)];
  const shown = needsDay && !needsMonth ? 'dmy' : needsMonth && !needsDay ? 'mdy' : undefined;
  const order = shown ?? table.columns[column]?.dateOrder;
  const all = order === 'mdy' ? monthFirst : dayFirst;

  const count = (kind: Kind): number => all.filter((value) => isMoment(value) && value.kind === kind).length;
  const kind = count('time') > count('date') ? 'time' : 'date';
  const values = all.map((value, row) => (isMoment(value) && value.kind !== kind ? (cells[row] as string) : value));
  const strays = values.filter((value) => typeof value === 'string');
  const codes = strays.some((cell) => MAYBE_CODE.test(cell) && !momentOf(cell, 'mdy') && !momentOf(cell, 'dmy'));
  // One word many times over, such as "pending", says little against the dates.
  const outweighed = count(kind) > 1 ? new Set(strays).size > count(kind) : strays.length > 0;
  if (count(kind) === 0 || outweighed || codes) return undefined;

  const wallAt = (reading: Reading, row: number): unknown => (reading[row] as Moment | null)?.wall;
  const open = order ? undefined : cells.find((_, row) => wallAt(dayFirst, row) !== wallAt(monthFirst, row));
  const reason =
    needsDay && needsMonth
      ? `${quoted(needsDay)} has the day first and ${quoted(needsMonth)} the month`
      : `${quoted(open ?? '')} could have the day or the month first`;
  const message = `${describeColumn(table, column)}: ${reason}; say which with --date-order dmy or mdy`;
  const remarks = own.length > 0 ? [] : settleDurations(cells, values);
  const bare = values.findIndex((value) => isMoment(value) && value.offset === undefined);
  if (bare >= 0 && values.some((value) => isMoment(value) && value.offset)) {
    remarks.push(`${quoted(cells[bare] as string)} names no zone, so counts as UTC`);
  }
  return { kind, values, order, remarks, doubt: open ? new AlbatrossError('bad-data', message) : undefined };
}

export function typedColumn(table: TableData, column: number): TypedColumn {
  const cells = columnText(table, column);
  const own = ownValues(table, column);
  // A workbook may show a date as a bare year.
  const dated = own.some((value) => value && value.kind !== 'number') ? momentsIn(table, column, cells) : undefined;
  if (dated) return dated;
  if (countsAsNumbers(table, column)) {
    const values = numbersIn(table, column);
    const marked = cells.findIndex((cell, row) => typeof values[row] === 'number' && !own[row] && !isNumber(cell));
    const remarks = marked < 0 ? [] : [`${quoted(cells[marked] as string)} counts as ${values[marked]}`];
    return { kind: 'number', values, remarks };
  }
  const text = (): TypedColumn => ({ kind: 'text', values: cells.map((cell) => cell.trim() || null), remarks: [] });
  return momentsIn(table, column, cells) ?? text();
}

// A cell beside `==` or `<`. It compares as what its column holds, and takes the other side to be of that kind.
import { AlbatrossError } from '../../errors/classes.js';
import { Datetime, PyDate, Time, zoneWith } from '../../python/modules/datetime/index.js';
import { offsetOf, type Timezone } from '../../python/modules/datetime/timezone.js';
import { compareText } from '../../python/values/code-points.js';
import { isNumber as isPythonNumber, numericValue, PyTypeError, repr } from '../../python/values/index.js';
import { DAY, instantOf, type Moment, momentOf } from '../../tables/dates.js';
import { columnText } from '../../tables/grid.js';
import type { Table, Value } from '../../tables/index.js';
import { isMoment, type TypedColumn, typedColumn } from '../../tables/kinds.js';
import { counted, quoted } from '../../tables/model.js';
import { describeColumn } from '../../tables/names.js';
import { numberOf, parseNumeral } from '../../tables/numbers.js';
import { holdsCodes, numbersIn } from '../../tables/values.js';

type Quantity = number | bigint;

const EXAMPLES = { date: "'2024-01-31'", time: "'13:30'" };
const YEAR_OR_MONTH = /^\d{4}(?:-\d\d)?$/;

const isQuantity = (value: unknown): value is Quantity => typeof value === 'number' || typeof value === 'bigint';
const signOf = (a: Quantity, b: Quantity): number => Number(a > b) - Number(a < b);
const timeOfDay = (wall: number): number => wall - Math.floor(wall / DAY) * DAY;

function fromPython(value: unknown): Moment | undefined {
  if (!(value instanceof PyDate || value instanceof Time)) return undefined;
  const clock = value instanceof Datetime || value instanceof Time ? value : undefined;
  const time = clock ? ((clock.hour * 60 + clock.minute) * 60 + clock.second) * 1000 + clock.microsecond / 1000 : 0;
  const offset = clock?.tzinfo ? offsetOf(clock.tzinfo as Timezone) / 1000 : undefined;
  if (value instanceof Time) return { kind: 'time', wall: time, offset };
  return { kind: 'date', wall: new Date(0).setUTCFullYear(value.year, value.month - 1, value.day) + time, offset };
}

/** Zones count when both sides have one. Otherwise each is taken as it is written. */
function between(a: Moment, b: Moment): number {
  const zoned = a.offset !== undefined && b.offset !== undefined;
  const [first, second] = zoned ? [instantOf(a), instantOf(b)] : [a.wall, b.wall];
  return a.kind === b.kind ? signOf(first, second) : signOf(timeOfDay(first), timeOfDay(second));
}

/** One column's cells as the operands of an expression. It keeps what the user should be told afterwards. */
export class Operands {
  readonly cells: readonly string[];
  readonly place: string;
  readonly remarks = new Set<string>();
  /** The rows whose text could not be put in order with the other side. */
  readonly strays = new Set<number>();
  readonly #table: Table;
  readonly #column: number;
  readonly #parsed = new Map<string, Moment | undefined>();
  #typed: TypedColumn | undefined;
  #numbers: readonly Value[] | undefined;
  #holdsText: boolean | undefined;
  #holdsNumber: boolean | undefined;
  #hasTimes: boolean | undefined;

  constructor(table: Table, column: number) {
    this.#table = table;
    this.#column = column;
    this.cells = columnText(table, column);
    this.place = describeColumn(table, column);
  }

  get typed(): TypedColumn {
    this.#typed ??= typedColumn(this.#table, this.#column);
    return this.#typed;
  }

  /** Codes such as 007 are text, except beside a number. */
  get holdsText(): boolean {
    this.#holdsText ??=
      this.typed.kind === 'text' || (this.typed.kind === 'number' && holdsCodes(this.#table, this.#column));
    return this.#holdsText;
  }

  /** The cells as numbers, whatever the column holds. `undefined` if none is one. */
  get numbers(): readonly Value[] | undefined {
    this.#numbers ??=
      this.typed.kind === 'number' ? (this.typed.values as Value[]) : numbersIn(this.#table, this.#column);
    this.#holdsNumber ??= this.#numbers.some(isQuantity);
    return this.#holdsNumber ? this.#numbers : undefined;
  }

  get notes(): string[] {
    const [first] = this.strays;
    const failed =
      first === undefined
        ? []
        : [`${counted(this.strays.size, 'cell')} (${quoted(this.cells[first] as string)}) could not be compared`];
    return [...(this.#typed?.remarks ?? []), ...this.remarks, ...failed].map((remark) => `${this.place}: ${remark}`);
  }

  refusal(reason: string): AlbatrossError {
    return new AlbatrossError('bad-data', `${this.place} ${reason}`);
  }

  /** A date or time in the expression, read as the column's own are. */
  momentIn(text: string): Moment | undefined {
    if (!this.#parsed.has(text)) {
      const { order, doubt } = this.typed;
      const [dayFirst, monthFirst] = [momentOf(text, 'dmy'), momentOf(text, 'mdy')];
      if (dayFirst && monthFirst && dayFirst.wall !== monthFirst.wall && !order && !doubt) {
        throw this.refusal(
          `is compared with ${quoted(text)}, which could have the day or the month first; write it as ${EXAMPLES.date}`,
        );
      }
      this.#parsed.set(text, order === 'mdy' ? (monthFirst ?? dayFirst) : (dayFirst ?? monthFirst));
    }
    return this.#parsed.get(text);
  }

  /** A cell as a number, or as Python's date, datetime or time. */
  calculable(row: number): unknown {
    const { values, doubt, kind } = this.typed;
    const value = values[row];
    if (doubt) throw doubt;
    if (!isMoment(value)) return kind === 'text' ? this.cells[row] : value;
    const zone = value.offset === undefined ? null : zoneWith(value.offset * 1000);
    const moment = Datetime.showing(BigInt(Math.round(value.wall)) * 1000n, zone);
    if (kind === 'time') return new Time(moment.hour, moment.minute, moment.second, moment.microsecond, zone);
    this.#hasTimes ??= values.some((each) => isMoment(each) && timeOfDay(each.wall) !== 0);
    return this.#hasTimes ? moment : new PyDate(moment.year, moment.month, moment.day);
  }
}

/** Thrown for a cell that has no place in the order, which makes the result blank as a gap does. */
export class Unordered extends PyTypeError {}

export class Operand {
  readonly #column: Operands;
  readonly #row: number;
  readonly #lenient: boolean;

  /** When `lenient`, a cell that has no place in the order fails just its own comparison. */
  constructor(column: Operands, row: number, lenient: boolean) {
    this.#column = column;
    this.#row = row;
    this.#lenient = lenient;
  }

  get #text(): string {
    return this.#column.cells[this.#row] as string;
  }

  get #value(): Value | Moment {
    return this.#column.holdsText ? this.#text : (this.#column.typed.values[this.#row] as Value | Moment);
  }

  #againstNumber(other: Quantity, ordering: boolean): number | undefined {
    const column = this.#column;
    const value = column.numbers?.[this.#row];
    if (column.numbers) {
      if (this.#text.endsWith('%') && other !== 0 && other > -1 && other < 1 && column.remarks.size === 0) {
        column.remarks.add(`${quoted(this.#text)} counts as ${value}, not as a fraction of 1`);
      }
      return isQuantity(value) ? signOf(value, other) : undefined;
    }
    const { kind } = column.typed;
    if (kind === 'date' || kind === 'time') {
      throw column.refusal(`holds ${kind}s, not numbers; compare it with one such as ${EXAMPLES[kind]}`);
    }
    if (this.#text === '') return undefined;
    if (ordering) throw column.refusal(`holds text such as ${quoted(this.#text)}, which has no order with a number`);
    if (column.remarks.size === 0) column.remarks.add(`no cell is a number, so none equals ${other}`);
    return undefined;
  }

  #againstMoment(other: Moment): number | undefined {
    const { kind, doubt } = this.#column.typed;
    if (kind !== 'date' && kind !== other.kind) throw this.#column.refusal(`does not hold ${other.kind}s`);
    if (doubt) throw doubt;
    const value = this.#value;
    return isMoment(value) ? between(value, other) : undefined;
  }

  #againstText(other: string, ordering: boolean): number | undefined {
    const [column, value] = [this.#column, this.#value];
    const { kind, doubt } = column.typed;
    if (column.holdsText || kind === 'text' || other === '') return compareText(this.#text, other);
    if (!ordering && this.#text === other) return 0;
    if (kind === 'number') {
      const numeral = parseNumeral(other, '.') ?? parseNumeral(other, ',');
      if (numeral) return this.#againstNumber(numberOf(numeral), ordering);
    } else if (kind === 'date' && ordering && YEAR_OR_MONTH.test(other)) {
      if (doubt) throw doubt;
      if (!isMoment(value)) return undefined;
      return this.#text === other ? 0 : compareText(new Date(value.wall).toISOString(), other);
    } else {
      const moment = column.momentIn(other);
      // Two dates that are written alike are equal or not whichever way they are read.
      if (moment && doubt && !ordering && /^\d\d?[-/]\d/.test(other))
        return isMoment(value) ? between(value, moment) : undefined;
      if (moment) return this.#againstMoment(moment);
    }
    if (!ordering) return undefined;
    const example = kind === 'number' ? '' : `; write one as ${EXAMPLES[kind]}`;
    throw column.refusal(`holds ${kind}s, and ${quoted(other)} is not one${example}`);
  }

  /** Negative, zero or positive; `undefined` when the two are neither equal nor in order. */
  #against(other: unknown, ordering: boolean): number | undefined {
    if (other instanceof Operand) {
      if (this.#column.holdsText && !other.#column.holdsText) {
        const reversed = other.#against(this.#text, false);
        return reversed === undefined ? undefined : -reversed;
      }
      if (!ordering && this.#text === other.#text && this.#column.typed.kind !== 'number') return 0;
      const value = other.#value;
      if (ordering && other.#column.typed.doubt) throw other.#column.typed.doubt;
      if (isMoment(value)) return !ordering && this.#column.typed.doubt ? undefined : this.#againstMoment(value);
      if (typeof value !== 'string' || this.#column.holdsText) return this.#against(value, ordering);
      const order = this.#against(value, false);
      if (ordering && order === undefined && value !== '') other.#column.strays.add(other.#row);
      return order;
    }
    if (other === null || other === undefined) return !ordering && this.#value === null ? 0 : undefined;
    if (typeof other === 'string') return this.#againstText(other, ordering);
    if (typeof other === 'boolean' && /^(?:true|false)$/i.test(this.#text)) {
      return Number(/^t/i.test(this.#text)) - Number(other);
    }
    if (isPythonNumber(other)) return this.#againstNumber(numericValue(other), ordering);
    const moment = fromPython(other);
    if (moment) return this.#againstMoment(moment);
    if (ordering) throw this.#column.refusal(`has no order with ${repr(other)}`);
    return undefined;
  }

  #order(other: unknown, holds: (sign: number) => boolean): boolean {
    const sign = this.#against(other, true);
    if (sign !== undefined) return holds(sign);
    if (typeof this.#value === 'string' && this.#text !== '') this.#column.strays.add(this.#row);
    if (this.#lenient) return false;
    throw new Unordered('the cell has no place in the order');
  }

  __eq__(other: unknown): boolean {
    if (this.#against(other, false) === 0) return true;
    // A day alone matches every time on that day.
    const value = this.#value;
    if (!isMoment(value) || value.kind !== 'date') return false;
    const isDay = typeof other === 'string' ? !/:|\d ?[ap]m/i.test(other) : !(other instanceof Datetime);
    const day = typeof other === 'string' ? this.#column.momentIn(other) : fromPython(other);
    return isDay && day?.kind === 'date' && value.wall - timeOfDay(value.wall) === day.wall;
  }

  __lt__(other: unknown): boolean {
    return this.#order(other, (sign) => sign < 0);
  }

  __le__(other: unknown): boolean {
    return this.#order(other, (sign) => sign <= 0);
  }

  __gt__(other: unknown): boolean {
    return this.#order(other, (sign) => sign > 0);
  }

  __ge__(other: unknown): boolean {
    return this.#order(other, (sign) => sign >= 0);
  }

  __str__(): string {
    return this.#text;
  }
}

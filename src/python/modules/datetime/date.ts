import { fromOrdinal, toOrdinal, weekdayOfOrdinal } from '../../../calendar/gregorian.js';
import { isoWeek } from '../../../calendar/iso-weeks.js';
import { asIndex, NOT_IMPLEMENTED, nativeMethods, OverflowError, type Tuple } from '../../values/index.js';
import { recordMaker } from '../record.js';
import { checkDate, type Fields, padded } from '../time/fields.js';
import { structTimeOf } from '../time/struct-time.js';
import { Ordered } from './ordered.js';
import { formatWith, MIDNIGHT } from './time.js';
import { DAY, Timedelta } from './timedelta.js';

const LAST_ORDINAL = 3_652_059;

const isoCalendarDate = recordMaker('datetime.IsoCalendarDate', ['year', 'week', 'weekday']);

/** The date that arithmetic led to. */
export function reachedDate(ordinal: number): [year: number, month: number, day: number] {
  if (ordinal < 1 || ordinal > LAST_ORDINAL) throw new OverflowError('date value out of range');
  return fromOrdinal(ordinal);
}

/** `datetime.date`. */
export class PyDate extends Ordered {
  readonly #year: number;
  readonly #month: number;
  readonly #day: number;

  constructor(year: unknown, month: unknown, day: unknown) {
    super();
    this.#year = asIndex(year);
    this.#month = asIndex(month);
    this.#day = asIndex(day);
    checkDate(this.#year, this.#month, this.#day);
  }

  get year(): number {
    return this.#year;
  }

  get month(): number {
    return this.#month;
  }

  get day(): number {
    return this.#day;
  }

  protected _fields(): Fields {
    const { year, month, day } = this;
    const yearDay = this.toordinal() - toOrdinal(year, 1, 0);
    return { year, month, day, hour: 0, minute: 0, second: 0, weekday: this.weekday(), yearDay };
  }

  protected _key(): [string, number | bigint] {
    return ['date', this.toordinal()];
  }

  toordinal(): number {
    return toOrdinal(this.#year, this.#month, this.#day);
  }

  weekday(): number {
    return weekdayOfOrdinal(this.toordinal());
  }

  isoweekday(): number {
    return this.weekday() + 1;
  }

  isocalendar(): Tuple {
    const { year, week } = isoWeek(this);
    return isoCalendarDate([year, week, this.isoweekday()]);
  }

  timetuple(): Tuple {
    return structTimeOf(this._fields(), -1);
  }

  replace(year: unknown = this.#year, month: unknown = this.#month, day: unknown = this.#day): PyDate {
    return new PyDate(year, month, day);
  }

  isoformat(): string {
    return `${padded(this.#year, 4)}-${padded(this.#month)}-${padded(this.#day)}`;
  }

  ctime(): string {
    return `${this.strftime('%a %b %e %T')} ${padded(this.#year, 4)}`;
  }

  strftime(format: unknown): string {
    return formatWith(format, this._fields(), MIDNIGHT);
  }

  __add__(other: unknown): unknown {
    return other instanceof Timedelta ? new PyDate(...reachedDate(this.toordinal() + other.days)) : NOT_IMPLEMENTED;
  }

  __radd__(other: unknown): unknown {
    return this.__add__(other);
  }

  __sub__(other: unknown): unknown {
    if (other instanceof Timedelta) return new PyDate(...reachedDate(this.toordinal() - other.days));
    if (!(other instanceof PyDate) || other._key()[0] !== 'date') return NOT_IMPLEMENTED;
    return new Timedelta(BigInt(this.toordinal() - other.toordinal()) * DAY);
  }

  __format__(format: string): string {
    return format === '' ? this.toString() : this.strftime(format);
  }

  __repr__(): string {
    return `datetime.date(${this.#year}, ${this.#month}, ${this.#day})`;
  }

  override toString(): string {
    return this.isoformat();
  }

  toJSON(): string {
    return this.isoformat();
  }
}

nativeMethods(PyDate.prototype, 'replace(year=, month=, day=)', 'strftime(format)');

import {
  asText,
  lengthOf,
  makeFloat,
  NOT_IMPLEMENTED,
  nativeMethods,
  PyTypeError,
  repr,
  type Tuple,
} from '../../values/index.js';
import { EPOCH_ORDINAL, type Fields, fieldsAt, SECONDS_PER_DAY, wallSecondsOf } from '../time/fields.js';
import { instantOfLocal, localOffsetAt, localZoneNameAt } from '../time/local-zone.js';
import { structTimeOf } from '../time/struct-time.js';
import { PyDate, reachedDate } from './date.js';
import { changedTime, clockArguments, formatWith, TIME_PARAMETERS, Time } from './time.js';
import { DAY, floorDivision, SECOND, Timedelta } from './timedelta.js';
import { asZone, offsetOf, Timezone } from './timezone.js';

/** `datetime.datetime`: a date with a time. */
export class Datetime extends PyDate {
  readonly #time: Time;

  constructor(year: unknown, month: unknown, day: unknown, time: Time) {
    super(year, month, day);
    this.#time = time;
  }

  /** What a clock shows some microseconds after 1970 began in UTC. Without a zone, the clock is the local one. */
  static at(instant: bigint, zone: Timezone | null): Datetime {
    const seconds = Number(floorDivision(instant, SECOND)[0]);
    // Temporal cannot give an offset for an instant that is far out of range.
    reachedDate(Math.floor(seconds / 86_400) + EPOCH_ORDINAL);
    const offset = zone ? offsetOf(zone) / 1e6 : localOffsetAt(seconds);
    // A time is repeated only after the offset has fallen.
    const fold = Number(
      !zone && localOffsetAt(seconds - SECONDS_PER_DAY) > offset && instantOfLocal(seconds + offset) !== seconds,
    );
    return Datetime.showing(instant + BigInt(Math.round(offset * 1e6)), zone, fold);
  }

  /** From microseconds since 1970 on the wall. */
  static showing(wall: bigint, zone: Timezone | null, fold = 0): Datetime {
    const [days, rest] = floorDivision(wall, DAY);
    const { hour, minute, second } = fieldsAt(Number(rest / SECOND));
    const time = new Time(hour, minute, second, Number(rest % SECOND), zone, fold);
    return new Datetime(...reachedDate(Number(days) + EPOCH_ORDINAL), time);
  }

  get hour(): number {
    return this.#time.hour;
  }

  get minute(): number {
    return this.#time.minute;
  }

  get second(): number {
    return this.#time.second;
  }

  get microsecond(): number {
    return this.#time.microsecond;
  }

  get tzinfo(): Timezone | null {
    return this.#time.tzinfo;
  }

  get fold(): number {
    return this.#time.fold;
  }

  protected override _fields(): Fields {
    return fieldsAt(wallSecondsOf(this));
  }

  /** Whether a naive datetime may be compared with this aware one, as a local time. */
  protected _acceptsNaive(): boolean {
    return false;
  }

  protected override _key(other?: unknown): [string, bigint] {
    const isAware = this.tzinfo !== null || (other instanceof Datetime && other._acceptsNaive());
    return isAware ? ['aware datetime', this.#instant()] : ['datetime', this.#wall()];
  }

  protected override _refuseOrder(other: unknown): typeof NOT_IMPLEMENTED {
    if (other instanceof Datetime) throw new PyTypeError("can't compare offset-naive and offset-aware datetimes");
    if (other instanceof PyDate) throw new PyTypeError("can't compare datetime.datetime to datetime.date");
    return NOT_IMPLEMENTED;
  }

  #wall(): bigint {
    return BigInt(wallSecondsOf(this)) * SECOND + BigInt(this.microsecond);
  }

  #instant(): bigint {
    if (this.tzinfo) return this.#wall() - BigInt(offsetOf(this.tzinfo));
    return BigInt(instantOfLocal(wallSecondsOf(this), this.fold)) * SECOND + BigInt(this.microsecond);
  }

  date(): PyDate {
    return new PyDate(this.year, this.month, this.day);
  }

  time(): Time {
    return new Time(this.hour, this.minute, this.second, this.microsecond, null, this.fold);
  }

  timetz(): Time {
    return this.#time;
  }

  utcoffset(): Timedelta | null {
    return this.#time.utcoffset();
  }

  tzname(): string | null {
    return this.#time.tzname();
  }

  dst(): null {
    return null;
  }

  timestamp(): unknown {
    if (this.tzinfo) return new Timedelta(this.#instant()).total_seconds();
    return makeFloat(instantOfLocal(wallSecondsOf(this), this.fold) + this.microsecond / 1e6);
  }

  utctimetuple(): Tuple {
    return structTimeOf(Datetime.showing(this._key()[1], null)._fields(), 0);
  }

  astimezone(tz: unknown): Datetime {
    const instant = this.#instant();
    const seconds = Number(floorDivision(instant, SECOND)[0]);
    return Datetime.at(instant, asZone(tz) ?? new Timezone(localOffsetAt(seconds) * 1e6, localZoneNameAt(seconds)));
  }

  override replace(...[year = this.year, month = this.month, day = this.day, ...changes]: unknown[]): Datetime {
    return new Datetime(year, month, day, changedTime(this.#time, changes));
  }

  override isoformat(sep: unknown = 'T', timespec: unknown = 'auto'): string {
    const separator = asText(sep, 'isoformat() argument 1');
    if (lengthOf(separator) !== 1) throw new PyTypeError('isoformat() argument 1 must be a unicode character, not str');
    return super.isoformat() + separator + this.#time.isoformat(timespec);
  }

  override strftime(format: unknown): string {
    return formatWith(format, this._fields(), this.#time);
  }

  override __add__(other: unknown): unknown {
    if (!(other instanceof Timedelta)) return NOT_IMPLEMENTED;
    return Datetime.showing(this.#wall() + Timedelta.microsecondsIn(other), this.tzinfo);
  }

  override __sub__(other: unknown): unknown {
    if (other instanceof Timedelta)
      return Datetime.showing(this.#wall() - Timedelta.microsecondsIn(other), this.tzinfo);
    if (!(other instanceof Datetime)) return NOT_IMPLEMENTED;
    const [[family, rank], [otherFamily, otherRank]] = [this._key(other), other._key(this)];
    if (family !== otherFamily) throw new PyTypeError("can't subtract offset-naive and offset-aware datetimes");
    return new Timedelta(rank - otherRank);
  }

  /** Host functions receive a Date. */
  __host__(): Date {
    return new Date(Number(floorDivision(this.#instant(), 1000n)[0]));
  }

  override __repr__(): string {
    const keywords = (this.fold ? ', fold=1' : '') + (this.tzinfo ? `, tzinfo=${repr(this.tzinfo)}` : '');
    return `datetime.datetime(${this.year}, ${this.month}, ${this.day}, ${clockArguments(this.#time)}${keywords})`;
  }

  override toString(): string {
    return this.isoformat(' ');
  }
}

nativeMethods(
  Datetime.prototype,
  `replace(year=, month=, day=, ${TIME_PARAMETERS})`,
  'isoformat(sep=, timespec=)',
  'strftime(format)',
  'astimezone(tz=)',
);

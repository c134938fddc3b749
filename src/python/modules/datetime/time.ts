import {
  asIndex,
  asText,
  defineType,
  NOT_IMPLEMENTED,
  native,
  nativeMethods,
  natives,
  PyTypeError,
  repr,
  ValueError,
} from '../../values/index.js';
import { type Fields, padded } from '../time/fields.js';
import { formatOffset, strftime } from '../time/strftime.js';
import { parseIsoTime } from './iso-format.js';
import { Ordered } from './ordered.js';
import { Timedelta } from './timedelta.js';
import { asZone, offsetOf, type Timezone } from './timezone.js';

export const TIME_PARAMETERS = 'hour=, minute=, second=, microsecond=, tzinfo=, *, fold=';

/** How much of `HH:MM:SS.ffffff` each `timespec` keeps. */
const PRECISIONS = new Map(Object.entries({ hours: 2, minutes: 5, seconds: 8, milliseconds: 12, microseconds: 15 }));

function upTo(most: number, name: string, value: unknown): number {
  const number = asIndex(value);
  if (number < 0 || number > most)
    throw new ValueError(`${name} must be ${most === 1 ? 'either 0 or 1' : `in 0..${most}`}`);
  return number;
}

/** `datetime.time`. */
export class Time extends Ordered {
  readonly #seconds: number;
  readonly #microsecond: number;
  readonly #zone: Timezone | null;
  readonly #fold: number;

  constructor(...[hour = 0, minute = 0, second = 0, microsecond = 0, zone = null, fold = 0]: unknown[]) {
    super();
    this.#seconds = upTo(23, 'hour', hour) * 3600 + upTo(59, 'minute', minute) * 60 + upTo(59, 'second', second);
    this.#microsecond = upTo(999_999, 'microsecond', microsecond);
    this.#zone = asZone(zone);
    this.#fold = upTo(1, 'fold', fold);
  }

  /** The arguments that make this time again. */
  static partsOf(time: Time): [number, number, number, number, Timezone | null, number] {
    return [time.hour, time.minute, time.second, time.#microsecond, time.#zone, time.#fold];
  }

  /** Microseconds since midnight: in UTC when the time has a zone. */
  static rankOf(time: Time): number {
    return time.#seconds * 1e6 + time.#microsecond - (time.#zone ? offsetOf(time.#zone) : 0);
  }

  get hour(): number {
    return Math.floor(this.#seconds / 3600);
  }

  get minute(): number {
    return Math.floor(this.#seconds / 60) % 60;
  }

  get second(): number {
    return this.#seconds % 60;
  }

  get microsecond(): number {
    return this.#microsecond;
  }

  get tzinfo(): Timezone | null {
    return this.#zone;
  }

  get fold(): number {
    return this.#fold;
  }

  utcoffset(): Timedelta | null {
    return this.#zone?.utcoffset(null) ?? null;
  }

  tzname(): string | null {
    return this.#zone?.toString() ?? null;
  }

  dst(): null {
    return null;
  }

  replace(...changes: unknown[]): Time {
    return changedTime(this, changes);
  }

  isoformat(timespec: unknown = 'auto'): string {
    const name = asText(timespec, 'timespec');
    const length = PRECISIONS.get(name === 'auto' ? (this.#microsecond ? 'microseconds' : 'seconds') : name);
    if (!length) throw new ValueError('Unknown timespec value');
    const clock = `${padded(this.hour)}:${padded(this.minute)}:${padded(this.second)}.${padded(this.#microsecond, 6)}`;
    return clock.slice(0, length) + (this.#zone ? formatOffset(offsetOf(this.#zone), ':') : '');
  }

  strftime(format: unknown): string {
    const { hour, minute, second } = this;
    return formatWith(format, { year: 1900, month: 1, day: 1, weekday: 0, yearDay: 1, hour, minute, second }, this);
  }

  protected _key(): [string, number] {
    return [this.#zone ? 'aware time' : 'time', Time.rankOf(this)];
  }

  protected override _refuseOrder(other: unknown): typeof NOT_IMPLEMENTED {
    if (other instanceof Time) throw new PyTypeError("can't compare offset-naive and offset-aware times");
    return NOT_IMPLEMENTED;
  }

  __format__(format: string): string {
    return format === '' ? this.toString() : this.strftime(format);
  }

  __repr__(): string {
    const zone = this.#zone ? `, tzinfo=${repr(this.#zone)}` : '';
    return `datetime.time(${clockArguments(this)}${zone}${this.#fold ? ', fold=1' : ''})`;
  }

  override toString(): string {
    return this.isoformat();
  }

  toJSON(): string {
    return this.isoformat();
  }
}

/** A part that is `undefined` in `changes` is kept. */
export const changedTime = (time: Time, changes: readonly unknown[]): Time =>
  new Time(...Time.partsOf(time).map((part, index) => (changes[index] === undefined ? part : changes[index])));

/** The numbers in a repr, which leaves out zeros after the minute. */
export const clockArguments = ({ hour, minute, second, microsecond }: Time): string =>
  [hour, minute, second, microsecond].slice(0, microsecond ? 4 : second ? 3 : 2).join(', ');

/** strftime, with the microsecond and the zone taken from `time`. */
export function formatWith(format: unknown, fields: Fields, { microsecond, tzinfo }: Time): string {
  return strftime(asText(format, 'strftime() argument 1'), fields, (letter) => {
    if (letter === 'f') return padded(microsecond, 6);
    if (letter === 'z') return tzinfo ? formatOffset(offsetOf(tzinfo), '') : '';
    return letter === 'Z' ? (tzinfo?.toString() ?? '') : undefined;
  });
}

nativeMethods(Time.prototype, `replace(${TIME_PARAMETERS})`, 'isoformat(timespec=)', 'strftime(format)');

export const MIDNIGHT = new Time();
export const END_OF_DAY = new Time(23, 59, 59, 999_999);

export const timeType = defineType('datetime.time', {
  instances: Time,
  construct: native(`time(${TIME_PARAMETERS})`, (...parts: unknown[]) => new Time(...parts)),
  attributes: {
    min: MIDNIGHT,
    max: END_OF_DAY,
    resolution: new Timedelta(1n),
    ...natives({ 'fromisoformat(time_string)': (text) => new Time(...parseIsoTime(text)) }),
  },
});

import {
  asText,
  defineType,
  isNone,
  native,
  nativeMethods,
  PyTypeError,
  repr,
  typeName,
  ValueError,
  viewOf,
} from '../../values/index.js';
import { formatOffset } from '../time/strftime.js';
import { DAY, Timedelta } from './timedelta.js';

/** `datetime.timezone`: a fixed offset from UTC, in microseconds, and perhaps a name. */
export class Timezone {
  readonly #offset: number;
  readonly #name: string | undefined;

  constructor(offset: number, name?: string) {
    if (Math.abs(offset) >= DAY) {
      throw new ValueError('offset must be a timedelta strictly between -timedelta(hours=24) and timedelta(hours=24).');
    }
    this.#offset = offset;
    this.#name = name;
  }

  /** The arguments that make this zone again. */
  static partsOf(zone: Timezone): [offset: number, name: string | undefined] {
    return [zone.#offset, zone.#name];
  }

  utcoffset(_moment: unknown): Timedelta {
    return new Timedelta(BigInt(this.#offset));
  }

  tzname(_moment: unknown): string {
    return this.toString();
  }

  dst(_moment: unknown): null {
    return null;
  }

  __eq__(other: unknown): boolean {
    return other instanceof Timezone && other.#offset === this.#offset;
  }

  __hash__(): number {
    return this.#offset;
  }

  __repr__(): string {
    if (this.#offset === 0 && this.#name === undefined) return 'datetime.timezone.utc';
    return `datetime.timezone(${repr(this.utcoffset(null))}${this.#name === undefined ? '' : `, ${repr(this.#name)}`})`;
  }

  __str__(): string {
    return this.toString();
  }

  toString(): string {
    return this.#name ?? `UTC${this.#offset === 0 ? '' : formatOffset(this.#offset, ':')}`;
  }
}

nativeMethods(Timezone.prototype, 'utcoffset(dt)', 'tzname(dt)', 'dst(dt)');

export const UTC = new Timezone(0);

export const zoneWith = (offset: number, name?: string): Timezone =>
  offset === 0 && name === undefined ? UTC : new Timezone(offset, name);

export const offsetOf = (zone: Timezone): number => Timezone.partsOf(zone)[0];

export function asZone(value: unknown): Timezone | null {
  if (isNone(value) || value instanceof Timezone) return value ?? null;
  throw new PyTypeError(`tzinfo argument must be None or a datetime.timezone, not type '${typeName(value)}'`);
}

export const tzinfoType = defineType('datetime.tzinfo', { matches: (value) => value instanceof Timezone });

export const timezoneType = defineType('datetime.timezone', {
  instances: Timezone,
  base: tzinfoType,
  construct: native('timezone(offset, name=)', (offsetInput: unknown, name: unknown) => {
    const offset = viewOf(offsetInput);
    if (!(offset instanceof Timedelta)) {
      throw new PyTypeError(`timezone() argument 1 must be datetime.timedelta, not ${typeName(offset)}`);
    }
    const microseconds = Number(Timedelta.microsecondsIn(offset));
    return zoneWith(microseconds, name === undefined ? undefined : asText(name, 'timezone() argument 2'));
  }),
  attributes: { utc: UTC, min: new Timezone(-86_340e6), max: new Timezone(86_340e6) },
});

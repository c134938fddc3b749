/// <reference lib="esnext.temporal" preserve="true" />
// What the calendar library and templates both need of Temporal.

export type TemporalValue =
  | Temporal.Duration
  | Temporal.Instant
  | Temporal.PlainDate
  | Temporal.PlainDateTime
  | Temporal.PlainMonthDay
  | Temporal.PlainTime
  | Temporal.PlainYearMonth
  | Temporal.ZonedDateTime;

const TEMPORAL_TAGS: ReadonlySet<unknown> = new Set(
  'Duration Instant PlainDate PlainDateTime PlainMonthDay PlainTime PlainYearMonth ZonedDateTime'
    .split(' ')
    .map((name) => `Temporal.${name}`),
);

/** Tests the tag, because one lookup is cheaper than eight `instanceof` tests on every object that a template uses. */
export const isTemporal = (value: unknown): value is TemporalValue =>
  typeof value === 'object' &&
  value !== null &&
  Symbol.toStringTag in value &&
  TEMPORAL_TAGS.has(value[Symbol.toStringTag]);

/** Returns a value of this realm's Temporal for one of a polyfill or another realm. */
export function toNativeTemporal(value: TemporalValue): TemporalValue {
  const type = Reflect.get(Temporal, value[Symbol.toStringTag].slice('Temporal.'.length));
  return value instanceof type ? value : type.from(String(value));
}

function findProcessTimeZone(): string {
  const name = Temporal.Now.timeZoneId();
  if (name !== 'UTC' && name !== 'Etc/Unknown') return name;
  // Temporal reports a POSIX setting such as TZ=JST-9 as UTC, but `Date` applies its offset.
  const minutesWest = new Date(0).getTimezoneOffset();
  if (minutesWest === 0) return 'UTC';
  return (minutesWest < 0 ? '+' : '-') + new Date(Math.abs(minutesWest) * 60_000).toISOString().slice(11, 16);
}

/** Node changes its zone only when TZ is assigned, and reading that is quicker than asking Temporal. */
let processZone: { readonly setting: string | undefined; readonly name: string } | undefined;

/** Returns the time zone that `Date` uses, as an identifier that Temporal accepts. */
export function getProcessTimeZone(): string {
  const setting = process.env.TZ;
  if (processZone === undefined || processZone.setting !== setting)
    processZone = { setting, name: findProcessTimeZone() };
  return processZone.name;
}

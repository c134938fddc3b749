/// <reference lib="esnext.temporal" preserve="true" />
// The local time zone. Instants are seconds since 1970, and offsets are seconds east of UTC.
import { getProcessTimeZone } from '../../../calendar/temporal.js';
import { getStableOffset } from '../../../calendar/zone-offsets.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import { findRenderState, RenderVariable } from '../render-state.js';
import { fieldsAt } from './fields.js';

/** Reading the environment is slow, so a render asks for the zone of the process once. */
const processTimeZone = new RenderVariable<string>(getProcessTimeZone);

/** Returns the zone of the request that is being served, or else that of the process. */
export function getLocalTimeZone(): string {
  const state = findRenderState();
  if (state === undefined) return getProcessTimeZone();
  return state.client?.getTimeZone() ?? processTimeZone.get() ?? processTimeZone.set(getProcessTimeZone());
}

const toZonedDateTime = (seconds: number, timeZone = getLocalTimeZone()): Temporal.ZonedDateTime =>
  new Temporal.ZonedDateTime(BigInt(Math.floor(seconds)) * 1_000_000_000n, timeZone);

export function localOffsetAt(seconds: number): number {
  const timeZone = getLocalTimeZone();
  const offset = getStableOffset(seconds * 1000, timeZone);
  return Number.isNaN(offset) ? toZonedDateTime(seconds, timeZone).offsetNanoseconds / 1e9 : offset / 1000;
}

/** The instant at which the local clock shows a time. Around a change, fold 0 takes the old offset and 1 the new. */
export function instantOfLocal(wallSeconds: number, fold = 0): number {
  const { year, month, day, hour, minute, second } = fieldsAt(wallSeconds);
  const wallTime = new Temporal.PlainDateTime(year, month, day, hour, minute, second);
  const timeZone = getLocalTimeZone();
  const resolve = (disambiguation?: 'earlier' | 'later'): number =>
    wallTime.toZonedDateTime(timeZone, { disambiguation }).epochMilliseconds / 1000;
  // Temporal's default is the old offset: the earlier of a repeated time, and the later of a skipped one.
  const withOldOffset = resolve();
  return fold ? resolve('earlier') + resolve('later') - withOldOffset : withOldOffset;
}

/** The instants of midwinter and midsummer in a year, by the clocks: the one with the lower offset comes first. */
export function seasonsAround(seconds: number): [standard: number, summer: number] {
  const { year } = fieldsAt(seconds);
  const [january, july] = [Date.UTC(year, 0) / 1000, Date.UTC(year, 6) / 1000];
  return localOffsetAt(january) <= localOffsetAt(july) ? [january, july] : [july, january];
}

export const isSummerTime = (seconds: number): boolean =>
  localOffsetAt(seconds) > localOffsetAt(seasonsAround(seconds)[0]);

/** Each of these abbreviates the zones of its own region only. */
const NAMING_LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'en-CA', 'en-HK', 'en-ID', 'ja-JP'];
const MAX_CACHED_ABBREVIATION_COUNT = 2000;
const abbreviations = new BoundedCache<string, string>(MAX_CACHED_ABBREVIATION_COUNT);

function findAbbreviation({ epochMilliseconds, offset, timeZoneId: timeZone }: Temporal.ZonedDateTime): string {
  for (const locale of NAMING_LOCALES) {
    const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' }).formatToParts(epochMilliseconds);
    const name = parts.find(({ type }) => type === 'timeZoneName')?.value ?? '';
    if (/^[A-Za-z]+$/.test(name)) return name;
  }
  return offset.slice(0, 6).replace(/:(?:00)?/, '');
}

/** Returns a name such as `CET`, or `+03` for a zone with no abbreviation. */
export function getZoneAbbreviation(time: Temporal.ZonedDateTime): string {
  const key = `${time.timeZoneId} ${time.offsetNanoseconds} ${time.year}`;
  const abbreviation = abbreviations.get(key) ?? findAbbreviation(time);
  abbreviations.set(key, abbreviation);
  return abbreviation;
}

export const localZoneNameAt = (seconds: number): string => getZoneAbbreviation(toZonedDateTime(seconds));

/// <reference lib="esnext.temporal" preserve="true" />
// Temporal takes microseconds to find the offset of a time zone, so offsets are cached for intervals without a transition.
import { BoundedCache } from '../text/bounded-cache.js';

export const DAY_MS = 86_400_000;
/** About six days. */
const INTERVAL_MS = 2 ** 29;
/** Temporal's range, less the margin of an interval. */
const MAX_EPOCH_MS = 8.64e15 - 2 * INTERVAL_MS;
const MAX_ZONE_COUNT = 100;
const MAX_INTERVAL_COUNT = 5000;

/** By zone and then by the index of an interval, its offset or NaN. */
const offsetsByZone = new BoundedCache<string, BoundedCache<number, number>>(MAX_ZONE_COUNT);

function findIntervalOffset(index: number, timeZone: string): number {
  const start = Temporal.Instant.fromEpochMilliseconds(index * INTERVAL_MS - DAY_MS).toZonedDateTimeISO(timeZone);
  const transition = start.getTimeZoneTransition('next');
  const isConstant = transition === null || transition.epochMilliseconds >= (index + 1) * INTERVAL_MS;
  return isConstant ? start.offsetNanoseconds / 1e6 : Number.NaN;
}

/**
 * Returns the offset of `timeZone` in milliseconds east of UTC, which has then been constant for at least a day.
 * Returns NaN near a transition, where the caller must use Temporal.
 */
export function getStableOffset(epochMilliseconds: number, timeZone: string): number {
  if (!(Math.abs(epochMilliseconds) < MAX_EPOCH_MS)) return Number.NaN;
  let offsets = offsetsByZone.get(timeZone);
  if (offsets === undefined) {
    offsets = new BoundedCache(MAX_INTERVAL_COUNT);
    offsetsByZone.set(timeZone, offsets);
  }
  const index = Math.floor(epochMilliseconds / INTERVAL_MS);
  let offset = offsets.get(index);
  if (offset === undefined) {
    offset = findIntervalOffset(index, timeZone);
    offsets.set(index, offset);
  }
  return offset;
}

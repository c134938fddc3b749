// Converts the dates and times of a file to cell values.
import type { DateTimeParts } from '../../tables/index.js';

const MS_PER_DAY = 86_400_000;
const SECONDS_PER_DAY = 86_400;
/** The serial numbers of 1 January 1970. */
const [EPOCH_SERIAL_1900, EPOCH_SERIAL_1904] = [25_569, 24_107];

/** Returns ISO 8601 text, without the time if it is midnight. A duration of a day or more is no valid time. */
export function formatStoredMoment({ kind, milliseconds }: { kind: 'date' | 'time'; milliseconds: number }): string {
  const text = new Date(kind === 'time' ? milliseconds % MS_PER_DAY : milliseconds).toJSON() ?? '';
  const [date = '', time = ''] = text.replace(/(?:\.000)?Z$/, '').split('T');
  if (kind === 'date') return time === '00:00:00' ? date : `${date} ${time}`;
  return String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0') + time.slice(2);
}

/** Converts a spreadsheet's count of days, from a cell that has lost its format. */
export function convertSerial(serial: number, uses1904Dates: boolean): string {
  const seconds = Math.round((serial - (uses1904Dates ? EPOCH_SERIAL_1904 : EPOCH_SERIAL_1900)) * SECONDS_PER_DAY);
  return formatStoredMoment({ kind: 'date', milliseconds: seconds * 1000 });
}

/** Returns undefined if `parts` lacks a part that `kind` needs, or has one that it cannot store. */
export function toTemporalValue(
  kind: 'date' | 'time' | 'dateTime' | 'instant',
  { date, time = '00:00:00', offset }: DateTimeParts,
  timeZone: string,
): string | { problem: 'dayOnly' | 'skippedTime' | 'doubledTime' } | undefined {
  if (kind === 'time') return date || offset ? undefined : time;
  if (!date || (offset && kind !== 'instant')) return undefined;
  if (kind === 'date') return time === '00:00:00' ? date : { problem: 'dayOnly' };
  const text = `${date}T${time}`;
  if (kind === 'dateTime') return text;
  if (time.length > '00:00:00.000000000'.length) return undefined;
  if (offset !== undefined) return Temporal.Instant.from(`${text}Z`).subtract({ milliseconds: offset }).toString();
  const local = Temporal.PlainDateTime.from(text);
  const earlier = local.toZonedDateTime(timeZone, { disambiguation: 'earlier' });
  if (earlier.equals(local.toZonedDateTime(timeZone, { disambiguation: 'later' }))) return String(earlier.toInstant());
  return { problem: earlier.toPlainDateTime().equals(local) ? 'doubledTime' : 'skippedTime' };
}

// A Temporal value is stored as the arguments of its constructor. Its string form would balance a duration's units
// (1500 milliseconds become 1.5 seconds), and would fail to parse after the rules of its time zone have changed.
import { registerClass, type StorableClass } from './registry.js';

type ConstructorArguments = readonly (string | number | bigint)[];

const DURATION_UNITS = ['years', 'months', 'weeks', 'days', 'hours', 'minutes', 'seconds'] as const;
const SUBSECOND_UNITS = ['milliseconds', 'microseconds', 'nanoseconds'] as const;

/** The ISO year, month and day. `PlainYearMonth` and `PlainMonthDay` expose theirs only in the string form. */
function getIsoDate(value: { toString(options: { calendarName: 'always' }): string }): [number, number, number] {
  const [, year, month, day] = /^([+-]?\d+)-(\d+)-(\d+)/.exec(value.toString({ calendarName: 'always' })) ?? [];
  return [Number(year), Number(month), Number(day)];
}

function getTimeFields(time: Temporal.PlainTime | Temporal.PlainDateTime): number[] {
  return [time.hour, time.minute, time.second, time.millisecond, time.microsecond, time.nanosecond];
}

function registerTemporalClass<T extends object>(base: StorableClass<T>, save: (value: T) => ConstructorArguments) {
  registerClass(base, {
    name: `js:Temporal.${base.name}`,
    save,
    revive: (constructorArguments, type) => Reflect.construct(base, constructorArguments, type),
  });
}

export function registerTemporalClasses(): void {
  registerTemporalClass(Temporal.Instant, (instant) => [instant.epochNanoseconds]);
  registerTemporalClass(Temporal.ZonedDateTime, (time) => [time.epochNanoseconds, time.timeZoneId, time.calendarId]);
  registerTemporalClass(Temporal.PlainDate, (date) => [...getIsoDate(date), date.calendarId]);
  registerTemporalClass(Temporal.PlainTime, getTimeFields);
  registerTemporalClass(Temporal.PlainDateTime, (dateTime) => [
    ...getIsoDate(dateTime),
    ...getTimeFields(dateTime),
    dateTime.calendarId,
  ]);
  registerTemporalClass(Temporal.PlainYearMonth, (yearMonth) => {
    const [year, month, referenceDay] = getIsoDate(yearMonth);
    return [year, month, yearMonth.calendarId, referenceDay];
  });
  registerTemporalClass(Temporal.PlainMonthDay, (monthDay) => {
    const [referenceYear, month, day] = getIsoDate(monthDay);
    return [month, day, monthDay.calendarId, referenceYear];
  });
  registerTemporalClass(Temporal.Duration, (duration) =>
    [...DURATION_UNITS, ...SUBSECOND_UNITS].map((unit) => duration[unit]),
  );
}

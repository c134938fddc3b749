import {
  addBusinessDays,
  addMonths,
  Calendar,
  CalendarDate,
  countWeekday,
  countWorkingDays,
  fromIsoWeek,
  isoWeek,
  isoWeeksInYear,
  isWorkingDay,
  lastWeekday,
  MONDAY,
  nthWeekday,
  THURSDAY,
  weekdayDates,
  workingDays,
} from 'albatross-ts/calendar';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

const between = (min, max) => fc.integer({ min, max });
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 5, numRuns: 500 });

test('weekdays of a month are those in its column of the grid', async () => {
  await check(between(1, 9999), between(1, 12), between(0, 6), (year, month, weekday) => {
    const days = new Calendar()
      .monthDaysCalendar(year, month)
      .map((week) => week[weekday])
      .filter(Boolean);
    expect(countWeekday(year, month, weekday)).toBe(days.length);
    expect(weekdayDates(year, month, weekday).map(({ day }) => day)).toEqual(days);
    expect(lastWeekday(year, month, weekday).day).toBe(days.at(-1));
    expect([1, 5, 6, -2, -5].map((n) => nthWeekday(year, month, weekday, n)?.day)).toEqual(
      [0, 4, 5, -2, -5].map((index) => days.at(index)),
    );
  });
});

test('well-known dates', () => {
  expect(String(nthWeekday(2026, 11, THURSDAY, 4))).toBe('2026-11-26');
  expect(String(lastWeekday(2026, 5, MONDAY))).toBe('2026-05-25');
  expect(isoWeek('2027-01-03')).toEqual({ year: 2026, week: 53 });
  expect(workingDays(2026, 7)).toHaveLength(23);
  expect(workingDays(2026, 7, { holidays: new Set(['2026-07-03', '2026-07-04']) })).toHaveLength(22);
  expect([addMonths(2026, 1, -1), addMonths(2026, 12, 13)]).toEqual([
    [2025, 12],
    [2028, 1],
  ]);
});

test('28 December is in the last ISO week', async () => {
  await check(between(1, 9999), (year) => isoWeek({ year, month: 12, day: 28 }).week === isoWeeksInYear(year));
});

test('working-day arithmetic equals stepping through the days', async () => {
  const nearby = between(-40, 40).map((days) => new CalendarDate(2026, 1, 1).addDays(days));
  const rules = fc.record({
    weekend: fc.uniqueArray(between(0, 6), { maxLength: 6 }),
    holidays: fc.array(nearby.map(String), { maxLength: 60, size: 'max' }),
  });
  await check(nearby, between(-30, 30), rules, (start, count, options) => {
    const worked = (date) => !options.weekend.includes(date.weekday) && !options.holidays.includes(String(date));
    let end = start;
    for (let left = Math.abs(count); left > 0; left -= Number(worked(end))) end = end.addDays(Math.sign(count));
    expect(addBusinessDays(start, count, options)).toEqual(end);
    expect(isWorkingDay(start, options)).toBe(worked(start));
    expect(countWorkingDays(start, end, options)).toBe(count + (worked(start) ? Math.sign(count) || 1 : 0));
  });
});

test('the whole range of dates can be spanned', () => {
  expect(countWorkingDays('0001-01-01', '9999-12-31')).toBe(2_608_615);
  expect(String(addBusinessDays('0001-01-01', 2_608_614))).toBe('9999-12-31');
});

test('a day can be given in several ways', () => {
  for (const day of ['2026-04-03', ' 2026-04-03\r', new Date(2026, 3, 3, 23, 59), { year: 2026, month: 4, day: 3 }]) {
    expect(new CalendarDate(2026, 4, 3).equals(day)).toBe(true);
  }
});

test.each([
  [() => nthWeekday(2026, 1, 0, 0), 'bad position 0'],
  [() => countWeekday(2026, 1, 7), 'bad weekday number 7'],
  [() => fromIsoWeek(2025, 53), 'bad week 53 for 2025; must be 1-52'],
  [() => isoWeek('03/04/2026'), 'bad date "03/04/2026"; must be text such as "2026-04-03"'],
  [() => isoWeek(new Date(Number.NaN)), 'bad date Invalid Date'],
  [() => isoWeek(null), 'bad date null'],
  [() => isoWeek('2026-02-30'), 'day 30 is out of range'],
  [() => addBusinessDays('2026-01-01', 1.5), 'bad number of days 1.5'],
  [() => addBusinessDays('9999-12-31', 1), 'year 10000 is out of range'],
  [() => addBusinessDays('2026-01-01', 1, { weekend: [0, 1, 2, 3, 4, 5, 6] }), 'must leave at least one day'],
  [() => addBusinessDays('2026-01-01', 1, { holidays: '2026-01-02' }), 'bad holidays "2026-01-02"; must be a list'],
  [() => addBusinessDays('2026-01-01', 1, ['2026-01-02']), 'must be an object such as { holidays }'],
])('bad input %# is named', (call, message) => {
  expect(call).toThrow(message);
});

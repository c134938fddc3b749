import { readFileSync } from 'node:fs';
import { decodeState, encodeState, registerClass } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

const copyValue = (value) => decodeState(encodeState(value));
const DURATION_UNITS = 'years months weeks days hours minutes seconds milliseconds microseconds nanoseconds'.split(' ');

/** Deep equality sees no properties in a Temporal value, so values are compared through this description. */
function describeValue(value) {
  const isDuration = value instanceof Temporal.Duration;
  const content = isDuration ? DURATION_UNITS.map((unit) => value[unit]) : value.toString({ calendarName: 'always' });
  return `${value.constructor.name} ${content}`;
}

test('stored Temporal values open', () => {
  const { state } = JSON.parse(readFileSync('test/fixtures/session/temporal-1.json', 'utf8'));
  expect(decodeState(state).map(describeValue)).toEqual([
    'Instant 1969-12-31T23:59:59.999999999Z',
    'ZonedDateTime 2026-10-25T02:30:00.000000001+01:00[Europe/Berlin][u-ca=japanese]',
    'PlainDate 2026-04-03[u-ca=buddhist]',
    'PlainTime 01:02:03.004005006',
    'PlainDateTime -000044-03-15T11:00:00.000000007[u-ca=iso8601]',
    'PlainYearMonth 2024-02-10[u-ca=hebrew]',
    'PlainMonthDay 1972-02-29[u-ca=iso8601]',
    'Duration 1,2,3,4,5,6,7,1500,9,10',
  ]);
});

test('every Temporal type keeps its calendar, time zone and nanoseconds', async () => {
  const zonedDateTimes = fc
    .tuple(
      fc.bigInt({ min: -(10n ** 19n), max: 10n ** 19n }),
      fc.constantFrom('UTC', '-03:30', ...Intl.supportedValuesOf('timeZone')),
      fc.constantFrom('iso8601', 'gregory', 'buddhist', 'japanese', 'hebrew', 'persian', 'coptic', 'islamic-civil'),
    )
    .map((constructorArguments) => new Temporal.ZonedDateTime(...constructorArguments));
  const durations = fc
    .tuple(fc.array(fc.nat(1e6), { maxLength: 10 }), fc.boolean())
    .map(([fields, isNegative]) => new Temporal.Duration(...fields.map((field) => (isNegative ? -field : field))));
  const property = fc.property(zonedDateTimes, durations, (zoned, duration) => {
    const date = zoned.toPlainDate();
    const values = [zoned, zoned.toInstant(), zoned.toPlainDateTime(), zoned.toPlainTime(), duration];
    values.push(date, date.toPlainYearMonth(), date.toPlainMonthDay());
    const copies = copyValue(values);
    expect(copies.map(describeValue)).toEqual(values.map(describeValue));
    expect(copies[0].epochNanoseconds).toBe(zoned.epochNanoseconds);
    expect(encodeState(copies)).toBe(encodeState(values));
  });
  await fc.assert(property, { seed: 26, numRuns: 300 });
});

test('values at the limits of their range are stored', () => {
  const values = [
    new Temporal.Instant(-(864n * 10n ** 19n)),
    new Temporal.PlainDate(275_760, 9, 13),
    new Temporal.PlainYearMonth(-271_821, 4),
    new Temporal.PlainYearMonth(2020, 3, 'iso8601', 15),
    Temporal.Duration.from({ nanoseconds: 2 ** 80 }),
  ];
  expect(copyValue(values).map(describeValue)).toEqual(values.map(describeValue));
});

test('a registered subclass and shared references are kept', () => {
  class DueDate extends Temporal.PlainDate {}
  registerClass(DueDate);
  const dueDate = new DueDate(2026, 4, 3);
  const [first, second] = copyValue([dueDate, dueDate]);
  expect(describeValue(first)).toBe('DueDate 2026-04-03[u-ca=iso8601]');
  expect(second).toBe(first);
});

import { runInNewContext } from 'node:vm';
import { CalendarDate, countWorkingDays, isoWeek, localeNames } from 'albatross-ts/calendar';
import * as fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { render } from '../support/templates.js';
import { cases, outcome, written } from './evaluate.js';

const { Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime } =
  Temporal;
const before = 'import copy, json, time as clock; from datetime import date, datetime, time, timedelta, timezone';

beforeEach(() => void vi.stubEnv('TZ', 'Europe/Berlin'));
afterEach(() => void vi.unstubAllEnvs());

describe.each([
  [PlainDate, '2026-04-03', '2026-10-01'],
  [PlainDate, '-000044-03-15', '+012026-10-01'],
  [PlainDate, '2026-04-03[u-ca=buddhist]', '2026-04-04'],
  [PlainTime, '09:30:00', '09:30:00.000000001'],
  [PlainDateTime, '2026-04-03T09:30:00', '2026-04-03T09:30:00.000000001'],
  [Instant, '2026-10-25T00:30:00Z', '2026-10-25T01:30:00Z'],
  [ZonedDateTime, '2026-04-03T09:30:00+09:00[Asia/Tokyo]', '2026-04-03T08:30:00+02:00[Europe/Berlin]'],
  [PlainYearMonth, '2025-12', '2026-01'],
  [PlainMonthDay, '02-29', '03-01'],
  [Duration, 'PT90M', 'P1W'],
  [Duration, '-PT0.000000001S', 'PT0S'],
  [Duration, 'P11M', 'P1Y'],
])('%o %s and %s', (Type, lowText, highText) => {
  const [low, same, high] = [lowText, lowText, highText].map((text) => Type.from(text));
  const data = { low, same, high, hostMap: new Map([[low, 1]]), hostSet: new Set([low]) };

  test.each([{}, { python2: true }, { exact: true }])('are compared by value under %o', (options) => {
    const expressions = [
      'low == same and low != high and low != 1 and low != None',
      'low < high and high > low and low <= same and low >= same and not low < same',
      'sorted([high, low])[0] is low and max(low, high) is high and min([high, low]) is low',
      'same in [low] and same in hostSet and hostMap[same] == 1 and high not in hostMap',
      'len({low, same, high}) == 2 and {(low, 1): 2}[same, 1] == 2',
      'copy.copy(low) == low and copy.deepcopy([low]) == [low]',
    ];
    for (const expression of expressions)
      expect(written(expression, data, { before, ...options }), expression).toBe('True');
  });

  test('print as their ISO text', () => {
    expect(written("'%s %s %s' % (low, format(low), json.dumps(low))", data, { before })).toBe(
      `${lowText} ${lowText} "${lowText}"`,
    );
  });
});

describe('Temporal values act as those of datetime', () => {
  const data = {
    day: PlainDate.from('2026-04-03'),
    buddhist: PlainDate.from('2026-04-03').withCalendar('buddhist'),
    hour: PlainTime.from('09:30:01.002003'),
    wall: PlainDateTime.from('2026-04-03T09:30'),
    instant: Instant.from('2026-04-03T07:30Z'),
    zoned: ZonedDateTime.from('2026-03-07T12:00[America/New_York]'),
    legacy: new Date('2026-04-03T07:30Z'),
    yearMonth: PlainYearMonth.from('2026-12'),
    monthDay: PlainMonthDay.from('02-29'),
    span: Duration.from('PT90M'),
    month: Duration.from('P1M'),
  };
  test.each(cases`
    day, hour, wall, span → (datetime.date(2026, 4, 3), datetime.time(9, 30, 1, 2003), datetime.datetime(2026, 4, 3, 9, 30), datetime.timedelta(seconds=5400))
    yearMonth, month → (Temporal.PlainYearMonth('2026-12'), Temporal.Duration('P1M'))
    day.strftime('%a %d %b'), f'{buddhist:%Y}', day.weekday(), day.dayOfWeek → ('Fri 03 Apr', '2026', 4, 5)
    f'{instant:%H:%M %Z}', f'{zoned:%H:%M %Z %z}' → ('09:30 CEST', '12:00 EST -0500')
    f'{yearMonth:%B %Y}', monthDay.strftime('%d %b') → ('December 2026', '29 Feb')
    tuple(day.isocalendar()), day.replace(day=1) → ((2026, 14, 5), datetime.date(2026, 4, 1))
    day == buddhist == date(2026, 4, 3) == wall.date(), date(2026, 4, 3) in {day} → (True, True)
    instant == legacy == wall, legacy <= instant, zoned < legacy, legacy - instant → (True, True, True, datetime.timedelta(0))
    isinstance(day, date), isinstance(day, datetime), isinstance(zoned, datetime) → (True, False, True)
    str(day + timedelta(days=30)), str(month + day), str(day - month), str(yearMonth + month) → ('2026-05-03', '2026-05-03', '2026-03-03', '2027-01')
    day - timedelta(hours=1) == date(2026, 4, 3) - timedelta(hours=1) → True
    str(zoned + timedelta(days=1)) → '2026-03-08T12:00:00-04:00[America/New_York]'
    str(instant - timedelta(hours=1)), str(instant + month), str(hour + span) → ('2026-04-03T06:30:00Z', '2026-05-03T07:30:00Z', '11:00:01.002003')
    (day - date(2026, 1, 1)).days, (date(2026, 4, 4) - day).days, (legacy + span).hour → (92, 1, 11)
    span.total_seconds(), span * 2 == timedelta(hours=3), bool(span - span), bool(span.subtract(span)) → (5400.0, True, False, False)
    datetime.combine(day, hour) → datetime.datetime(2026, 4, 3, 9, 30, 1, 2003)
    clock.strftime('%F', buddhist), clock.gmtime(instant)[3], clock.localtime(wall)[3] → ('2026-04-03', 7, 9)
    day.add(days=1).day → 4
    month < span → raises TypeError: '<' not supported between instances of 'Duration' and 'datetime.timedelta'
    day < wall → raises TypeError: can't compare datetime.datetime to datetime.date
  `)('%s', (expression, expected) => expect(outcome(expression, data, { before })).toBe(expected));

  test('in tags, scripts and Cheetah', () => {
    expect(render('<al-value expr="buddhist" date="%d.%m.%Y"><script>f(<al-value expr="day">)</script>', data)).toBe(
      '03.04.2026<script>f("2026-04-03")</script>',
    );
    expect(render('$day $day.isoformat $wall.weekday', data, { syntax: 'cheetah' })).toBe('2026-04-03 2026-04-03 4');
  });

  test("exact gives Python's attributes", () => {
    expect(written("buddhist.year, hour.microsecond, hasattr(day, 'dayOfWeek')", data, { exact: true })).toBe(
      '(2026, 2003, False)',
    );
  });

  test('values of another realm', () => {
    const foreign = runInNewContext("Temporal.PlainTime.from('09:30')");
    expect(written("foreign < hour, foreign.strftime('%I')", { ...data, foreign })).toBe("(True, '09')");
  });

  test('a change of the time zone or of a Date is seen', () => {
    const values = { instant: data.instant, legacy: new Date(data.legacy) };
    expect(written('instant.hour, legacy.hour', values)).toBe('(9, 9)');
    vi.stubEnv('TZ', 'JST-9');
    expect(written('instant.hour, legacy.hour', values)).toBe('(16, 16)');
    values.legacy.setHours(1);
    expect(written('legacy.hour', values)).toBe('1');
  });

  test.each(['Europe/Berlin', 'America/Sao_Paulo', 'Australia/Lord_Howe', 'Pacific/Apia'])(
    'local time agrees with Date around the transitions of %s',
    (zone) => {
      vi.stubEnv('TZ', zone);
      const dates = [];
      const start = ZonedDateTime.from(`1890-01-01T00:00[${zone}]`).getTimeZoneTransition('next');
      for (let time = start; time && time.year < 2045; time = time.getTimeZoneTransition('next'))
        dates.push(
          ...[-86_400, -1, 0, 1799, 86_400].map((seconds) => new Date(time.epochMilliseconds + seconds * 1000)),
        );
      expect(written("' '.join('%d,%d,%d' % (d.hour, d.minute, d.timestamp()) for d in dates)", { dates })).toBe(
        dates.map((date) => [date.getHours(), date.getMinutes(), date.getTime() / 1000]).join(' '),
      );
    },
  );

  test('Dates in the repeated hour are compared as instants', () => {
    const [first, later, second] = ['00:30', '01:10', '01:30'].map((time) => new Date(`2026-10-25T${time}Z`));
    expect(written('first < later < second, first == second, len({first, second})', { first, later, second })).toBe(
      '(True, False, 2)',
    );
  });

  test('sorting agrees with Temporal.Instant.compare', async () => {
    const instants = fc.array(fc.bigInt({ min: -(10n ** 18n), max: 10n ** 19n }).map((time) => new Instant(time)));
    await fc.assert(
      fc.property(instants, (values) => {
        expect(written("','.join(map(str, sorted(values)))", { values })).toBe(values.toSorted(Instant.compare).join());
      }),
      { seed: 3, numRuns: 25 },
    );
  });
});

describe('the calendar library', () => {
  test.each(['buddhist', 'hebrew', 'japanese', 'persian'])('converts the %s calendar', (calendar) => {
    const date = PlainDate.from('2026-04-03').withCalendar(calendar);
    for (const value of [date, date.toPlainDateTime('23:00'), date.toZonedDateTime('Asia/Tokyo')])
      expect(String(CalendarDate.from(value))).toBe('2026-04-03');
    expect(isoWeek(date)).toEqual({ year: 2026, week: 14 });
    expect(countWorkingDays('2026-04-01', date, { holidays: [date] })).toBe(2);
  });

  test('reads an Instant by the local clock, and rejects a value that is no day', () => {
    expect(String(CalendarDate.from(Instant.from('2026-04-02T22:30Z')))).toBe('2026-04-03');
    expect(() => CalendarDate.from(PlainYearMonth.from('2026-04'))).toThrow('bad date');
  });

  test('reads the names of a locale in which formatToParts aborts the process', () => {
    expect(localeNames('gd').standaloneMonthName[1]).toMatch(/Faoilleach/);
  });
});

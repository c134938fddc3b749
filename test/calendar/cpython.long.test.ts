import { createHash } from 'node:crypto';
import * as calendar from 'albatross-ts/calendar';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { python, queryPython } from './python.js';

const { Calendar, CalendarDate, HTMLCalendar, TextCalendar } = calendar;
const plain = (value) => JSON.parse(JSON.stringify(value));
const between = (min, max) => fc.integer({ min, max });
const sample = (numRuns, ...parts) => fc.sample(fc.tuple(...parts), { numRuns, seed: 5 });
const anyYear = fc.oneof(between(-3, 101), between(9997, 10_002), between(-1e9, 1e9));

describe.skipIf(!python)('agrees with CPython on', () => {
  test.each([0, 1, 2, 3, 4, 5, 6])('every month of a 400-year cycle, with weeks starting on day %i', (first) => {
    const expected = queryPython(
      `text, html = calendar.TextCalendar(given), calendar.HTMLCalendar(given)
def digest(y, m):
    days = json.dumps(list(text.itermonthdays4(y, m)), separators=(',', ':'))
    return hashlib.sha1((text.formatmonth(y, m) + html.formatmonth(y, m) + days).encode()).hexdigest()
result = {f'{y}-{m}': digest(y, m) for y in range(1800, 2200) for m in range(1, 13)}`,
      first,
    );
    const [text, html] = [new TextCalendar(first), new HTMLCalendar(first)];
    const actual = {};
    for (let year = 1800; year < 2200; year++) {
      for (let month = 1; month <= 12; month++) {
        const days = JSON.stringify([...text.iterMonthDays4(year, month)]);
        const all = text.formatMonth(year, month) + html.formatMonth(year, month) + days;
        actual[`${year}-${month}`] = createHash('sha1').update(all).digest('hex');
      }
    }
    expect(actual).toEqual(expected);
  });

  const methods = [
    [Calendar, 'iterWeekdays'],
    [Calendar, 'iterMonthDates', between(2, 9998), between(1, 12)],
    [Calendar, 'iterMonthDays', anyYear, between(1, 12)],
    [Calendar, 'iterMonthDays2', anyYear, between(1, 12)],
    [Calendar, 'iterMonthDays3', anyYear, between(1, 12)],
    [Calendar, 'iterMonthDays4', anyYear, between(1, 12)],
    [Calendar, 'monthDatesCalendar', between(2, 120), between(1, 12)],
    [Calendar, 'monthDays2Calendar', anyYear, between(1, 12)],
    [Calendar, 'monthDaysCalendar', anyYear, between(1, 12)],
    [Calendar, 'yearDatesCalendar', between(2, 9998), between(1, 14)],
    [Calendar, 'yearDays2Calendar', anyYear, between(1, 14)],
    [Calendar, 'yearDaysCalendar', anyYear, between(1, 14)],
    [TextCalendar, 'formatDay', between(0, 31), between(0, 6), between(-1, 9)],
    [TextCalendar, 'formatWeekHeader', between(-4, 12)],
    [TextCalendar, 'formatMonthName', anyYear, between(1, 12), between(0, 40), fc.boolean()],
    [TextCalendar, 'formatMonth', anyYear, between(1, 12), between(-1, 12), between(-1, 3)],
    [TextCalendar, 'formatYear', anyYear, between(-1, 12), between(-1, 3), between(-1, 9), between(1, 14)],
    [HTMLCalendar, 'formatMonth', anyYear, between(1, 12), fc.boolean()],
    [HTMLCalendar, 'formatYear', anyYear, between(-1, 14)],
  ];

  test.each(methods.map(([kind, method, ...parts]) => [kind.name, method, kind, parts]))(
    '%s.%s',
    async (className, method, kind, parts) => {
      const calls = await sample(60, between(-8, 15), ...parts);
      const expected = queryPython(
        `answers = [calendar.${className}(first).${method.toLowerCase()}(*rest) for first, *rest in given]
result = [each if isinstance(each, str) else list(each) for each in answers]`,
        calls,
      );
      const answers = calls.map(([first, ...rest]) => new kind(first)[method](...rest));
      expect(plain(answers.map((each) => (typeof each === 'string' ? each : [...each])))).toEqual(expected);
    },
  );

  test.each([
    ['isLeap', anyYear],
    ['leapDays', anyYear, anyYear],
    ['weekday', anyYear, between(1, 12), between(1, 28)],
    ['monthRange', anyYear, between(1, 12)],
    ['monthCalendar', anyYear, between(1, 12)],
    ['month', anyYear, between(1, 12)],
    ['calendar', anyYear],
    ['weekHeader', between(0, 12)],
    ['week', fc.array(fc.tuple(between(0, 31), between(0, 6))), between(0, 5)],
    ['formatString', fc.array(fc.string()), between(0, 12), between(-1, 4)],
    ['timegm', fc.tuple(between(1, 9999), between(1, 12), ...Array(5).fill(between(-99, 99)))],
  ])('%s', async (name, ...parts) => {
    const calls = await sample(100, ...parts);
    const expected = queryPython(`result = [calendar.${name.toLowerCase()}(*call) for call in given]`, calls);
    expect(calls.map((call) => Reflect.get(calendar, name)(...call))).toEqual(expected);
  });

  test('names and constants', () => {
    const { dayName, dayAbbr, monthName, monthAbbr, mdays, EPOCH, Day } = calendar;
    expect([dayName, dayAbbr, monthName, monthAbbr, mdays, EPOCH, Day]).toEqual(
      queryPython(`c = calendar
result = [*map(list, (c.day_name, c.day_abbr, c.month_name, c.month_abbr, c.mdays)), c.EPOCH,
    {name.upper(): getattr(c, name.upper()) for name in c.day_name}]`),
    );
  });

  test.each(['utf-8', 'utf-8-sig', 'ascii', 'latin-1', 'cp1252', 'utf-16', 'shift_jis'])(
    'a page in %s with its own classes',
    (encoding) => {
      const html = Object.assign(new HTMLCalendar(6), {
        cssClasses: [...'abcdefg'],
        cssClassesWeekdayHead: [...'hijklmn'],
        cssClassNoDay: 'vidé',
        cssClassMonthHead: '月',
        cssClassMonth: 'm €',
        cssClassYearHead: 'yh',
        cssClassYear: 'y',
      });
      const expected = queryPython(
        `class Styled(calendar.HTMLCalendar):
    cssclasses, cssclasses_weekday_head, cssclass_noday = 'abcdefg', 'hijklmn', 'vid\\xe9'
    cssclass_month_head, cssclass_month, cssclass_year_head, cssclass_year = '\\u6708', 'm \\u20ac', 'yh', 'y'
result = [Styled(6).formatyearpage(2026, 4, css, given).hex() for css in (None, 'a.css')]`,
        encoding,
      );
      expect([null, 'a.css'].map((css) => html.formatYearPage(2026, 4, css, encoding).toString('hex'))).toEqual(
        expected,
      );
    },
  );

  test('ordinals and ISO weeks, around every New Year and on scattered days', () => {
    const expected = queryPython(`last = datetime.date.max.toordinal()
days = [datetime.date(y, 1, 1).toordinal() + n for y in range(2, 403) for n in range(-4, 5)] + [*range(1, last, 997), last]
result = [[n, d, d.weekday(), *d.isocalendar()[:2]] for n in days for d in [datetime.date.fromordinal(n)]]`);
    const actual = expected.map(([ordinal]) => {
      const date = CalendarDate.fromOrdinal(ordinal);
      const { year, week } = calendar.isoWeek(date);
      return [calendar.fromIsoWeek(year, week, date.weekday).ordinal, String(date), date.weekday, year, week];
    });
    expect(actual).toEqual(expected);
  });
});

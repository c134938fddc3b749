import { compile } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { python, queryPython } from './python.js';

const template = (statements, expression) =>
  compile(`<al-exec expr="${statements}"><al-value expr="${expression}" noescape>`);

/** Statements, and an expression whose `repr`, or whose exception's class, must be Python's. */
const CASES = [
  'calendar.month(2026, 4, w=3, l=2)',
  'calendar.calendar(theyear=2026, c=3, m=4)',
  'calendar.monthcalendar(2026, True)',
  'tuple(int(n) for n in calendar.monthrange(year=2026, month=2)), type(calendar.monthrange(1, 1))',
  'calendar.isleap(2000), calendar.leapdays(y1=1900, y2=2000), int(calendar.weekday(0, 2, 29))',
  'calendar.week([(0, 0), (1, 1)], 3), calendar.weekheader(width=3), calendar.formatstring(c for c in "ab")',
  'calendar.timegm((2026, 1, 1, 0, 0, 1.0)), calendar.timegm(datetime.date(2026, 4, 3).timetuple())',
  'calendar.month_name[1:3], list(calendar.day_abbr), calendar.day_name[-1], len(calendar.month_abbr), calendar.mdays',
  'int(calendar.SUNDAY), calendar.EPOCH, calendar.firstweekday()',
  'list(calendar.Calendar(firstweekday=6).itermonthdates(2026, 2))',
  'next(calendar.Calendar().itermonthdates(9999, 12)) + datetime.timedelta(1)',
  '[list(m(2026, 2)) for c in [calendar.Calendar(3)] for m in (c.itermonthdays2, c.itermonthdays3, c.itermonthdays4)]',
  'calendar.Calendar().yeardatescalendar(2026, width=5), calendar.Calendar().yeardays2calendar(2026)',
  'calendar.Calendar().monthdatescalendar(2026, 2)[0][0].strftime("%A")',
  'calendar.TextCalendar().formatmonthname(2026, 1, 11, withyear=[])',
  'calendar.HTMLCalendar().formatmonth(2026, 1, withyear=False).replace("<td ", "<td x ") + "<hr>"',
  'calendar.HTMLCalendar().formatyearpage(2026, css=None, encoding="ascii")',
  'calendar.HTMLCalendar().formatyearpage(2026).decode()[:400], calendar.HTMLCalendar.cssclasses',
  'calendar.LocaleTextCalendar(6, locale="C").formatmonth(2026, 1), calendar.LocaleHTMLCalendar(locale="C").locale',
  '[isinstance(calendar.HTMLCalendar(), k) for k in (calendar.Calendar, calendar.TextCalendar, calendar.HTMLCalendar)]',
  'issubclass(calendar.LocaleTextCalendar, calendar.Calendar), issubclass(calendar.IllegalMonthError, ValueError)',
  ['c = calendar.Calendar(); c.firstweekday = 9', 'c.getfirstweekday(), c.setfirstweekday(1), list(c.iterweekdays())'],
  ['c = calendar.HTMLCalendar(); c.cssclasses = list("abcdefg"); c.cssclass_noday = "x"', 'c.formatmonth(2026, 1)'],
  'calendar.monthrange(2026, 13)',
  'calendar.setfirstweekday(7)',
  'calendar.weekday(2026, 2, 30)',
  'calendar.monthrange(2026, 1.0)',
  'calendar.month("2026", 1)',
  'calendar.month(2026)',
  'calendar.month_name[13]',
  'list(calendar.Calendar().itermonthdates(9999, 12))',
  'calendar.HTMLCalendar().formatyearpage(2026, encoding="morse")',
].map((each) => (Array.isArray(each) ? each : ['pass', each]).map((code) => code.replaceAll('"', "'")));

describe.skipIf(!python)('import calendar', () => {
  test("gives Python's answers and exceptions", () => {
    const expected = queryPython(
      `result = []
for statements, expression in given:
    exec(statements)
    try: result.append([expression, repr(eval(expression))])
    except Exception as error: result.append([expression, type(error).__name__])`,
      CASES,
    );
    const actual = CASES.map(([statements, expression]) => {
      try {
        return [expression, template(`import calendar, datetime; ${statements}`, `repr((${expression}))`).render()];
      } catch (error) {
        return [expression, error.cause?.name ?? error.message];
      }
    });
    expect(actual).toEqual(expected);
  });
});

test('one template cannot change the module for another', () => {
  const changes = 'from calendar import setfirstweekday, weekheader, day_abbr; setfirstweekday(6); day_abbr.pop()';
  expect(template(changes, 'weekheader(1)').render()).toBe('S M T W T F S');
  expect(template('import calendar', 'calendar.weekheader(1) + calendar.day_abbr[-1]').render()).toBe(
    'M T W T F S SSun',
  );
});

test('a locale is a name or a pair', () => {
  const heading = (locale) =>
    template('import calendar', `calendar.LocaleTextCalendar(0, ${locale}).formatmonthname(1, 3, 0)`).render();
  expect([heading("'de_DE'"), heading("('fr_FR', 'UTF-8')")]).toEqual(['März 1', 'mars 1']);
  expect(() => heading("'xx'")).toThrow('unknown locale "xx"');
});

test('Cheetah imports it too', () => {
  const source =
    '#import calendar\n$calendar.month_name[2] $calendar.TextCalendar(6).formatweekheader(1) $calendar.firstweekday';
  expect(compile(source, { syntax: 'cheetah' }).render()).toBe('February S M T W T F S 0');
});

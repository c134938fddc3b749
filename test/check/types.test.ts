import { test } from 'vitest';
import { CLASSES, EXPRESSIONS, PAGES } from './projects.js';
import { expectFaults } from './support.js';

test('expressions, tags and directives are checked against the types at the call site', () => {
  expectFaults(EXPRESSIONS);
});

test('pages of createApp have their names, inputs, buttons and links checked', () => {
  expectFaults(PAGES);
});

test('the application classes and @data comments give types, whatever else is broken', () => {
  expectFaults(CLASSES);
});

test('Temporal values are typed in expressions, calls and controls', () => {
  const value = (expression) => `<al-value expr="${expression}">\n`;
  const input = (type, name) => `<al-input type="${type}" name="${name}">\n`;
  expectFaults({
    'app.ts': `import { createApp } from 'albatross-ts';
interface Duration { label: string }
declare const state: {
  day: Temporal.PlainDate; days: Temporal.PlainDate[]; due: Temporal.PlainDate | null; clock: Temporal.PlainTime;
  local: Temporal.PlainDateTime; instant: Temporal.Instant; zoned: Temporal.ZonedDateTime; span: Temporal.Duration;
  period: Temporal.PlainYearMonth; birthday: Temporal.PlainMonthDay; when: Date; own: Duration;
};
const globals = { weekOf: (day: Temporal.PlainDate) => day.dayOfWeek };
const app = createApp({ templatePath: 'templates', secret: '', globals });
app.page('/valid', { template: 'valid.html', state: () => state });
app.page('/expressions', { template: 'expressions.html', state: () => state });
app.page('/controls', { template: 'controls.html', state: () => state });`,
    'templates/valid.html': [
      value("day < day, instant < zoned, when < instant, sorted(days)[0].year, max(days).strftime('%x').upper()"),
      value("f'{day:%d %B} {clock:%H}', period.strftime('%B'), day.weekday() + day.day_of_week, own.label"),
      value('(day + span).isoformat(), (day - day).days, span.total_seconds(), (period + span).year, birthday.day'),
      value("day.add({'days': 1}).year, day.add(days=1).month, day.until(day).days, weekOf(day + span)"),
      value("span.hours if span else span.sign, due.year if due else '', zoned.toPlainDate().weekday()"),
      '<al-form>',
      ...['day', 'due', 'local', 'instant', 'zoned', 'when'].map((name) => input('date', name)),
      ...['clock', 'local', 'zoned'].map((name) => input('time', name)),
      ...['span', 'birthday', 'day'].map((name) => input('text', name)),
      input('month', 'period'),
      '<al-select name="day" optionexpr="days"/></al-form>',
    ].join(''),
    'templates/expressions.html': [
      [
        'day.§yaer',
        'day.§hour',
        '(day + span).§yaer',
        '(day - day).§dayz',
        'day §< clock',
        'day §+ 1',
        'due §< day',
        '§len(day)',
        'weekOf(§when)',
      ]
        .map(value)
        .join(''),
      'PlainDate has no attribute "yaer"; did you mean "year"?',
      'PlainDate has no attribute "hour"',
      'PlainDate has no attribute "yaer"',
      'timedelta has no attribute "dayz"',
      '"<" cannot take PlainDate and PlainTime',
      '"+" cannot take PlainDate and number',
      '"due" may be None',
      'len() cannot take PlainDate',
      'weekOf() takes PlainDate as "day", not datetime',
    ],
    'templates/controls.html': [
      `<al-form>${input('time', '§day')}${input('date', '§clock')}${input('date', '§span')}${input('number', '§day')}
${input('text', '§when')}<al-select name="§when" optionexpr="days"/></al-form>`,
      'gives a time or text, which "day" cannot hold: it is PlainDate',
      'gives a date or text, which "clock" cannot hold: it is PlainTime',
      'which "span" cannot hold: it is Duration',
      'gives a number, which "day" cannot hold',
      'gives text, which "when" cannot hold',
      'a select gives PlainDate, which "when" cannot hold',
    ],
  });
});

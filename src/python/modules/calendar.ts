// Python's `calendar` for templates: the calendar library behind Python's names, keywords, tuples and exceptions.
import { Calendar, type DayAndWeekday } from '../../calendar/calendar.js';
import type { CalendarDate } from '../../calendar/calendar-date.js';
import { checkWeekday, IllegalMonthError, IllegalWeekdayError } from '../../calendar/checks.js';
import { formatString } from '../../calendar/columns.js';
import { Day, EPOCH, Month, mdays } from '../../calendar/constants.js';
import { isLeap, leapDays, monthRange, timegm, weekday } from '../../calendar/gregorian.js';
import { HTMLCalendar, LocaleHTMLCalendar } from '../../calendar/html-calendar.js';
import { ENGLISH } from '../../calendar/names.js';
import { LocaleTextCalendar, TextCalendar } from '../../calendar/text-calendar.js';
import { AlbatrossError } from '../../errors/classes.js';
import {
  asFloat,
  asIndex,
  asText,
  type Body,
  Bytes,
  defineException,
  defineType,
  type ExceptionClass,
  isFloat,
  isNone,
  LookupError,
  makeFloat,
  makeTuple,
  markNative,
  NATIVE,
  type NativeFunction,
  type NativeTable,
  native,
  PyIterator,
  type PyType,
  str,
  toArray,
  truthy,
  unpack,
  ValueError,
} from '../values/index.js';
import { PyDate } from './datetime/index.js';
import { IntEnum } from './int-enum.js';
import { PyModule } from './module.js';
import { RenderVariable } from './render-state.js';

type Bodies = Record<string, Body>;

interface Errors {
  readonly IllegalMonthError: ExceptionClass;
  readonly IllegalWeekdayError: ExceptionClass;
}

/** The object that a template holds. The library's calendar stays behind it, where only these functions reach it. */
const calendars = new WeakMap<object, Calendar>();

const cells = (week: unknown): DayAndWeekday[] =>
  toArray(week).map((cell) => unpack(cell, 2).map(asIndex) as DayAndWeekday);
const texts = (items: unknown): string[] => toArray(items).map(str);

/** The parameters that are not whole numbers. */
const CONVERSIONS: Readonly<Record<string, (value: unknown) => unknown>> = {
  withyear: truthy,
  theweek: cells,
  cols: texts,
  tuple: toArray,
  css: (url) => (isNone(url) ? null : str(url)),
  encoding: (name) => (isNone(name) ? undefined : asText(name, 'encoding')),
  // Python also takes a pair of language and encoding.
  locale: (name) => (isNone(name) ? undefined : asText(Array.isArray(name) ? (name[0] ?? 'C') : name, 'locale')),
};

function asPythonError(error: unknown, errors: Errors): unknown {
  if (!(error instanceof AlbatrossError)) return error;
  const { message, code } = error;
  if (error instanceof IllegalMonthError)
    return Object.assign(new errors.IllegalMonthError(message), { month: error.month });
  if (error instanceof IllegalWeekdayError)
    return Object.assign(new errors.IllegalWeekdayError(message), { weekday: error.weekday });
  if (code === 'bad-encoding') return new LookupError(message);
  return code === 'bad-argument' ? new ValueError(message) : error;
}

/** Native functions whose bodies get JavaScript values, and the library's calendar as `this`. */
function adapted(bodies: Bodies, errors: Errors): Record<string, NativeFunction> {
  const entries = Object.entries(bodies).map(([declaration, body]) => {
    const [name = '', ...parameters] = declaration.match(/\w+/g) ?? [];
    const conversions = parameters.map((parameter) => CONVERSIONS[parameter] ?? asIndex);
    function run(this: object, ...given: unknown[]): unknown {
      const values = conversions.map((convert, index) =>
        given[index] === undefined ? undefined : convert(given[index]),
      );
      try {
        return Reflect.apply(body, calendars.get(this), values) ?? null;
      } catch (error) {
        throw asPythonError(error, errors);
      }
    }
    return [name, native(declaration, run)];
  });
  return Object.fromEntries(entries);
}

const pyDate = ({ year, month, day }: CalendarDate): PyDate => new PyDate(year, month, day);

/** Converts what lies `depth` lists deep. */
function nested(items: unknown, depth: number, convert: (item: never) => unknown): unknown {
  return depth === 0
    ? convert(items as never)
    : Array.from(items as Iterable<unknown>, (item) => nested(item, depth - 1, convert));
}

type MethodName<Class> = { [Name in keyof Class]: Class[Name] extends Body ? Name : never }[keyof Class] & string;
/** A method of the library, Python's parameters for it, and what turns its result into Python's. */
type Method<Class> = readonly [name: MethodName<Class>, parameters: string, result?: (value: never) => unknown];

/** Python's name for each of these methods is ours in lower case. */
function forwarded<Class>(methods: readonly Method<Class>[]): Bodies {
  const entries = methods.map(([name, parameters, result]) => {
    function body(this: Class, ...values: unknown[]): unknown {
      const value: unknown = Reflect.apply(this[name] as Body, this, values);
      return result ? result(value as never) : value;
    }
    return [`${name.toLowerCase()}(${parameters})`, body];
  });
  return Object.fromEntries(entries);
}

const iterator =
  (convert: (item: never) => unknown = Number) =>
  (items: unknown) =>
    new PyIterator(nested(items, 1, convert) as unknown[]);

/** Makes each date when it is asked for, so that December 9999 fails only on passing its end, as in Python. */
function* datesOf(days: readonly (readonly [number, number, number])[]): Generator<PyDate> {
  for (const day of days) yield new PyDate(...day);
}

function iterMonthDates(this: Calendar, year: number, month: number): PyIterator {
  return new PyIterator(datesOf([...this.iterMonthDays3(year, month)]));
}

const GRID_METHODS: readonly Method<Calendar>[] = [
  ['getFirstWeekday', ''],
  ['setFirstWeekday', 'firstweekday'],
  ['iterWeekdays', '', iterator()],
  ['iterMonthDays', 'year, month', iterator()],
  ['iterMonthDays2', 'year, month', iterator(makeTuple)],
  ['iterMonthDays3', 'year, month', iterator(makeTuple)],
  ['iterMonthDays4', 'year, month', iterator(makeTuple)],
  ['monthDatesCalendar', 'year, month', (weeks) => nested(weeks, 2, pyDate)],
  ['monthDays2Calendar', 'year, month', (weeks) => nested(weeks, 2, makeTuple)],
  ['monthDaysCalendar', 'year, month'],
  ['yearDatesCalendar', 'year, width=', (rows) => nested(rows, 4, pyDate)],
  ['yearDays2Calendar', 'year, width=', (rows) => nested(rows, 4, makeTuple)],
  ['yearDaysCalendar', 'year, width='],
];

const TEXT_METHODS: readonly Method<TextCalendar>[] = [
  ['formatDay', 'day, weekday, width'],
  ['formatWeek', 'theweek, width'],
  ['formatWeekday', 'day, width'],
  ['formatWeekHeader', 'width'],
  ['formatMonthName', 'theyear, themonth, width, withyear='],
  ['formatMonth', 'theyear, themonth, w=, l='],
  ['formatYear', 'theyear, w=, l=, c=, m='],
  ['prWeek', 'theweek, width'],
  ['prMonth', 'theyear, themonth, w=, l='],
  ['prYear', 'theyear, w=, l=, c=, m='],
];

const HTML_METHODS: readonly Method<HTMLCalendar>[] = [
  ['formatDay', 'day, weekday'],
  ['formatWeek', 'theweek'],
  ['formatWeekday', 'day'],
  ['formatWeekHeader', ''],
  ['formatMonthName', 'theyear, themonth, withyear='],
  ['formatMonth', 'theyear, themonth, withyear='],
  ['formatYear', 'theyear, width='],
  ['formatYearPage', 'theyear, width=, css=, encoding=', (page: Buffer) => new Bytes(page)],
];

/** Python's name for an attribute, the library's, and what converts a value that is assigned to it. */
type Attribute = readonly [name: string, property: string, convert?: (value: unknown) => unknown];

const CSS_ATTRIBUTES: readonly Attribute[] = [
  ['cssclasses', 'cssClasses', texts],
  ['cssclasses_weekday_head', 'cssClassesWeekdayHead', texts],
  ['cssclass_noday', 'cssClassNoDay', str],
  ['cssclass_month_head', 'cssClassMonthHead', str],
  ['cssclass_month', 'cssClassMonth', str],
  ['cssclass_year_head', 'cssClassYearHead', str],
  ['cssclass_year', 'cssClassYear', str],
];

/** The module's functions that are methods of a `TextCalendar`. */
const SHARED_METHODS = {
  firstweekday: 'getfirstweekday',
  monthcalendar: 'monthdayscalendar',
  week: 'formatweek',
  weekheader: 'formatweekheader',
  month: 'formatmonth',
  calendar: 'formatyear',
  prweek: 'prweek',
  prmonth: 'prmonth',
  prcal: 'pryear',
};

interface CalendarClass {
  readonly type: PyType;
  readonly prototype: Record<string, NativeFunction>;
}

interface ClassParts {
  readonly name: string;
  readonly create: new (firstWeekday?: number, locale?: string) => Calendar;
  readonly base?: CalendarClass;
  readonly methods?: Bodies;
  readonly attributes?: readonly Attribute[];
  readonly classAttributes?: Readonly<Record<string, unknown>>;
}

function defineClass(
  { name, create, base, methods = {}, attributes = [], classAttributes }: ClassParts,
  errors: Errors,
): CalendarClass {
  const prototype = Object.assign(Object.create(base?.prototype ?? Object.prototype), adapted(methods, errors));
  for (const [attribute, property, convert] of attributes) {
    function get(this: object): unknown {
      return Reflect.get(calendars.get(this) as Calendar, property);
    }
    function set(this: object, value: unknown): void {
      Reflect.set(calendars.get(this) as Calendar, property, convert?.(value));
    }
    Object.defineProperty(prototype, attribute, convert ? { get, set } : { get });
  }
  function construct(firstWeekday?: number, locale?: string): object {
    const instance: object = Object.create(prototype);
    calendars.set(instance, new create(firstWeekday, locale));
    return instance;
  }
  const declaration = `${name}(firstweekday=${name.startsWith('Locale') ? ', locale=' : ''})`;
  const type = defineType(`calendar.${name}`, {
    instances: { prototype },
    construct: adapted({ [declaration]: construct }, errors)[name],
    base: base?.type,
    attributes: classAttributes,
  });
  return { type, prototype };
}

function defineClasses(errors: Errors) {
  const define = (parts: ClassParts): CalendarClass => defineClass(parts, errors);
  const locale: Attribute[] = [['locale', 'locale']];
  const grid = define({
    name: 'Calendar',
    create: Calendar,
    methods: { ...forwarded(GRID_METHODS), 'itermonthdates(year, month)': iterMonthDates },
    attributes: [['firstweekday', 'firstWeekday', asIndex]],
  });
  const text = define({ name: 'TextCalendar', create: TextCalendar, base: grid, methods: forwarded(TEXT_METHODS) });
  const html = define({
    name: 'HTMLCalendar',
    create: HTMLCalendar,
    base: grid,
    methods: forwarded(HTML_METHODS),
    attributes: CSS_ATTRIBUTES,
    // Each read gets a new value, so that a template cannot change a list for others.
    classAttributes: Object.defineProperties(
      {},
      Object.fromEntries(
        CSS_ATTRIBUTES.map(([name, property]) => [
          name,
          { enumerable: true, get: () => Reflect.get(new HTMLCalendar(), property) },
        ]),
      ),
    ),
  });
  return {
    Calendar: grid.type,
    TextCalendar: text.type,
    HTMLCalendar: html.type,
    LocaleTextCalendar: define({
      name: 'LocaleTextCalendar',
      create: LocaleTextCalendar,
      base: text,
      attributes: locale,
    }).type,
    LocaleHTMLCalendar: define({
      name: 'LocaleHTMLCalendar',
      create: LocaleHTMLCalendar,
      base: html,
      attributes: locale,
    }).type,
  };
}

/** A list that is copied whenever it is read, so that a template cannot change it for others. */
function copiedLists(lists: Readonly<Record<string, readonly unknown[]>>): object {
  const getters = Object.entries(lists).map(([name, list]) => [name, { enumerable: true, get: () => [...list] }]);
  return Object.defineProperties({}, Object.fromEntries(getters));
}

/** What `setfirstweekday` has set. */
const firstWeekday = new RenderVariable<number>();

export function calendarModule(): PyModule {
  const errors: Errors = {
    IllegalMonthError: defineException('IllegalMonthError', ValueError),
    IllegalWeekdayError: defineException('IllegalWeekdayError', ValueError),
  };
  const classes = defineClasses(errors);
  const sharedMethods = Object.entries(SHARED_METHODS).map(([name, methodName]) => {
    const method = (classes.TextCalendar() as NativeTable)[methodName] as NativeFunction;
    const run = (...args: unknown[]): unknown => method.apply(classes.TextCalendar(firstWeekday.get() ?? 0), args);
    return [name, markNative(name, run, method[NATIVE].arity)];
  });
  const functions: Bodies = {
    'isleap(year)': isLeap,
    'leapdays(y1, y2)': leapDays,
    'weekday(year, month, day)': weekday,
    'monthrange(year, month)': (year: number, month: number) => makeTuple(monthRange(year, month)),
    'setfirstweekday(firstweekday)': (day: number) => void firstWeekday.set(checkWeekday(day)),
    'formatstring(cols, colwidth=, spacing=)': formatString,
    'format(cols, colwidth=, spacing=)': (columns: string[], width?: number, spacing?: number) => {
      process.stdout.write(`${formatString(columns, width, spacing)}\n`);
    },
    'timegm(tuple)': (time: unknown[]) => {
      const fields = time.slice(0, 6);
      const seconds = timegm(fields.map(asFloat));
      return fields.some(isFloat) ? makeFloat(seconds) : seconds;
    },
  };
  return new PyModule(
    'calendar',
    {
      ...Day,
      ...Month,
      Day: new IntEnum('calendar', 'Day', Day),
      Month: new IntEnum('calendar', 'Month', Month),
      EPOCH,
      ...errors,
      error: ValueError,
      ...classes,
    },
    adapted(functions, errors),
    Object.fromEntries(sharedMethods),
    copiedLists({
      mdays,
      day_name: ENGLISH.dayName,
      day_abbr: ENGLISH.dayAbbr,
      month_name: ENGLISH.monthName,
      month_abbr: ENGLISH.monthAbbr,
      standalone_month_name: ENGLISH.standaloneMonthName,
      standalone_month_abbr: ENGLISH.standaloneMonthAbbr,
    }),
  );
}

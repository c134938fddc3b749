import { BoundedCache } from '../../../text/bounded-cache.js';
import {
  asFloat,
  asIndex,
  asText,
  call,
  compareText,
  Dict,
  defineException,
  Exception,
  isDict,
  isNone,
  isText,
  makeTuple,
  modulo,
  NOT_IMPLEMENTED,
  natives,
  str,
  Tuple,
  TYPES,
  toArray,
  truthy,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { RenderVariable } from '../render-state.js';
import { CHAR_MAX, calendarName, type Digits, type Money, moneyOf, numberDigits, tagOf } from './conventions.js';

const LocaleError = defineException('Error', Exception);

/** In the order of their numbers in the GNU C library. */
const CATEGORIES = ['LC_CTYPE', 'LC_NUMERIC', 'LC_TIME', 'LC_COLLATE', 'LC_MONETARY', 'LC_MESSAGES'] as const;
const LC_ALL = CATEGORIES.length;

type Category = (typeof CATEGORIES)[number];

const fromEnvironment = (category: string): string =>
  process.env.LC_ALL || process.env[category] || process.env.LANG || 'C';

function namePair(name: string): Tuple {
  const [language = '', encoding] = name.replace(/@.*/s, '').split('.');
  const isUtf8 = encoding === undefined || /^utf-?8$/i.test(encoding);
  return makeTuple(name === 'C' || name === 'POSIX' ? [null, null] : [language, isUtf8 ? 'UTF-8' : encoding]);
}

type LocaleNames = ReadonlyMap<Category, string>;

const DEFAULT_NAMES: LocaleNames = new Map(CATEGORIES.map((category) => [category, 'C']));
const currentNames = new RenderVariable<LocaleNames>();
const MAX_CACHED_ANSWER_COUNT = 1000;

/** The locale of each category in the current render. */
class Settings {
  get #names(): LocaleNames {
    return currentNames.get() ?? DEFAULT_NAMES;
  }

  #categories(number: unknown): readonly Category[] {
    const category = CATEGORIES[asIndex(number)];
    if (!category && number !== LC_ALL) throw new LocaleError('invalid locale category');
    return category ? [category] : CATEGORIES;
  }

  name(number: unknown): string {
    const names = this.#categories(number).map((category) => [category, this.#names.get(category)]);
    const [only, ...others] = new Set(names.map(([, name]) => name));
    return others.length === 0 ? (only as string) : names.map((pair) => pair.join('=')).join(';');
  }

  change(number: unknown, given: unknown): void {
    const name = isText(given) ? given.toString() : toArray(given).filter(truthy).join('.') || 'C';
    // What `name` gives for mixed settings can be handed back.
    const mixed = new Map(name.split(';').map((pair) => pair.split('=') as [string, string]));
    const changes = this.#categories(number).map((category) => {
      const chosen = mixed.get(category) ?? (name || fromEnvironment(category));
      if (tagOf(chosen) === undefined) throw new LocaleError('unsupported locale setting');
      return [category, chosen] as const;
    });
    currentNames.set(new Map([...this.#names, ...changes]));
  }

  /** Asking Intl is slow, so its answers are kept. */
  readonly #known = new BoundedCache<string, { answer: unknown }>(MAX_CACHED_ANSWER_COUNT);

  ask<Answer>(category: Category, question: (tag: string) => Answer): Answer {
    const name = this.#names.get(category) as string;
    const key = `${category} ${name}`;
    if (!this.#known.has(key)) this.#known.set(key, { answer: question(tagOf(name) as string) });
    return this.#known.get(key)?.answer as Answer;
  }

  get digits(): Digits {
    return this.ask('LC_NUMERIC', numberDigits);
  }

  get money(): Money | undefined {
    return this.ask('LC_MONETARY', moneyOf);
  }

  get collate(): (a: string, b: string) => number {
    return this.ask('LC_COLLATE', (tag) => (tag === '' ? compareText : new Intl.Collator(tag).compare));
  }
}

function grouped(whole: string, { separator, grouping: [first = 0, later = first] }: Digits): string {
  if (first === 0 || whole.length <= first) return whole;
  const head = whole.slice(0, -first).replace(new RegExp(`\\B(?=(?:\\d{${later}})+$)`, 'g'), separator);
  return head + separator + whole.slice(-first);
}

/** Rewrites a number that C's locale has formatted. Separators take the place of padding. */
function localized(text: string, digits: Digits, groups: unknown): string {
  const pointed = text.replace('.', digits.point);
  if (!truthy(groups)) return pointed;
  const result = pointed.replace(/\d+/, (whole) => grouped(whole, digits));
  const added = result.length - pointed.length;
  return result.replace(new RegExp(text.startsWith(' ') ? `^ {0,${added}}` : ` {0,${added}}$`), '');
}

const CONVERSION = /%(?:\(.*?\))?[-+ #0\d.*]*[hlL]?([a-zA-Z%])/g;

function formatString(template: string, values: unknown, localize: (text: string) => string): string {
  const queue = values instanceof Tuple ? [...values] : [values];
  // The whole is formatted once, for its complaints about the number of values.
  modulo(template, values);
  return template.replace(CONVERSION, (conversion, type: string) => {
    if (type === '%') return '%';
    const own = isDict(values) ? values : makeTuple(queue.splice(0, conversion.split('*').length));
    const text = str(modulo(conversion, own));
    return 'eEfFgGdiu'.includes(type) ? localize(text) : text;
  });
}

function currency(money: Money, amount: number, withSymbol: boolean, groups: unknown, international: boolean): string {
  const number = localized(str(modulo(`%.${money.places}f`, Math.abs(amount))), money, groups);
  const space = money.spaced ? ' ' : '';
  const before = (international ? `${money.code} ` : money.symbol) + space;
  const after = space + (international ? money.code : money.symbol);
  return (amount < 0 ? '-' : '') + (withSymbol ? (money.symbolFirst ? before + number : number + after) : number);
}

function conventions({ digits, money }: Settings): Dict {
  const flag = (value: boolean | undefined): number => (value === undefined ? CHAR_MAX : Number(value));
  const bySign = ['p', 'n'].flatMap((sign): [string, number][] => [
    [`${sign}_cs_precedes`, flag(money?.symbolFirst)],
    [`${sign}_sep_by_space`, flag(money?.spaced)],
    [`${sign}_sign_posn`, flag(money && true)],
  ]);
  const entries = Object.entries({
    int_curr_symbol: money ? `${money.code} ` : '',
    currency_symbol: money?.symbol ?? '',
    mon_decimal_point: money?.point ?? '',
    mon_thousands_sep: money?.separator ?? '',
    mon_grouping: [...(money?.grouping ?? [])],
    positive_sign: '',
    negative_sign: money ? '-' : '',
    int_frac_digits: money?.places ?? CHAR_MAX,
    frac_digits: money?.places ?? CHAR_MAX,
    ...Object.fromEntries(bySign),
    decimal_point: digits.point,
    thousands_sep: digits.separator,
    grouping: [...digits.grouping],
  });
  return new Dict(entries);
}

/** What `strxfrm` gives. Intl compares strings, but makes no sort keys. */
class SortKey {
  readonly #text: string;
  readonly #collate: (a: string, b: string) => number;

  constructor(text: string, collate: (a: string, b: string) => number) {
    this.#text = text;
    this.#collate = collate;
  }

  __eq__(other: unknown): unknown {
    return other instanceof SortKey ? this.#collate(this.#text, other.#text) === 0 : NOT_IMPLEMENTED;
  }

  __lt__(other: unknown): unknown {
    return other instanceof SortKey ? this.#collate(this.#text, other.#text) < 0 : NOT_IMPLEMENTED;
  }
}

/** What `nl_langinfo` can be asked, by the names of its constants. */
function questions(settings: Settings): [string, () => string][] {
  const names = (prefix: string, unit: 'weekday' | 'month', width: 'long' | 'short'): [string, () => string][] =>
    Array.from({ length: unit === 'month' ? 12 : 7 }, (_, index) => [
      `${prefix}_${index + 1}`,
      () => calendarName(settings.ask('LC_TIME', String), unit, width, index),
    ]);
  return [
    ['CODESET', () => 'UTF-8'],
    ['RADIXCHAR', () => settings.digits.point],
    ['THOUSEP', () => settings.digits.separator],
    ...names('DAY', 'weekday', 'long'),
    ...names('ABDAY', 'weekday', 'short'),
    ...names('MON', 'month', 'long'),
    ...names('ABMON', 'month', 'short'),
  ];
}

export function localeModule(): PyModule {
  const settings = new Settings();
  const asked = questions(settings);
  const localize = (text: unknown, groups: unknown, monetary: unknown): string =>
    localized(asText(text), (truthy(monetary) && settings.money) || settings.digits, groups);
  const format = (template: unknown, values: unknown, groups?: unknown, monetary?: unknown): string =>
    formatString(asText(template, 'the format'), values, (text) => localize(text, groups, monetary));
  const delocalize = (text: unknown): string =>
    asText(text).replaceAll(settings.digits.separator, '').replaceAll(settings.digits.point, '.');
  return new PyModule(
    'locale',
    Object.fromEntries([...CATEGORIES, 'LC_ALL'].map((name, number) => [name, number])),
    Object.fromEntries(asked.map(([name], number) => [name, number])),
    { CHAR_MAX, Error: LocaleError },
    natives({
      'setlocale(category, locale=)': (category, name) => {
        if (!isNone(name)) settings.change(category, name);
        return settings.name(category);
      },
      'getlocale(category=)': (category = 0) => namePair(settings.name(category)),
      'getdefaultlocale()': () => namePair(fromEnvironment('LC_CTYPE')),
      'getpreferredencoding(do_setlocale=)': () => 'UTF-8',
      'getencoding()': () => 'UTF-8',
      'localeconv()': () => conventions(settings),
      'nl_langinfo(key)': (key) => {
        const answer = asked[asIndex(key)]?.[1];
        if (!answer) throw new ValueError('unsupported langinfo constant');
        return answer();
      },
      'format_string(f, val, grouping=, monetary=)': format,
      'format(percent, value, grouping=, monetary=)': format,
      'localize(string, grouping=, monetary=)': localize,
      'str(val)': (value) => format('%.12g', value),
      'currency(val, symbol=, grouping=, international=)': (amount, symbol = true, groups, international) => {
        const { money } = settings;
        if (money) return currency(money, asFloat(amount), truthy(symbol), groups, truthy(international));
        throw new ValueError(
          `Currency formatting is not possible using the '${settings.name(CATEGORIES.indexOf('LC_MONETARY'))}' locale.`,
        );
      },
      'delocalize(string)': delocalize,
      'atof(string, func=)': (text, convert: unknown = TYPES.float) => call(convert, delocalize(text)),
      'atoi(string)': (text) => call(TYPES.int, delocalize(text)),
      'strcoll(os1, os2)': (a, b) => Math.sign(settings.collate(asText(a), asText(b))),
      'strxfrm(string)': (text) =>
        settings.collate === compareText ? asText(text) : new SortKey(asText(text), settings.collate),
    }),
  );
}

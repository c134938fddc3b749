// What C's `localeconv` and `nl_langinfo` say of a locale, worked out from Intl. The C locale has no tag.

/** C's mark for a number that the locale does not give, and for the end of grouping. */
export const CHAR_MAX = 127;

/** Intl does not say which currency a country uses. */
const CURRENCIES =
  `ARS AUD BRL CAD CHF CLP CNY COP CZK DKK GBP HKD HUF IDR ILS INR ISK JPY KRW MXN MYR NOK NZD PHP PLN RON
  RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR`.split(/\s+/);
const EURO_COUNTRIES = 'AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK'.split(' ');

function currencyOf(tag: string): string | undefined {
  const country = new Intl.Locale(tag).maximize().region ?? '--';
  return EURO_COUNTRIES.includes(country) ? 'EUR' : CURRENCIES.find((code) => code.startsWith(country));
}

/** The tag for a name such as `de_DE.UTF-8`: empty for the C locale, and undefined if Intl has no such locale. */
export function tagOf(name: string): string | undefined {
  const tag = name.replace(/[.@].*/s, '').replaceAll('_', '-');
  if (tag === 'C' || tag === 'POSIX') return '';
  return /^[a-z]{2,3}(?:-[A-Z]{2})?$/.test(tag) ? Intl.NumberFormat.supportedLocalesOf(tag)[0] : undefined;
}

export interface Digits {
  readonly point: string;
  readonly separator: string;
  /** The sizes of groups from the right. A last 0 repeats the size before it. */
  readonly grouping: readonly number[];
}

function digitsIn(parts: Intl.NumberFormatPart[]): Digits {
  const first = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
  const sizes = parts.flatMap(({ type, value }) => (type === 'integer' ? value.length : [])).reverse();
  return { point: first('decimal'), separator: first('group'), grouping: [...sizes.slice(0, 2), 0] };
}

const SAMPLE = 1_234_567_890.5;

export const numberDigits = (tag: string): Digits =>
  tag === ''
    ? { point: '.', separator: '', grouping: [] }
    : digitsIn(new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(SAMPLE));

export interface Money extends Digits {
  readonly code: string;
  readonly symbol: string;
  readonly places: number;
  readonly symbolFirst: boolean;
  readonly spaced: boolean;
}

export function moneyOf(tag: string): Money | undefined {
  const code = tag === '' ? undefined : currencyOf(tag);
  if (code === undefined) return undefined;
  const style = { style: 'currency', currency: code, numberingSystem: 'latn' } as const;
  const parts = new Intl.NumberFormat(tag, { ...style, minimumFractionDigits: 1 }).formatToParts(SAMPLE);
  const types = parts.map(({ type }) => type);
  return {
    ...digitsIn(parts),
    code,
    symbol: parts[types.indexOf('currency')]?.value ?? code,
    places: new Intl.NumberFormat(tag, style).resolvedOptions().maximumFractionDigits ?? 2,
    symbolFirst: types.indexOf('currency') < types.indexOf('integer'),
    spaced: parts.some(({ type, value }) => type === 'literal' && /\s/.test(value)),
  };
}

/** The name of a month, or of a weekday counted from Sunday. Both start at 0. */
export function calendarName(tag: string, unit: 'weekday' | 'month', width: 'long' | 'short', index: number): string {
  const date = unit === 'month' ? Date.UTC(2023, index, 1) : Date.UTC(2023, 0, 1 + index);
  return new Intl.DateTimeFormat(tag || 'en-US', { [unit]: width, timeZone: 'UTC', calendar: 'gregory' }).format(date);
}

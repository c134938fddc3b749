import { parseLanguageTag } from '../../i18n/language-tag.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import { badArgument } from '../model/errors.js';
import type { MessageName, MessageValues } from '../model/messages.js';

/** Why text cannot be read. */
export interface ParseFailure {
  readonly reason: MessageName;
  readonly values?: MessageValues;
}

const MAX_CACHE_ENTRY_COUNT = 200;

/** Intl objects are slow to make, so what `make` returns is cached for each key. */
export function cached<Key extends {}, Value extends {}>(make: (key: Key) => Value): (key: Key) => Value {
  const cache = new BoundedCache<Key, Value>(MAX_CACHE_ENTRY_COUNT);
  return (key) => cache.get(key) ?? (cache.set(key, make(key)).get(key) as Value);
}

/** Intl would fall back to the machine's own locale, and numbers would be read by its rules. */
export function checkLocale(locale: string): string {
  const [known] = Intl.NumberFormat.supportedLocalesOf(parseLanguageTag(String(locale))?.locale ?? []);
  if (known) return known;
  throw badArgument(`unknown locale ${JSON.stringify(locale)}; must be a language tag such as "de" or "en-GB"`);
}

/** Keyboards produce these whatever the page's language: full-width, Arabic and Persian. */
const COMMON_DIGITS = ['０１２３４５６７８９', '٠١٢٣٤٥٦٧٨٩', '۰۱۲۳۴۵۶۷۸۹'];
const LOOKALIKES = { '．': '.', '，': ',', '－': '-', '＋': '+', '／': '/', '−': '-', '–': '-', '’': "'", ʼ: "'" };

const plainCharacters = cached((locale: string) => {
  const formats = [new Intl.NumberFormat(locale), new Intl.NumberFormat(locale, { numberingSystem: 'native' })];
  const own = formats.map((format) => Array.from({ length: 10 }, (_, digit) => format.format(digit)));
  const digits = [...COMMON_DIGITS, ...own].flatMap((set) => Array.from(set, (digit, value) => [digit, String(value)]));
  return new Map([...digits, ...Object.entries(LOOKALIKES)] as [string, string][]);
});

/** Text with ASCII digits and signs, single plain spaces, and none of the invisible marks that come with pasting. */
export function toPlainText(text: string, locale: string): string {
  const plain = plainCharacters(locale);
  const visible = text.replace(/[\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, '').replace(/\s+/g, ' ');
  return Array.from(visible, (character) => plain.get(character) ?? character).join('');
}

// Years as Japan, Taiwan, Thailand and Korea count them, which the library for number formats leaves Gregorian.

/** Quoted text, an escaped letter and brackets are matched so as to be passed over. */
const YEAR_CODES = /"[^"]*"|\\.|\[[^\]]*\]|(g+|e+|y+|r+)/gi;
const LOCALE_CODE = /\[\$[^\]-]*-([^\]]+)\]/;
/** By the calendar's number in a format code: what to add to the Gregorian year. */
const YEAR_SHIFTS: Readonly<Record<number, number>> = { 4: -1911, 5: 2333, 7: 543 };
const [JAPAN, TAIWAN] = [3, 4];

/** The calendar that the letter `y` counts in, and the one that `e` does. */
function calendarsOf(pattern: string, locale: string): [forY: number, forE: number] {
  const code = LOCALE_CODE.exec(pattern)?.[1] ?? locale;
  const [, hex, suffix] = /^(?:([\da-f]{3,8})|.*,([\da-f]+))$/i.exec(code) ?? [];
  const stated = (hex ? Number.parseInt(hex, 16) >>> 16 : Number.parseInt(suffix ?? '0', 16)) & 0x1f;
  const language = hex?.padStart(4, '0').slice(-4) ?? code;
  const native = /^(?:0411|ja)/i.test(language) ? JAPAN : /^(?:0404|zh[-_]tw)/i.test(language) ? TAIWAN : 0;
  return [stated, stated > 2 ? stated : native];
}

function japaneseEra(): (date: Date) => { names: string[]; year: number } {
  const formatter = (language: string, era: 'narrow' | 'long'): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(`${language}-u-ca-japanese`, { era, year: 'numeric', timeZone: 'UTC' });
  const [latin, kanji] = [formatter('en', 'narrow'), formatter('ja', 'long')];
  const part = (format: Intl.DateTimeFormat, date: Date, type: string): string =>
    format.formatToParts(date).find((each) => each.type === type)?.value ?? '';
  return (date) => {
    const name = part(kanji, date, 'era');
    return { names: [part(latin, date, 'era'), name.charAt(0), name], year: Number(part(latin, date, 'year')) };
  };
}

/** Gives a function that writes a date's era and year into the pattern as text, if the pattern has such a year. */
export function eraFiller(pattern: string, locale: string): ((date: Date) => string) | undefined {
  const [forY, forE] = calendarsOf(pattern, locale);
  const calendarOf = (code = ''): number => {
    const calendar = code === '' ? 0 : /^y/i.test(code) ? forY : forE;
    return calendar === JAPAN || calendar in YEAR_SHIFTS ? calendar : 0;
  };
  if (!Array.from(pattern.matchAll(YEAR_CODES)).some(([, code]) => calendarOf(code))) return undefined;
  const eraOf = forE === JAPAN ? japaneseEra() : undefined;
  return (date) =>
    pattern.replace(YEAR_CODES, (token, code: string | undefined, at: number) => {
      const calendar = calendarOf(code);
      if (!calendar || Number.isNaN(date.getTime())) return token;
      const taiwan = calendar === TAIWAN ? ['民國', '民國', '中華民國'] : [];
      const { names, year } = eraOf?.(date) ?? {
        names: taiwan,
        year: date.getUTCFullYear() + (YEAR_SHIFTS[calendar] ?? 0),
      };
      const padded = String(year).padStart(2, '0');
      if (/^g/i.test(token)) return `"${names[Math.min(token.length, 3) - 1] ?? ''}"`;
      if (/^r/i.test(token)) return `"${token.length > 1 ? (names[2] ?? '') : ''}${padded}"`;
      if (year === 1 && /gannen/i.test(pattern) && /^["\\]?年/.test(pattern.slice(at + token.length))) return '"元"';
      if (/^y{1,2}$/i.test(token) && calendar !== TAIWAN) return `"${padded.slice(-2)}"`;
      return `"${/^ee/i.test(token) ? padded : year}"`;
    });
}

const ACCENTED_LETTER = /\p{L}[\u0300-\u036f]+|[đħłøæœ]/gu;
/** Letters that Unicode does not decompose. */
const BASE_LETTERS: Readonly<Record<string, string>> = { đ: 'd', ħ: 'h', ł: 'l', ø: 'o', æ: 'ae', œ: 'oe' };
/** The languages for which the slow `toLocale…Case` methods give another result. */
const HAS_OWN_CASE_RULES = /^(?:az|el|hy|lt|tr)\b/i;

/**
 * Returns a function that normalizes text for substring search. It removes letter case, and the accents that do not make
 * a letter of its own in `locale`: "Ü" becomes "u" in German, and "Ä" becomes "ä" in Swedish.
 */
export function createSearchNormalizer(locale: string): (text: string) => string {
  const { compare } = new Intl.Collator(locale, { sensitivity: 'base' });
  const replacements = new Map<string, string>();
  const removeAccent = (letter: string): string => {
    const base = BASE_LETTERS[letter] ?? letter.replace(/\p{M}/gu, '');
    return compare(letter, base) === 0 ? base : letter.normalize();
  };
  // Upper case expands "ß" to "SS", but not the capital "ẞ".
  const foldCase = HAS_OWN_CASE_RULES.test(locale)
    ? (text: string) => text.toLocaleLowerCase(locale).toLocaleUpperCase(locale).toLocaleLowerCase(locale)
    : (text: string) => text.toLowerCase().toUpperCase().toLowerCase();
  return (text) =>
    foldCase(text.normalize('NFKC'))
      .replaceAll('ς', 'σ')
      .normalize('NFD')
      .replace(ACCENTED_LETTER, (letter) => replacements.getOrInsertComputed(letter, removeAccent))
      .normalize();
}

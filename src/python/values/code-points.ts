// Python counts strings in code points, JavaScript in UTF-16 units. The two agree until a surrogate turns up.

const SURROGATE = /[\ud800-\udfff]/;

export const hasSurrogates = (text: string): boolean => SURROGATE.test(text);

/** The text in a form whose indexes are Python's. */
export const codePoints = (text: string): string | string[] => (hasSurrogates(text) ? Array.from(text) : text);

const MAX_UNCACHED_LENGTH = 256;
/** A WeakRef retains its target until the current job ends, so one entry is reused. */
let lastIndexed: WeakRef<{ text: string; characters: string | readonly string[] }> | undefined;

/** As `codePoints`. The latest long text is cached, so that a loop which indexes it does not scan it in every iteration. */
export function getIndexable(text: string): string | readonly string[] {
  if (text.length <= MAX_UNCACHED_LENGTH) return codePoints(text);
  const last = lastIndexed?.deref();
  if (last?.text === text) return last.characters;
  const characters = codePoints(text);
  if (last) Object.assign(last, { text, characters });
  else lastIndexed = new WeakRef({ text, characters });
  return characters;
}

export function lengthOf(text: string): number {
  const last = text.length > MAX_UNCACHED_LENGTH ? lastIndexed?.deref() : undefined;
  if (last?.text === text) return last.characters.length;
  if (!hasSurrogates(text)) return text.length;
  let count = 0;
  for (let index = 0; index < text.length; index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1) count++;
  return count;
}

export const sliceText = (text: string, start: number, end?: number): string =>
  hasSurrogates(text) ? Array.from(text).slice(start, end).join('') : text.slice(start, end);

/** Negative, zero or positive, in the order of code points. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) {
      return (a.codePointAt(index) as number) - (b.codePointAt(index) as number);
    }
  }
  return a.length - b.length;
}

/** What `str.isspace` accepts, as the inside of a character class. */
export const WHITESPACE = '\\t-\\r\\x1c-\\x20\\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000';

const SPACE = new RegExp(`[${WHITESPACE}]`);

export const isSpace = (character: string): boolean =>
  character === ' ' || ((character < '!' || character > '~') && SPACE.test(character));

/** Builds a pattern at its first use: one that names Unicode properties is too slow to build at start-up. */
export function unicodePattern(source: string, flags = ''): () => RegExp {
  let pattern: RegExp | undefined;
  return () => {
    pattern ??= new RegExp(source, `u${flags}`);
    return pattern;
  };
}

/** `\xe9`, `\u2603` or `\U0001f600`. */
export function backslashEscape(character: string): string {
  const code = character.codePointAt(0) as number;
  const [letter, width] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
  return `\\${letter}${code.toString(16).padStart(width, '0')}`;
}

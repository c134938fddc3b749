// The methods of str that depend on Unicode's classes of character.
import { unicodePattern, WHITESPACE } from '../code-points.js';
import { natives } from '../native.js';
import { isPrintable } from '../repr.js';

const casedRun = unicodePattern('\\p{Cased}+', 'g');
const casedLetter = unicodePattern('(\\p{Uppercase})|\\p{Lowercase}', 'g');
const upperOrTitle = unicodePattern('[\\p{Uppercase}\\p{Lt}]');
const lowerOrTitle = unicodePattern('[\\p{Lowercase}\\p{Lt}]');
const titleWord = unicodePattern('^[\\p{Uppercase}\\p{Lt}]\\p{Lowercase}*$');
const cased = unicodePattern('\\p{Cased}');

/** Letters that stand for two, and have a third form with only the first in capitals. */
const DIGRAPHS = 'ǄǅǆǇǈǉǊǋǌǱǲǳ';

function titleCase(character: string): string {
  if (character < '\x80') return character.toUpperCase();
  const digraph = DIGRAPHS.indexOf(character);
  if (digraph >= 0) return DIGRAPHS.charAt(digraph - (digraph % 3) + 1);
  // Georgian has capitals, but does not start words with them.
  if (character >= '\u10d0' && character <= '\u10ff') return character;
  const [first = '', ...rest] = character.toUpperCase();
  return first + rest.join('').toLowerCase();
}

function capitalize(text: string): string {
  if (text === '') return text;
  const first = String.fromCodePoint(text.codePointAt(0) as number);
  // Lowering the whole text lets a final sigma see the letter before it.
  return titleCase(first) + text.toLowerCase().slice(first.toLowerCase().length);
}

function swapCase(text: string): string {
  return text.replace(casedLetter(), (letter, upper: string | undefined, offset: number) => {
    if (upper === undefined) return letter.toUpperCase();
    if (letter !== 'Σ') return letter.toLowerCase();
    return cased().test(text.charAt(offset - 1)) && !cased().test(text.charAt(offset + 1)) ? 'ς' : 'σ';
  });
}

const foldCase = (text: string): string =>
  text.toLowerCase().replace(/[\x80-\u0130\u0132-\u{10ffff}]/gu, (letter) => letter.toUpperCase().toLowerCase());

export const CASE_CHANGES: Readonly<Record<string, (text: string) => string>> = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  title: (text) => text.replace(casedRun(), capitalize),
  capitalize,
  swapcase: swapCase,
  casefold: foldCase,
};

/** Tests that text is not empty and has only characters of this class. */
function onlyOf(characters: string): (text: string) => boolean {
  const stranger = unicodePattern(`[^${characters}]`);
  return (text) => text !== '' && !stranger().test(text);
}

/** Raised, lowered and circled digits, which JavaScript has no property for. */
const OTHER_DIGITS = '²³¹⁰⁴-⁹₀-₉①-⑨⑴-⑼⒈-⒐⓪⓵-⓽⓿❶-❾➀-➈➊-➒፩-፱';
const HAN_NUMERALS = '零一二三四五六七八九十百千万萬億亿兆壹貳參肆伍陸柒捌玖拾佰仟廿卅';
const identifier = unicodePattern('^[\\p{XID_Start}_]\\p{XID_Continue}*$');

const TESTS: Readonly<Record<string, (text: string) => boolean>> = {
  isalpha: onlyOf('\\p{L}'),
  isalnum: onlyOf('\\p{L}\\p{N}'),
  isdecimal: onlyOf('\\p{Nd}'),
  isdigit: onlyOf(`\\p{Nd}${OTHER_DIGITS}`),
  isnumeric: onlyOf(`\\p{N}${HAN_NUMERALS}`),
  isspace: onlyOf(WHITESPACE),
  isascii: (text) => !/[\x80-\uffff]/.test(text),
  isprintable: (text) => Array.from(text).every(isPrintable),
  isidentifier: (text) => identifier().test(text),
  islower: (text) => cased().test(text) && !upperOrTitle().test(text),
  isupper: (text) => cased().test(text) && !lowerOrTitle().test(text),
  istitle: (text) => text.match(casedRun())?.every((word) => titleWord().test(word)) ?? false,
};

export const LETTER_METHODS = natives(
  Object.fromEntries(
    Object.entries({ ...CASE_CHANGES, ...TESTS }).map(([name, run]) => [
      `${name}()`,
      function (this: string) {
        return run(this);
      },
    ]),
  ),
);

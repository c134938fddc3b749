import { charactersOf } from './html.js';
import { Trusted } from './trusted.js';

/** Stands in for CSS that could load something or reach beyond its place. Browsers ignore it. */
const REPLACEMENT = 'unsafe-style';

/** A URL on this site, or a quoted name such as a font's. */
const HARMLESS_LITERAL = /\burl\((["']?)(?!\/\/)[\w./%?=&,+~#-]*\1\)|(["'])[\w ,.\x80-\uffff-]*\2/gi;
const PLAIN = /^[\w\s#%.,:;!+*/()=\x80-\uffff-]*$/;
const SUSPECT = /\/\*|\*\/|^[*/]|[*/]$|expression|behavior\s*:(?!\s*(?:smooth|auto|contain|none))|binding|script\s*:/i;
const HARMLESS_FUNCTION =
  /^(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color(?:-mix)?|light-dark|alpha|calc|min|max|minmax|clamp|var|env|repeat|fit-content|rect|inset|circle|ellipse|polygon|cubic-bezier|steps|(?:translate|scale|rotate|skew|matrix)(?:[xyz]|3d)?|perspective|blur|brightness|contrast|drop-shadow|grayscale|hue-rotate|invert|opacity|saturate|sepia|(?:repeating-)?(?:linear|radial|conic)-gradient)$/i;

function callsHarmlessFunctions(css: string): boolean {
  let depth = 0;
  let previous = '';
  for (const [token] of css.matchAll(/[\w\x80-\uffff-]+|[\s\S]/g)) {
    if (token === '(') {
      if (!HARMLESS_FUNCTION.test(previous) && !(depth > 0 && /^[\s(*/+,]$/.test(previous))) return false;
      depth++;
    } else if (token === ')' && --depth < 0) {
      return false;
    }
    previous = token;
  }
  return depth === 0;
}

/** Passes harmless CSS: whole declarations if `isList`, or else the value of one property. */
export function filterStyle(value: unknown, isList: boolean): string {
  const css = charactersOf(value);
  if (Trusted.isFor('style', value)) return css.replace(/<(?=\/style)/gi, '\\3c ');
  if (/^[\w#%.-]*$/.test(css) && !/expression/i.test(css)) return css;
  const rest = css.replace(HARMLESS_LITERAL, ' ');
  const isHarmless = PLAIN.test(rest) && !SUSPECT.test(rest) && callsHarmlessFunctions(rest);
  return isHarmless && (isList || !/:|;(?!\s*$)/.test(rest)) ? css : REPLACEMENT;
}

const escapeCharacter = (character: string): string => `\\${character.charCodeAt(0).toString(16)} `;

/** For the inside of a string or comment. */
export const escapeStyleText = (value: unknown): string =>
  charactersOf(value).replace(/[^ -\uffff]|["&'*<>\\]|^\//g, escapeCharacter);

/** For the inside of `url(…)`, quoted or not. */
export const escapeStyleAddress = (value: unknown): string =>
  charactersOf(value).replace(/[^!-\uffff]|["&'()<>\\\x7f]/g, escapeCharacter);

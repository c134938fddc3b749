import { BoundedCache } from '../../../text/bounded-cache.js';
import {
  asIndex,
  defineType,
  isText,
  latin1Of,
  makeBytes,
  nativeMethods,
  natives,
  PyTypeError,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { RegexError } from './error.js';
import { MATCH_METHODS, Match } from './match.js';
import { PATTERN_METHODS, Pattern, SEARCHES, SHOWN_FLAGS } from './pattern.js';
import { charactersOf } from './subject.js';
import { ASCII, DOTALL, IGNORECASE, LOCALE, MULTILINE, UNICODE, VERBOSE } from './tree.js';

const CACHED_PATTERNS = 512;
const cache = new BoundedCache<string, Pattern>(CACHED_PATTERNS);

function compile(pattern: unknown, flags: unknown = 0): Pattern {
  const bits = asIndex(flags);
  if (pattern instanceof Pattern) {
    if (bits !== 0) throw new ValueError('cannot process flags argument with a compiled pattern');
    return pattern;
  }
  const isBytes = pattern instanceof Uint8Array;
  if (!isBytes && !isText(pattern)) throw new PyTypeError('first argument must be string or compiled pattern');
  const key = isBytes ? `${bits}b${latin1Of(pattern)}` : `${bits}s${pattern}`;
  let compiled = cache.get(key);
  if (!compiled) {
    compiled = new Pattern(isBytes ? pattern : pattern.toString(), bits);
    cache.set(key, compiled);
  }
  return compiled;
}

function escapePattern(pattern: unknown): unknown {
  const isBytes = pattern instanceof Uint8Array;
  const escaped = charactersOf(pattern, isBytes).replace(/[\t-\r #$&(-+\-.?[-^{-~]/g, '\\$&');
  return isBytes ? makeBytes(escaped) : escaped;
}

export function reModule(): PyModule {
  nativeMethods(Pattern.prototype, ...PATTERN_METHODS);
  nativeMethods(Match.prototype, ...MATCH_METHODS);
  const searches = SEARCHES.map((name) => [
    `${name}(pattern, string, flags=)`,
    (pattern: unknown, string: unknown, flags: unknown) => compile(pattern, flags)[name](string),
  ]);
  return new PyModule(
    're',
    { ...SHOWN_FLAGS, UNICODE, NOFLAG: 0 },
    { A: ASCII, I: IGNORECASE, L: LOCALE, M: MULTILINE, S: DOTALL, U: UNICODE, X: VERBOSE },
    {
      error: RegexError,
      Pattern: defineType('re.Pattern', { instances: Pattern }),
      Match: defineType('re.Match', { instances: Match }),
    },
    natives({
      ...Object.fromEntries(searches),
      'compile(pattern, flags=)': compile,
      'split(pattern, string, maxsplit=, flags=)': (pattern, string, maxsplit = 0, flags = 0) =>
        compile(pattern, flags).split(string, maxsplit),
      'sub(pattern, repl, string, count=, flags=)': (pattern, repl, string, count = 0, flags = 0) =>
        compile(pattern, flags).sub(repl, string, count),
      'subn(pattern, repl, string, count=, flags=)': (pattern, repl, string, count = 0, flags = 0) =>
        compile(pattern, flags).subn(repl, string, count),
      'escape(pattern)': escapePattern,
      'purge()': () => cache.clear(),
    }),
  );
}

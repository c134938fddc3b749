import { ApplicationError } from '../../errors/classes.js';
import { declaredType, hasSpecial, isNone, isPlainObject, rejectPromise, unboxed } from '../../python/values/index.js';
import { textOf } from './html.js';
import { Trusted } from './trusted.js';

/** A value that holds itself reaches this depth too. */
const DEEPEST_VALUE = 500;

const UNSAFE_IN_JSON = /[&'<>\u2028\u2029]/g;
const UNSAFE_IN_TEXT = {
  literal: /[^ -\u2027\u202a-\ud7ff\ue000-\u{10ffff}]|["&'<>\\`]|\$(?=\{|$)|^\{|-$/gu,
  comment: /[^ -\u2027\u202a-\ud7ff\ue000-\u{10ffff}]|["&'<>\\`*$]|^[{/]|-$/gu,
  strict: /[^\w \xa0-\u2027\u202a-\ud7ff\ue000-\u{10ffff}]/gu,
  guarded: /^\w|[^\w \xa0-\u2027\u202a-\ud7ff\ue000-\u{10ffff}]/gu,
};
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Only escapes that JSON has too, and none that holds a quote. */
const escapeCharacter = (character: string): string =>
  SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON.stringify, extended to bigints, Maps, Sets, iterables and the values of Python's modules. */
function toJson(given: unknown, depth: number): string {
  const hasOwnForm = typeof (rejectPromise(given) as { toJSON?: unknown } | null | undefined)?.toJSON === 'function';
  const value = hasOwnForm ? (given as { toJSON(): unknown }).toJSON() : unboxed(given);
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (depth === DEEPEST_VALUE) {
    throw new ApplicationError('limit-exceeded', `a value for a script holds itself, or is over ${depth} levels deep`);
  }
  if (!isPlainObject(value) && !(value instanceof Map)) {
    if (Symbol.iterator in value) {
      return `[${Array.from(value as Iterable<unknown>, (item) => toJson(item, depth + 1)).join()}]`;
    }
    if (declaredType(value) !== undefined || hasSpecial(value, '__str__')) return JSON.stringify(textOf(value));
  }
  const members = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, member]) => member !== undefined && typeof member !== 'function')
    .map(([key, member]) => `${JSON.stringify(textOf(key))}:${toJson(member, depth + 1)}`);
  return `{${members.join()}}`;
}

/** Writes a value where a script expects an expression. */
export function escapeScriptValue(value: unknown): string {
  if (isNone(value)) return 'null';
  if (Trusted.isFor('script', value)) return value.toString().replace(/<(?=\/?script|!--)/gi, escapeCharacter);
  return toJson(value, 0).replace(UNSAFE_IN_JSON, escapeCharacter);
}

/** For the result of a call such as `json.dumps`: text that proves to be JSON is not encoded a second time. */
export function escapeScriptJson(value: unknown): string {
  if (typeof value !== 'string') return escapeScriptValue(value);
  try {
    JSON.parse(value);
  } catch {
    return escapeScriptValue(value);
  }
  return value.replace(/[\n\r]/g, ' ').replace(UNSAFE_IN_JSON, escapeCharacter);
}

/**
 * For the inside of a literal or comment. `strict` leaves nothing that a regular expression would act on, and `guarded`
 * cannot complete a `</script` that the author began. Markup keeps its references: it is most likely bound for innerHTML.
 */
export const escapeScriptText = (value: unknown, manner: keyof typeof UNSAFE_IN_TEXT): string =>
  textOf(value).replace(UNSAFE_IN_TEXT[manner], escapeCharacter);

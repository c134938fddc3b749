// Values as text: str, repr and ascii.
import { Markup } from '../../text/markup.js';
import { backslashEscape, unicodePattern } from './code-points.js';
import { asText } from './convert.js';
import { FrozenSet } from './dict.js';
import { BaseException, KeyError, ValueError } from './exceptions.js';
import { floatRepr, floatStr2 } from './float-text.js';
import { mappingEntries, setItems } from './mapping.js';
import { callSpecial, isClass, isNative, isType, NATIVE, rejectPromise, TYPE_INFO, typeName } from './protocol.js';
import { Float, type Int, isDict, isFloat, isText, latin1Of, MISSING, makeTuple, Slice, Tuple } from './values.js';

/** Python's own limit: converting between ints and decimal text takes quadratic time. */
export const MAX_INT_DIGITS = 4300;

export function intText(value: Int): string {
  if (Number.isSafeInteger(value)) return String(value);
  const text = String(BigInt(value));
  if (text.length - Number(value < 0) <= MAX_INT_DIGITS) return text;
  throw new ValueError(`Exceeds the limit (${MAX_INT_DIGITS} digits) for integer string conversion`);
}

const numberText = (value: number): string => (Number.isInteger(value) ? intText(value) : floatRepr(value));

const SHORT_ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const unprintable = unicodePattern('[\\p{C}\\p{Z}]');

export const isPrintable = (character: string): boolean =>
  character < '\x7f' ? character >= ' ' : !unprintable().test(character);

function quoted(text: string, onlyAscii: boolean): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const body = text.replace(/[^ -&(-[\]-~]/gu, (character) => {
    if (character === "'") return quote === "'" ? "\\'" : character;
    return SHORT_ESCAPES[character] ?? (!onlyAscii && isPrintable(character) ? character : backslashEscape(character));
  });
  return quote + body + quote;
}

/** `open` holds the containers that are being written, so that one inside itself ends as `...`. */
function containerRepr(value: object, open: object[]): string | undefined {
  const isTuple = value instanceof Tuple;
  if (open.includes(value)) return isTuple ? '(...)' : Array.isArray(value) ? '[...]' : '{...}';
  const inner = [...open, value];
  const one = (item: unknown): string => reprWithin(item, inner);
  const list = (items: unknown[]): string => Array.from(items, one).join(', ');
  if (isTuple) return `(${list(value)}${value.length === 1 ? ',' : ''})`;
  if (Array.isArray(value)) return `[${list(value)}]`;
  if (value instanceof FrozenSet) return value.size > 0 ? `frozenset({${list(setItems(value))}})` : 'frozenset()';
  if (value instanceof Set) return value.size > 0 ? `{${list(setItems(value))}}` : 'set()';
  if (value instanceof Slice) return `slice(${list([value.start, value.stop, value.step])})`;
  if (value instanceof Error) return `${value.name}(${list(argsOf(value))})`;
  if (ArrayBuffer.isView(value) && Symbol.iterator in value) return `[${list(value as unknown as unknown[])}]`;
  if (!isDict(value)) return undefined;
  const entries = mappingEntries(value).map(([key, item]) => `${one(key)}: ${one(item)}`);
  return `{${entries.join(', ')}}`;
}

export const argsOf = (error: Error): Tuple =>
  error instanceof BaseException ? error.args : makeTuple(error.message ? [error.message] : []);

export const functionName = (value: { readonly name: string }): string =>
  isNative(value) ? value[NATIVE].name : value.name.replace(/^(bound )+/, '') || '<lambda>';

function functionRepr(value: { readonly name: string }): string {
  if (isType(value)) return `<class '${value[TYPE_INFO].name}'>`;
  return isClass(value) ? `<class '${value.name}'>` : `<function ${functionName(value)}>`;
}

function reprWithin(value: unknown, open: object[]): string {
  switch (typeof value) {
    case 'string':
      return quoted(value, false);
    case 'number':
      return numberText(value);
    case 'bigint':
      return intText(value);
    case 'boolean':
      return value ? 'True' : 'False';
    case 'symbol':
      return value.description ?? '';
    case 'function':
      return functionRepr(value);
  }
  if (value === null || value === undefined) return 'None';
  if (value instanceof Float) return floatRepr(value.valueOf());
  const declared = callSpecial(rejectPromise(value), '__repr__');
  if (declared !== MISSING) return asText(declared, 'the result of __repr__');
  if (isText(value)) return quoted(value.toString(), false);
  if (value instanceof Number) return numberText(value.valueOf());
  if (value instanceof Uint8Array) return `b${quoted(latin1Of(value), true)}`;
  return containerRepr(value, open) ?? `<${typeName(value)} object>`;
}

export const repr = (value: unknown): string => reprWithin(value, []);

export const ascii = (value: unknown): string => repr(value).replace(/[\x80-\u{10ffff}]/gu, backslashEscape);

function hasOwnText(value: object): boolean {
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Float) return false;
  if (typeof value.toString !== 'function') return false;
  return isDict(value) && !(value instanceof Map)
    ? Object.hasOwn(value, 'toString')
    : value.toString !== Object.prototype.toString;
}

function exceptionText(error: Error): string {
  const args = argsOf(error);
  // The message may add advice for the author, which Python's str() does not have.
  if (args.length !== 1 || typeof args[0] !== 'string') return error.message;
  return error instanceof KeyError ? repr(args[0]) : args[0];
}

function otherText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return repr(value);
  if (value instanceof Markup) return value.toString();
  const declared = callSpecial(rejectPromise(value), '__str__');
  if (declared !== MISSING) return asText(declared, 'the result of __str__');
  if (value instanceof Error) return exceptionText(value);
  return hasOwnText(value) ? String(value.toString()) : repr(value);
}

export function str(value: unknown): string {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? numberText(value) : otherText(value);
}

/** Old templates test a value's type by comparing with this text. */
export const repr2 = (value: unknown): string => (isType(value) ? `<type '${value[TYPE_INFO].name}'>` : repr(value));

/** Python 2's `str`, which gives a float twelve digits, and to which `text.encode('utf-8')` is still text. */
export function str2(value: unknown): string {
  if (isFloat(value)) return floatStr2(Number(value));
  if (isType(value)) return repr2(value);
  return value instanceof Uint8Array && !('__str__' in value) ? Buffer.from(value).toString() : str(value);
}

/** What a placeholder writes: nothing for None. */
export function printable(value: unknown): string {
  if (typeof value === 'string') return value;
  return value === null || value === undefined ? '' : str(value);
}

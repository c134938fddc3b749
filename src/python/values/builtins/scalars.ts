// The builtins that take single values.
import { deleteAttribute, findPythonAttribute, getAttribute, namesOf, setAttribute } from '../attributes.js';
import { isCallable } from '../call.js';
import { compareText, lengthOf } from '../code-points.js';
import { asFloat, asIndex, asInt, asText, wrongType } from '../convert.js';
import { AttributeError, PyTypeError, ValueError } from '../exceptions.js';
import { formatField } from '../format-spec.js';
import { isRecord, len } from '../iteration.js';
import { fingerprint, identityOf, simplify } from '../keys.js';
import { type NativeTable, natives } from '../native.js';
import { modularPower, roundFloat, roundInt, truncate } from '../numbers.js';
import { absolute, divmod, power } from '../operators.js';
import { callSpecial, rejectPromise } from '../protocol.js';
import { ascii, repr } from '../repr.js';
import { isInstance, isSubclass } from '../types.js';
import { isFloat, isInt, isNone, isText, latin1Of, MISSING, makeFloat } from '../values.js';

function attributeName(name: unknown): string {
  if (isText(name)) return name.toString();
  throw new PyTypeError(`attribute name must be string, not '${wrongType(name)}'`);
}

/** MISSING too where a getter raises AttributeError. */
function probe(object: unknown, name: unknown): unknown {
  try {
    return findPythonAttribute(object, attributeName(name));
  } catch (error) {
    if (error instanceof AttributeError) return MISSING;
    throw error;
  }
}

/** Equal values have equal hashes, and a small int is its own. The rest are not Python's numbers. */
function hash(value: unknown): number {
  const simple = simplify(value);
  if (Number.isInteger(simple)) return simple === -1 ? -2 : (simple as number);
  let sum = 0;
  for (const character of fingerprint(value)) sum = (Math.imul(sum, 31) + (character.codePointAt(0) as number)) | 0;
  return sum;
}

function round(value: unknown, digits: unknown): unknown {
  if (isInt(value)) return roundInt(asInt(value), isNone(digits) ? 0 : asIndex(digits));
  if (isFloat(value)) {
    return isNone(digits)
      ? truncate(roundFloat(asFloat(value), 0))
      : makeFloat(roundFloat(asFloat(value), asIndex(digits)));
  }
  const declared = isNone(digits) ? callSpecial(value, '__round__') : callSpecial(value, '__round__', digits);
  if (declared === MISSING) throw new PyTypeError(`type ${wrongType(value)} doesn't define __round__ method`);
  return declared;
}

export const SCALAR_BUILTINS: NativeTable = natives({
  'abs(x)': absolute,
  'ascii(object)': ascii,
  'bin(number)': (value: unknown) => formatField(asInt(value), '#b'),
  'callable(object)': isCallable,
  'chr(i)'(value: unknown) {
    const code = asIndex(value);
    if (code < 0 || code > 0x10ffff) throw new ValueError('chr() arg not in range(0x110000)');
    return String.fromCodePoint(code);
  },
  'delattr(object, name)': (object: unknown, name: unknown) => deleteAttribute(object, attributeName(name)),
  'dir(object)': (object: unknown) => namesOf(object).sort(compareText),
  'divmod(x, y)': divmod,
  'format(value, format_spec=)': (value: unknown, spec: unknown = '') =>
    formatField(value, asText(spec, 'format() argument 2')),
  'getattr(object, name, default=)'(object: unknown, name: unknown, fallback: unknown) {
    if (fallback === undefined) return getAttribute(object, attributeName(name));
    const value = probe(object, name);
    return value === MISSING ? fallback : value;
  },
  'hasattr(object, name)': (object: unknown, name: unknown) => probe(object, name) !== MISSING,
  'hash(object)': hash,
  'hex(number)': (value: unknown) => formatField(asInt(value), '#x'),
  'id(object)': (value: unknown) => (Object(value) === value ? identityOf(value as object) : hash(repr(value))),
  'isinstance(object, classinfo)': isInstance,
  'issubclass(cls, classinfo)': isSubclass,
  'len(object)': len,
  'oct(number)': (value: unknown) => formatField(asInt(value), '#o'),
  'ord(c)'(value: unknown) {
    if (!isText(value) && !(value instanceof Uint8Array)) {
      throw new PyTypeError(`ord() expected string of length 1, but ${wrongType(value)} found`);
    }
    const text = isText(value) ? value.toString() : latin1Of(value);
    if (lengthOf(text) === 1) return text.codePointAt(0);
    throw new PyTypeError(`ord() expected a character, but string of length ${lengthOf(text)} found`);
  },
  'pow(base, exp, mod=)'(base: unknown, exponent: unknown, modulus: unknown) {
    if (isNone(modulus)) return power(base, exponent);
    if ([base, exponent, modulus].map(rejectPromise).every(isInt)) return modularPower(base, exponent, modulus);
    throw new PyTypeError('pow() 3rd argument not allowed unless all arguments are integers');
  },
  'repr(object)': repr,
  'round(number, ndigits=)': round,
  'setattr(object, name, value)': (object: unknown, name: unknown, value: unknown) =>
    setAttribute(object, attributeName(name), value),
  'vars(object)'(object: unknown) {
    if (!isRecord(object)) throw new PyTypeError('vars() argument must have __dict__ attribute');
    return getAttribute(object, '__dict__');
  },
});

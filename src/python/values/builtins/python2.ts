// What the `python2` option adds to the builtins, or changes in them.
import { Markup } from '../../../text/markup.js';
import { call, makeKwargs } from '../call.js';
import { asFloat, asIndex, asInt, asText, wrongType } from '../convert.js';
import { Exception, PyTypeError } from '../exceptions.js';
import { formatField } from '../format-spec.js';
import { iterate, toArray, toList } from '../iteration.js';
import { maketrans } from '../methods/str.js';
import { defineType, native, natives } from '../native.js';
import { roundFloat } from '../numbers.js';
import { type NativeFunction, TYPE_INFO } from '../protocol.js';
import { receiver2 } from '../python2/methods.js';
import { cmp, greaterThan2, lessThan2, sortItems2 } from '../python2/ordering.js';
import { ByteString, decode2, shown2 } from '../python2/strings.js';
import { repr2, str2 } from '../repr.js';
import { makeRange, TYPES, typeOf } from '../types.js';
import { isFloat, isNone, isNumber, isText, MISSING, makeFloat, makeTuple, Tuple } from '../values.js';
import { extreme, ITERABLE_BUILTINS } from './iterables.js';
import { SCALAR_BUILTINS } from './scalars.js';

const isString = (value: unknown): boolean => isText(value) || value instanceof ByteString;

/** `str` and `unicode` are one type. */
function toText(value: unknown = '', encoding?: unknown, errors?: unknown): unknown {
  if (encoding === undefined && errors === undefined) return value instanceof Markup ? value : str2(value);
  if (!isText(value) && !(value instanceof Uint8Array)) {
    throw new PyTypeError(`coercing to Unicode: need string or buffer, ${wrongType(value)} found`);
  }
  return decode2(value, asText(encoding ?? 'ascii'), asText(errors ?? 'strict'));
}

function coerce(a: unknown, b: unknown): unknown {
  if (!isNumber(a) || !isNumber(b)) throw new PyTypeError('number coercion failed');
  return makeTuple(isFloat(a) || isFloat(b) ? [a, b].map((number) => makeFloat(asFloat(number))) : [a, b]);
}

/** `modern` holds Python 3's builtins. */
export function python2Builtins(modern: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const { zip, filter } = ITERABLE_BUILTINS as Record<'zip' | 'filter', NativeFunction>;
  const basestring = defineType('basestring', { matches: isString });
  const str = defineType('str', {
    construct: native('str(object=, encoding=, errors=)', toText),
    matches: isString,
    attributes: { maketrans },
    base: basestring,
  });
  const functions = natives({
    'apply(function, args=, kwargs=)': (callee: unknown, args: unknown = [], keywords: unknown = {}) =>
      call(callee, ...toArray(args), makeKwargs([null, keywords])),
    'repr(object)': repr2,
    'coerce(x, y)': coerce,
    'intern(string)': (text: unknown) => asText(text, 'intern() argument'),
    'oct(number)': (value: unknown) => String(formatField(asInt(value), '#o')).replace(/o0?/, ''),
    'format(value, format_spec=)': (value: unknown, spec: unknown = '') => call(modern.format, shown2(value), spec),
    'hasattr(object, name)': (object: unknown, name: unknown) =>
      call(modern.hasattr, receiver2(object, String(name)), name),
    'getattr(object, name, *default)': (object: unknown, name: unknown, fallback: unknown[]) =>
      call(modern.getattr, receiver2(object, String(name)), name, ...fallback),
    'max(*args, key=, default=)': (args: unknown[], key: unknown, fallback: unknown) =>
      extreme('max', args, key, fallback, greaterThan2),
    'min(*args, key=, default=)': (args: unknown[], key: unknown, fallback: unknown) =>
      extreme('min', args, key, fallback, lessThan2),
    'cmp(x, y)': cmp,
    'range(start, stop=, step=)': (start: unknown, stop: unknown, step: unknown) =>
      toList(makeRange(start, stop, step)),
    'zip(*iterables)': (iterables: unknown[]) => toList(zip(...iterables)),
    'map(function, iterable, *others)'(change: unknown, first: unknown, others: unknown[]) {
      // The shorter sequences are padded with None.
      const columns = [first, ...others].map(toArray);
      return Array.from({ length: Math.max(...columns.map((column) => column.length)) }, (_, index) => {
        const row = columns.map((column) => column[index] ?? null);
        return isNone(change) ? (row.length === 1 ? row[0] : makeTuple(row)) : call(change, ...row);
      });
    },
    'filter(function, iterable)'(test: unknown, iterable: unknown) {
      const kept = toList(filter(test, iterable));
      return isText(iterable) ? kept.join('') : iterable instanceof Tuple ? makeTuple(kept) : kept;
    },
    'reduce(function, iterable, initial=)'(combine: unknown, iterable: unknown, initial: unknown = MISSING) {
      let result = initial;
      for (const item of iterate(iterable)) result = result === MISSING ? item : call(combine, result, item);
      if (result === MISSING) throw new PyTypeError('reduce() of empty sequence with no initial value');
      return result;
    },
    'round(number, ndigits=)': (value: unknown, digits: unknown = 0) =>
      makeFloat(roundFloat(asFloat(value), asIndex(digits), 'up')),
    'sorted(iterable, cmp=, key=, reverse=)': (iterable: unknown, compare: unknown, key: unknown, reverse: unknown) =>
      sortItems2(toArray(iterable), compare, key, reverse),
  });
  const type = defineType('type', {
    matches: TYPES.type[TYPE_INFO].matches,
    construct: native('type(object)', (value: unknown) => (isString(value) ? str : typeOf(value))),
  });
  const aliases = {
    unicode: str,
    long: TYPES.int,
    xrange: TYPES.range,
    unichr: SCALAR_BUILTINS.chr,
    file: modern.open,
  };
  return { ...functions, ...aliases, str, basestring, type, StandardError: Exception };
}

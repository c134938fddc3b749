import { ApplicationError } from '../../../../errors/classes.js';
import {
  builtinsFor,
  call,
  Dict,
  defineException,
  isExceptionClass,
  isPlainObject,
  isText,
  makeFloat,
  makeKwargs,
  native,
  PyTypeError,
  RuntimeError,
  repr,
  str,
  toArray,
  truthy,
  ValueError,
} from '../../../../python/values/index.js';
import { escapeHtml } from '../../../../text/escape-html.js';
import { scopeOf } from '../scope.js';
import { cgiField, isCgiProcess } from './cgi.js';
import { transactionOf } from './transaction.js';

export const NonNumericInputError = defineException('NonNumericInputError', ValueError);

/** Gives undefined for a name that is absent. */
type Source = (name: string) => unknown;

const SOURCES: Readonly<Record<string, string>> = { f: 'fields', c: 'cookies', s: 'session variables', v: 'values' };

function sourceOf(template: object, src: unknown): Source {
  const letter = str(src).toLowerCase();
  if (!Object.hasOwn(SOURCES, letter)) throw new PyTypeError(`src must be 'f', 'c', 's' or 'v', not ${repr(src)}`);
  const request = transactionOf(template)?.request();
  if (request) {
    const read = { f: request.field, c: request.cookie, s: request.session, v: request.value }[letter];
    return (name) => (read as (name: string, fallback: null) => unknown).call(request, name, null) ?? undefined;
  }
  if (!isCgiProcess())
    throw new ApplicationError(
      'misuse',
      'webInput needs a request: run the template in an application or as a CGI script',
    );
  if (letter === 'c' || letter === 's') throw new RuntimeError(`can't get ${SOURCES[letter]} from a CGI script`);
  return cgiField;
}

function useOrRaise(thing: unknown, message: string): unknown {
  if (isExceptionClass(thing)) throw call(thing, message);
  return thing;
}

/** What stands in for a missing value, and for one that is not a number. */
type Fallbacks = Readonly<Record<string, { readonly missing: unknown; readonly bad?: unknown }>>;

function converted(value: unknown, type: string, bad: unknown): unknown {
  if (type === '') return value;
  try {
    return call(builtinsFor()[type], value);
  } catch (error) {
    if (!(error instanceof ValueError || error instanceof PyTypeError)) throw error;
    return useOrRaise(bad, `${type} ${repr(value)} contains invalid characters`);
  }
}

function entryOf(written: string, isMulti: boolean, source: Source, fallbacks: Fallbacks): [string, unknown] {
  const colon = written.indexOf(':');
  const [name, type] = colon < 0 ? [written, ''] : [written.slice(0, colon), written.slice(colon + 1)];
  const fallback = Object.hasOwn(fallbacks, type) ? fallbacks[type] : undefined;
  if (!fallback) throw new PyTypeError(`'${type}' is not a valid converter name in '${written}'`);
  const values = [source(written) ?? source(name) ?? []].flat();
  if (isMulti) return [name, values.map((value) => converted(value, type, fallback.bad))];
  if (values.length === 0) return [name, useOrRaise(fallback.missing, `'${name}' is missing`)];
  return [name, converted(values[0], type, fallback.bad)];
}

const namesIn = (names: unknown): string[] => (isText(names) ? [names] : toArray(names)).map((name) => str(name));

const SIGNATURE =
  'webInput(names, namesMulti=, default=, src=, defaultInt=, defaultFloat=, badInt=, badFloat=, debug=)';

const read = native(SIGNATURE, function (this: object, ...args: unknown[]) {
  const zero = makeFloat(0);
  const [names, multi = [], missing = '', src = 'f', noInt = 0, noFloat = zero, badInt = 0, badFloat = zero, debug] =
    args;
  const source = sourceOf(this, src);
  const fallbacks = {
    '': { missing },
    int: { missing: noInt, bad: badInt },
    float: { missing: noFloat, bad: badFloat },
  };
  const values = new Dict([
    ...namesIn(names).map((name) => entryOf(name, false, source, fallbacks)),
    ...namesIn(multi).map((name) => entryOf(name, true, source, fallbacks)),
  ]);
  const scope = scopeOf(this);
  if (truthy(debug)) scope.output.write(`<PRE>\n${escapeHtml(repr(values))}\n</PRE>\n`);
  scope.searchList().unshift(values);
  return values;
});

/** A program has no keywords, and gives an object in their place: `webInput(['id:int'], { badInt: null })`. */
export function webInput(template: object, ...args: unknown[]): unknown {
  const last = args.at(-1);
  const hasOptions = args.length > 1 && isPlainObject(last);
  return read.apply(template, hasOptions ? args.with(-1, makeKwargs([null, last])) : args);
}

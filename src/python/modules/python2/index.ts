// The modules as Python 2.7 has them. Each keeps Python 3's names too, so that a template can be moved bit by bit.
import {
  asFloat,
  type Body,
  builtinsFor,
  bytesIfText,
  call,
  divide2,
  isNative,
  isNone,
  isType,
  Kwargs,
  makeFloat,
  makeTuple,
  markNative,
  natives,
  oldString,
  str,
  TYPES,
} from '../../values/index.js';
import { hashFunctions } from '../hashlib.js';
import { PyModule } from '../module.js';
import { defineRecord } from '../record.js';
import { stringFunctions } from './string.js';
import { stringIOType } from './string-io.js';
import { typeNames } from './types.js';
import { cgiFunctions, urllibFunctions } from './web.js';

type Members = Readonly<Record<string, unknown>>;
/** Gives one of Python 3's modules. */
type Modern = (name: string) => Members;

const MODERN_BUILTINS = builtinsFor();

/** In Python 2 these functions take and give `str`. */
function onStrings(module: Members): Members {
  const wrapped = Object.entries(module).flatMap(([name, member]) => {
    if (!isNative(member) || isType(member)) return [];
    const run: Body = (data: unknown, ...rest: unknown[]) => {
      const result = member(bytesIfText(data), ...rest);
      return result instanceof Uint8Array ? oldString(result) : result;
    };
    return [[name, markNative(name, run)]];
  });
  return Object.fromEntries(wrapped);
}

function base64Functions(modern: Modern): Members {
  const functions = onStrings(modern('base64'));
  return { ...functions, encodestring: functions.encodebytes, decodestring: functions.decodebytes };
}

function binasciiFunctions(modern: Modern): Members {
  const signed = natives({
    'crc32(data, crc=)': (data, crc = 0) => Number(call(modern('binascii').crc32, bytesIfText(data), crc)) | 0,
  });
  return { ...onStrings(modern('binascii')), ...signed };
}

/** An indented list keeps the space after each comma. */
function jsonFunctions(modern: Modern): Members {
  const spaced = (name: string): unknown =>
    markNative(name, (...args: unknown[]) => {
      const keywords = new Map(args.at(-1) instanceof Kwargs ? (args.pop() as Kwargs).entries : []);
      if (isNone(keywords.get('separators'))) keywords.set('separators', makeTuple([', ', ': ']));
      keywords.delete('encoding');
      return call(modern('json')[name], ...args, new Kwargs(keywords));
    });
  return { dump: spaced('dump'), dumps: spaced('dumps') };
}

const sysMembers = (): Members => ({
  version: '2.7.18 (albatross-ts)',
  version_info: defineRecord('sys.version_info', ['major', 'minor', 'micro', 'releaselevel', 'serial']).make([
    2,
    7,
    18,
    'final',
    0,
  ]),
  hexversion: 0x020712f0,
  maxint: 2n ** 63n - 1n,
});

function oneHash(algorithm: string, name = algorithm): Members {
  const start = hashFunctions(true)[algorithm];
  return { new: start, [name]: start };
}

/** What each module has beside Python 3's module of the same name, or in its place. */
const CHANGES: Readonly<Record<string, (modern: Modern, system: boolean) => Members>> = {
  __builtin__: (_, system) => builtinsFor({ python2: true, system }),
  base64: base64Functions,
  binascii: binasciiFunctions,
  cgi: (modern) => cgiFunctions(modern('urllib.parse')),
  cStringIO: () => ({ StringIO: stringIOType }),
  hashlib: () => hashFunctions(true),
  itertools: (modern) => ({
    imap: MODERN_BUILTINS.map,
    izip: MODERN_BUILTINS.zip,
    ifilter: MODERN_BUILTINS.filter,
    ifilterfalse: modern('itertools').filterfalse,
    izip_longest: modern('itertools').zip_longest,
  }),
  json: jsonFunctions,
  math: () =>
    natives({
      'floor(x)': (x) => makeFloat(Math.floor(asFloat(x))),
      'ceil(x)': (x) => makeFloat(Math.ceil(asFloat(x))),
    }),
  md5: () => oneHash('md5'),
  operator: () => natives({ 'div(a, b)': divide2 }),
  os: (modern) => ({ getcwdu: modern('os').getcwd }),
  re: () => natives({ 'escape(pattern)': (pattern) => str(pattern).replace(/[^A-Za-z\d]/gu, '\\$&') }),
  sets: () => ({ Set: TYPES.set, ImmutableSet: TYPES.frozenset }),
  sha: () => oneHash('sha1', 'sha'),
  string: (modern) => stringFunctions(modern('string')),
  StringIO: () => ({ StringIO: stringIOType }),
  sys: sysMembers,
  types: typeNames,
  urllib: (modern) => urllibFunctions(modern('urllib.parse')),
  urllib2: (modern) => {
    const { quote, unquote } = urllibFunctions(modern('urllib.parse'));
    return { quote, unquote };
  },
  urlparse: (modern) => modern('urllib.parse'),
};

export const PYTHON2_NAMES: readonly string[] = Object.keys(CHANGES);

const made = new Map<string, object>();

/** Undefined for a module that Python 2 does not change. */
export function python2Module(
  name: string,
  system: boolean,
  modern: (name: string) => object | undefined,
): object | undefined {
  const change = Object.hasOwn(CHANGES, name) ? CHANGES[name] : undefined;
  const key = `${name} ${system}`;
  if (change && !made.has(key)) {
    const members = Object.getOwnPropertyDescriptors(modern(name) ?? {});
    const changes = Object.getOwnPropertyDescriptors({ ...change(modern as Modern, system) });
    made.set(key, Object.freeze(new PyModule(name, Object.defineProperties({}, { ...members, ...changes }))));
  }
  return made.get(key);
}

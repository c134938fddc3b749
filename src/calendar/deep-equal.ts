// Node's `isDeepStrictEqual` and `inspect` do not read a Temporal value: to them, any two of one class are the same.
import { onDemand } from '../text/on-demand.js';
import { isTemporal } from './temporal.js';

// An `import` would load all that the getters of node:util lead to.
const { inspect, isDeepStrictEqual, types } = process.getBuiltinModule('node:util');

/** Returns the ISO text and path of each Temporal value within `maxDepth` levels of `value`; `''` if there is none. */
function describeTemporals(value: unknown, maxDepth: number, visited = new Map<object, string>()): string {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return '';
  if (isTemporal(value)) return String(value);
  const known = visited.get(value);
  if (known !== undefined || maxDepth === 0) return known ?? '';
  visited.set(value, '');
  const entries = Object.entries(value instanceof Map || value instanceof Set ? [...value] : value);
  const texts = entries.flatMap(([key, member]) => {
    const text = describeTemporals(member, maxDepth - 1, visited);
    return text ? [`${key}(${text})`] : [];
  });
  const description = texts.sort().join();
  visited.set(value, description);
  return description;
}

const MAX_COMPARED_DEPTH = 100;

/** `isDeepStrictEqual`, with Temporal values compared by their contents. */
export const isDeepEqual = (first: unknown, second: unknown): boolean =>
  Object.is(first, second) ||
  (isDeepStrictEqual(first, second) &&
    describeTemporals(first, MAX_COMPARED_DEPTH) === describeTemporals(second, MAX_COMPARED_DEPTH));

const nodeCrypto = onDemand<typeof import('node:crypto')>('node:crypto');

const IN_FULL = {
  depth: 4,
  sorted: true,
  maxArrayLength: null,
  maxStringLength: null,
  breakLength: Number.POSITIVE_INFINITY,
};

/** `inspect` writes such a key without quotes, and such a string between single quotes with only NUL escaped. */
const PLAIN_KEY = /^(?!__proto__$)[a-z_]\w*$/i;
const PLAIN_TEXT = /^[\0 -&(-[\]-~\xa0-\ud7ff]*$/;

function inspectPrimitive(value: unknown): string | undefined {
  if (typeof value === 'string')
    return PLAIN_TEXT.test(value) ? `'${value.replaceAll('\0', '\\x00')}'` : inspect(value, IN_FULL);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  return value === null || value === undefined || typeof value === 'boolean' ? String(value) : undefined;
}

/** Returns `inspect(value, IN_FULL)`, in a fraction of its time, for a record of primitives such as a database row. */
function inspectRecord(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return undefined;
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== null) return undefined;
  // Without its prototype, an array or a Date is still shown as one.
  if (Object.prototype.toString.call(value) !== '[object Object]' || Object.getOwnPropertySymbols(value).length > 0)
    return undefined;
  const entries: string[] = [];
  for (const key of Object.keys(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    const text = 'value' in descriptor && PLAIN_KEY.test(key) ? inspectPrimitive(descriptor.value) : undefined;
    if (text === undefined) return undefined;
    entries.push(`${key}: ${text}`);
  }
  if (entries.length === 0) return undefined;
  return `${prototype ? '' : '[Object: null prototype] '}{ ${entries.sort().join(', ')} }`;
}

/** A short text that is the same for equal data. It is stored, so it must not change. */
export function digestOf(value: unknown): string {
  const text = inspectPrimitive(value) ?? inspectRecord(value) ?? inspect(value, IN_FULL);
  const temporals = text.includes('Temporal.') ? describeTemporals(value, IN_FULL.depth + 1) : '';
  return nodeCrypto()
    .hash('sha256', text + temporals)
    .slice(0, 16);
}

// Python's values as host functions receive them.
import { Dict, PySet } from './dict.js';
import { isNative, isType, NATIVE, type NativeFunction } from './protocol.js';
import { Float, Kwargs, setOwn, Tuple } from './values.js';

/** An array longer than this is searched for Python's values once, not at every call. */
const LONG_ARRAY = 32;

/** For a long array, how many of its first items are known to need no conversion. */
const ordinaryItems = new WeakMap<unknown[], number>();

/** Call after putting anything into a list other than at its end. */
export function listChanged(list: unknown[]): void {
  ordinaryItems.delete(list);
}

const callbacks = new WeakMap<NativeFunction, unknown>();
const behindCallback = new WeakMap<object, NativeFunction>();

/** JavaScript passes callbacks more arguments than they ask for, as `map` does. Python would refuse them. */
function asCallback(run: NativeFunction): unknown {
  if (!callbacks.has(run)) {
    const callback = function (this: unknown, ...args: unknown[]): unknown {
      const result = run.apply(this, args.slice(0, run[NATIVE].arity));
      return result instanceof Promise ? result.then(toHost) : toHost(result);
    };
    callbacks.set(run, callback);
    behindCallback.set(callback, run);
  }
  return callbacks.get(run);
}

/** The native function behind a callback that a host has handed back. */
export const nativeBehind = (callback: object): NativeFunction | undefined => behindCallback.get(callback);

export function needsConversion(value: unknown, seen?: Set<unknown>): boolean {
  if (typeof value === 'function') return isNative(value) && !isType(value);
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof Float || value instanceof Tuple || value instanceof Dict || value instanceof PySet) return true;
  if (!Array.isArray(value)) return value instanceof Kwargs || hasHostForm(value);
  if (seen?.has(value)) return false;
  let inside = seen?.add(value);
  const isLong = value.length > LONG_ARRAY;
  for (let index = isLong ? (ordinaryItems.get(value) ?? 0) : 0; index < value.length; index++) {
    const item: unknown = value[index];
    if (Array.isArray(item)) inside ??= new Set([value]);
    if (needsConversion(item, inside)) return true;
  }
  if (isLong) ordinaryItems.set(value, value.length);
  return false;
}

const hasHostForm = (value: object): value is { __host__(): unknown } =>
  typeof (value as { __host__?: unknown }).__host__ === 'function';

/** `copies` keeps shared and circular structure as it was. */
function convert(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (copies.has(value)) return copies.get(value);
  if (!needsConversion(value)) return value;
  if (value instanceof Float) return value.valueOf();
  if (isNative(value)) return asCallback(value);
  if (hasHostForm(value as object)) return (value as { __host__(): unknown }).__host__();
  if (value instanceof PySet) return new Set(Array.from(value, (item) => convert(item, copies)));
  if (Array.isArray(value)) {
    const array: unknown[] = [];
    copies.set(value, array);
    for (const item of value) array.push(convert(item, copies));
    return array;
  }
  const entries = value instanceof Kwargs ? value.entries : (value as Dict);
  const isNamed = value instanceof Kwargs || Array.from(entries.keys()).every((key) => typeof key === 'string');
  const copy = isNamed ? {} : new Map();
  copies.set(value, copy);
  for (const [key, item] of entries) {
    if (copy instanceof Map) copy.set(convert(key, copies), convert(item, copies));
    else setOwn(copy, key as string, convert(item, copies));
  }
  return copy;
}

/** A value with no Python classes in it. Whatever has none already is returned as it is, not copied. */
export function toHost(value: unknown): unknown {
  if (typeof value !== 'object' && typeof value !== 'function') return value;
  return needsConversion(value) ? convert(value, new Map()) : value;
}

// What generated code calls in an awaiting mode in place of the plain operations.

import { SCALAR_BUILTINS } from '../python/values/builtins/scalars.js';
import {
  ASYNC_TWIN,
  asIndex,
  callMappedMethod,
  callMethod,
  callSpecial,
  checkItems,
  contains,
  GUARDED_NAMES,
  type Hooks,
  hasSpecial,
  IndexError,
  isIndexed,
  isThenable,
  iterate,
  len,
  MISSING,
  native,
  truthy,
} from '../python/values/index.js';

type Twin = (this: unknown, ...args: unknown[]) => unknown;

const twinOf = (value: unknown): Twin | undefined =>
  typeof value === 'function' ? (value as { [ASYNC_TWIN]?: Twin })[ASYNC_TWIN] : undefined;

/** The version of a template's own function that can await, or else the value as it is. */
export const preferAwaiting = (value: unknown): unknown => twinOf(value) ?? value;

function methodTwin(object: unknown, name: string): Twin | undefined {
  if (object === null || object === undefined || GUARDED_NAMES.has(name)) return undefined;
  return twinOf((object as Record<string, unknown>)[name]);
}

export function callMethodAwaiting(object: unknown, name: string, ...args: unknown[]): unknown {
  const twin = methodTwin(object, name);
  return twin ? twin.apply(object, args) : callMethod(object, name, ...args);
}

export function callMappedMethodAwaiting(object: unknown, name: string, path: string, ...args: unknown[]): unknown {
  const twin = methodTwin(object, name);
  return twin ? twin.apply(object, args) : callMappedMethod(object, name, path, ...args);
}

export const openIterator = (value: unknown): Iterator<unknown> => iterate(value)[Symbol.iterator]();

export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value;

/** Reads an async iterable into a list, for code that cannot wait between items. Other values pass as they are. */
export function gathered(value: unknown): unknown {
  if (isAsyncIterable(value)) return gather(value);
  if (Array.isArray(value)) return value;
  return isIndexed(value) && !hasSpecial(value, 'keys') && givesPromises(value)
    ? gather(byIndexAwaiting(value))
    : value;
}

/** Other objects must reach the function as they are, since it may be the host's own. */
function givesPromises(sequence: unknown): boolean {
  try {
    const size = callSpecial(sequence, '__len__');
    const probe = isThenable(size) || size === 0 ? size : callSpecial(sequence, '__getitem__', 0);
    if (isThenable(probe)) probe.then(undefined, () => {});
    return isThenable(probe);
  } catch {
    return false;
  }
}

/** The items of an object whose `__len__` and `__getitem__` may give promises. */
async function* byIndexAwaiting(sequence: unknown): AsyncGenerator<unknown> {
  const declared = await callSpecial(sequence, '__len__');
  const size = declared === MISSING ? undefined : asIndex(declared);
  for (let index = 0; size === undefined || index < size; index++) {
    let item: unknown;
    try {
      item = await callSpecial(sequence, '__getitem__', index);
    } catch (error) {
      if (error instanceof IndexError) return;
      throw error;
    }
    if (item === undefined && size === undefined) return;
    yield item;
  }
}

export function truthyAwaiting(value: unknown): boolean | Promise<boolean> {
  const declared = callSpecial(value, hasSpecial(value, '__bool__') ? '__bool__' : '__len__');
  return declared === MISSING ? truthy(value) : andThen(declared, truthy);
}

export function containsAwaiting(container: unknown, item: unknown): unknown {
  const declared = callSpecial(container, '__contains__', item);
  if (declared !== MISSING) return andThen(declared, truthy);
  return isIndexed(container)
    ? andThen(gathered(container), (items) => contains(items, item))
    : contains(container, item);
}

Object.assign(SCALAR_BUILTINS.len as object, {
  [ASYNC_TWIN]: native('len(object)', (value: unknown) =>
    (value as Hooks | null)?.__len__ && hasSpecial(value, '__len__')
      ? andThen(callSpecial(value, '__len__'), asIndex)
      : len(value),
  ),
});

async function gather(source: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of source) checkItems(items.push(item));
  return items;
}

interface LoopIterator {
  next(): unknown;
  /** Called when an error ends the loop. */
  return?(): unknown;
  /** Called however the loop ends. */
  release?(): unknown;
}

/** An async iterator holds a resource, so it is always closed. A plain one may be resumed after `break`, as in Python. */
export function openAwaitingIterator(value: unknown): LoopIterator {
  if (isAsyncIterable(value) || isIndexed(value)) {
    const iterator = isAsyncIterable(value) ? value[Symbol.asyncIterator]() : byIndexAwaiting(value);
    return { next: () => iterator.next(), release: () => iterator.return?.(undefined) };
  }
  const iterator = openIterator(value);
  return { next: () => iterator.next(), return: () => iterator.return?.() };
}

/** Goes on with `value` now, or once it is there if it is a promise. */
export function andThen<Value, Result>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => Result,
): Result | Promise<Awaited<Result>> {
  return isThenable(value) ? (Promise.resolve(value).then(next) as Promise<Awaited<Result>>) : next(value as Value);
}

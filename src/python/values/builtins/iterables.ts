// The builtins that walk through iterables.
import { call, isCallable } from '../call.js';
import { equals, greaterThan, lessThan, sortItems } from '../compare.js';
import { asIndex, asInt, wrongType } from '../convert.js';
import { PyTypeError, StopIteration, ValueError } from '../exceptions.js';
import { getItem } from '../items.js';
import { iterate, iterateOpen, len, PyIterator, toArray, truthy } from '../iteration.js';
import { type NativeTable, natives } from '../native.js';
import { add } from '../operators.js';
import { callSpecial, hasSpecial, isIterator } from '../protocol.js';
import { isDict, isNone, isText, MISSING, makeTuple } from '../values.js';

const iteratorOf = (value: unknown): Iterator<unknown> => iterate(value)[Symbol.iterator]();

function unevenZip(index: number, comparison: string): Error {
  return new ValueError(
    `zip() argument ${index + 1} is ${comparison} than argument${index > 1 ? `s 1-${index}` : ' 1'}`,
  );
}

function* inStep(iterators: Iterator<unknown>[], strict: boolean): Generator<unknown[]> {
  while (iterators.length > 0) {
    const row: unknown[] = [];
    for (const iterator of iterators) {
      const step = iterator.next();
      if (step.done) break;
      row.push(step.value);
    }
    if (row.length < iterators.length) {
      if (!strict) return;
      if (row.length > 0) throw unevenZip(row.length, 'shorter');
      const longer = iterators.findIndex((iterator, index) => index > 0 && !iterator.next().done);
      if (longer > 0) throw unevenZip(longer, 'longer');
      return;
    }
    yield row;
  }
}

function* mapped<Item>(items: Iterable<Item>, change: (item: Item) => unknown): Generator<unknown> {
  for (const item of items) yield change(item);
}

function* filtered(items: Iterable<unknown>, test: unknown): Generator<unknown> {
  for (const item of items) if (truthy(isNone(test) ? item : call(test, item))) yield item;
}

function* untilSentinel(source: unknown, sentinel: unknown): Generator<unknown> {
  for (let item = call(source); !equals(item, sentinel); item = call(source)) yield item;
}

function backwards(sequence: unknown): Iterable<unknown> {
  const declared = callSpecial(sequence, '__reversed__');
  if (declared !== MISSING) return iterate(declared);
  if (hasSpecial(sequence, '__getitem__') && hasSpecial(sequence, '__len__') && !(sequence instanceof Map)) {
    return Array.from({ length: len(sequence) }, (_, index) => getItem(sequence, index)).reverse();
  }
  if (Array.isArray(sequence) || isText(sequence) || isDict(sequence) || ArrayBuffer.isView(sequence)) {
    return toArray(sequence).toReversed();
  }
  throw new PyTypeError(`'${wrongType(sequence)}' object is not reversible`);
}

export function extreme(
  name: 'min' | 'max',
  args: unknown[],
  key: unknown,
  fallback: unknown,
  beats = name === 'min' ? lessThan : greaterThan,
): unknown {
  if (args.length === 0) throw new PyTypeError(`${name} expected at least 1 argument, got 0`);
  if (args.length > 1 && fallback !== undefined) {
    throw new PyTypeError(`Cannot specify a default for ${name}() with multiple positional arguments`);
  }
  let best: unknown = MISSING;
  let bestKey: unknown;
  for (const item of args.length === 1 ? iterate(args[0]) : args) {
    const itemKey = isNone(key) ? item : call(key, item);
    if (best === MISSING || beats(itemKey, bestKey)) [best, bestKey] = [item, itemKey];
  }
  if (best === MISSING && fallback === undefined) throw new ValueError(`${name}() arg is an empty sequence`);
  return best === MISSING ? fallback : best;
}

function advance(iterator: unknown): unknown {
  if (isIterator(iterator)) {
    const step = iterator.next();
    return step.done ? MISSING : step.value;
  }
  if (!hasSpecial(iterator, '__next__')) throw new PyTypeError(`'${wrongType(iterator)}' object is not an iterator`);
  const step = iteratorOf(iterator).next();
  return step.done ? MISSING : step.value;
}

export const ITERABLE_BUILTINS: NativeTable = natives({
  'all(iterable)'(iterable: unknown) {
    for (const item of iterateOpen(iterable)) if (!truthy(item)) return false;
    return true;
  },
  'any(iterable)'(iterable: unknown) {
    for (const item of iterateOpen(iterable)) if (truthy(item)) return true;
    return false;
  },
  'enumerate(iterable, start=)'(iterable: unknown, start: unknown = 0) {
    let index: unknown = asInt(start);
    return new PyIterator(
      mapped(iterate(iterable), (item) => {
        const pair = makeTuple([index, item]);
        index = add(index, 1);
        return pair;
      }),
    );
  },
  'filter(function, iterable)': (test: unknown, iterable: unknown) => new PyIterator(filtered(iterate(iterable), test)),
  'iter(object, sentinel=)'(source: unknown, sentinel: unknown) {
    if (sentinel === undefined) return isIterator(source) ? source : new PyIterator(iterate(source));
    if (!isCallable(source)) throw new PyTypeError('iter(v, w): v must be callable');
    return new PyIterator(untilSentinel(source, sentinel));
  },
  'map(function, *iterables)'(change: unknown, iterables: unknown[]) {
    if (iterables.length === 0) throw new PyTypeError('map() must have at least two arguments.');
    return new PyIterator(mapped(inStep(iterables.map(iteratorOf), false), (row) => call(change, ...row)));
  },
  'max(*args, key=, default=)': (args: unknown[], key: unknown, fallback: unknown) =>
    extreme('max', args, key, fallback),
  'min(*args, key=, default=)': (args: unknown[], key: unknown, fallback: unknown) =>
    extreme('min', args, key, fallback),
  'next(iterator, default=)'(iterator: unknown, fallback: unknown) {
    const item = advance(iterator);
    if (item === MISSING && fallback === undefined) throw new StopIteration();
    return item === MISSING ? fallback : item;
  },
  'reversed(sequence)': (sequence: unknown) => new PyIterator(backwards(sequence)),
  'sorted(iterable, *, key=, reverse=)': (iterable: unknown, key: unknown, reverse: unknown = false) =>
    sortItems(toArray(iterable), key, asIndex(reverse) !== 0),
  'sum(iterable, start=)'(iterable: unknown, start: unknown = 0) {
    const items = iterate(iterable);
    if (isText(start)) throw new PyTypeError("sum() can't sum strings [use ''.join(seq) instead]");
    if (start instanceof Uint8Array) throw new PyTypeError("sum() can't sum bytes [use b''.join(seq) instead]");
    let total = start;
    for (const item of items) total = add(total, item);
    return total;
  },
  'zip(*iterables, strict=)': (iterables: unknown[], strict: unknown) =>
    new PyIterator(mapped(inStep(iterables.map(iteratorOf), truthy(strict)), makeTuple)),
});

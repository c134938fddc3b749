import {
  add,
  asIndex,
  call,
  checkItems,
  defineType,
  equals,
  isInt,
  isNone,
  isNumber,
  iterate,
  MISSING,
  makeTuple,
  native,
  natives,
  PyTypeError,
  type Tuple,
  toList,
  truthy,
  ValueError,
} from '../../values/index.js';
import { PyModule } from '../module.js';
import { combinatoricFunctions } from './combinatorics.js';

/** Gives the next item, or MISSING at the end. */
type Pull = () => unknown;

/** Unlike a `for` loop, pulling never closes the source, which Python code may go on reading. */
function pullFrom(iterable: unknown): Pull {
  const iterator = iterate(iterable)[Symbol.iterator]();
  return () => {
    const step = iterator.next();
    return step.done ? MISSING : (step.value ?? null);
  };
}

function* drain(pull: Pull): Generator<unknown> {
  for (let item = pull(); item !== MISSING; item = pull()) yield item;
}

const lazily = (iterable: unknown): Generator<unknown> => drain(pullFrom(iterable));

const passes = (test: unknown, item: unknown): boolean => truthy(isNone(test) ? item : call(test, item));

function* kept(items: Iterable<unknown>, keeps: (item: unknown) => boolean): Generator<unknown> {
  for (const item of items) if (keeps(item)) yield item;
}

function* chain(iterables: unknown): Generator<unknown> {
  for (const iterable of lazily(iterables)) yield* lazily(iterable);
}

function count(start: unknown = 0, step: unknown = 1): Iterable<unknown> {
  if (!isNumber(start) || !isNumber(step)) throw new PyTypeError('a number is required');
  let value: unknown = MISSING;
  return drain(() => {
    value = value === MISSING ? start : add(value, step);
    return value;
  });
}

function* cycle(items: Iterable<unknown>): Generator<unknown> {
  const seen: unknown[] = [];
  for (const item of items) {
    seen.push(item);
    yield item;
  }
  while (seen.length > 0) yield* seen;
}

function* accumulate(items: Iterable<unknown>, combine: unknown, initial: unknown): Generator<unknown> {
  let total: unknown = initial ?? MISSING;
  if (total !== MISSING) yield total;
  for (const item of items) {
    total = total === MISSING ? item : isNone(combine) ? add(total, item) : call(combine, total, item);
    yield total;
  }
}

function islice(iterable: unknown, bounds: unknown[]): Iterable<unknown> {
  if (bounds.length < 1 || bounds.length > 3)
    throw new PyTypeError(`islice expected 2 to 4 arguments, got ${bounds.length + 1}`);
  const [start = 0, stop = Number.POSITIVE_INFINITY, step = 1] = (bounds.length === 1 ? [0, ...bounds] : bounds).map(
    (bound) => {
      if (isNone(bound)) return undefined;
      if (isInt(bound) && Number(bound) >= 0) return Number(bound);
      throw new ValueError('Indices for islice() must be None or an integer: 0 <= x <= sys.maxsize.');
    },
  );
  if (step === 0) throw new ValueError('Step for islice() must be a positive integer or None.');
  const pull = pullFrom(iterable);
  let position = 0;
  return drain(() => {
    while (position < Math.max(start, stop)) {
      const [item, offset] = [pull(), position++ - start];
      if (item === MISSING || (offset >= 0 && offset % step === 0)) return item;
    }
    return MISSING;
  });
}

/** A group is a view of the shared source, and ends when the next group is asked for. */
function* groupby(pull: Pull, keyOf: unknown): Generator<Tuple> {
  let head: { item: unknown; key: unknown } | undefined;
  const peek = (): typeof head => {
    const item = head ? MISSING : pull();
    if (item !== MISSING) head = { item, key: isNone(keyOf) ? item : call(keyOf, item) };
    return head;
  };
  for (let first = peek(); first; first = peek()) {
    const { key } = first;
    let isOpen = true;
    const member: Pull = () => {
      const next = isOpen ? peek() : undefined;
      if (!next || (next.key !== key && next !== first && !equals(next.key, key))) return MISSING;
      head = undefined;
      return next.item;
    };
    yield makeTuple([key, drain(member)]);
    while (member() !== MISSING);
    isOpen = false;
  }
}

function tee(iterable: unknown, copies: unknown = 2): Tuple {
  if (asIndex(copies) < 0) throw new ValueError('n must be >= 0');
  checkItems(asIndex(copies));
  const pull = pullFrom(iterable);
  const seen: unknown[] = [];
  const reader = (): Iterable<unknown> => {
    let position = 0;
    return drain(() => {
      if (position === seen.length) seen.push(pull());
      return seen[position++];
    });
  };
  return makeTuple(Array.from({ length: asIndex(copies) }, reader));
}

function* pairwise(pull: Pull): Generator<Tuple> {
  let previous = pull();
  for (const item of drain(pull)) {
    yield makeTuple([previous, item]);
    previous = item;
  }
}

export function itertoolsModule(): PyModule {
  const chainType = defineType('itertools.chain', {
    construct: native('chain(*iterables)', chain),
    attributes: natives({ 'from_iterable(iterable)': chain }),
  });
  return new PyModule(
    'itertools',
    { chain: chainType },
    natives({
      ...combinatoricFunctions(),
      'count(start=, step=)': count,
      'cycle(iterable)': (iterable) => cycle(lazily(iterable)),
      'repeat(object, times=)': (item, times) => {
        let left = times === undefined ? Number.POSITIVE_INFINITY : asIndex(times);
        return drain(() => (left-- > 0 ? item : MISSING));
      },
      'accumulate(iterable, func=, *, initial=)': (iterable, combine, initial) =>
        accumulate(lazily(iterable), combine, initial),
      'compress(data, selectors)': (data, selectors) => {
        const [item, selector] = [pullFrom(data), pullFrom(selectors)];
        return drain(() => {
          for (;;) {
            const value = item();
            const isWanted = value === MISSING ? MISSING : selector();
            if (isWanted === MISSING) return MISSING;
            if (truthy(isWanted)) return value;
          }
        });
      },
      'dropwhile(predicate, iterable)': (test, iterable) => {
        let isDropping = true;
        return kept(lazily(iterable), (item) => {
          isDropping &&= passes(test, item);
          return !isDropping;
        });
      },
      'takewhile(predicate, iterable)': (test, iterable) => {
        const pull = pullFrom(iterable);
        return drain(() => {
          const item = pull();
          return item !== MISSING && passes(test, item) ? item : MISSING;
        });
      },
      'filterfalse(function, iterable)': (test, iterable) => kept(lazily(iterable), (item) => !passes(test, item)),
      'starmap(function, iterable)': (action, iterable) => {
        const pull = pullFrom(iterable);
        return drain(() => {
          const args = pull();
          return args === MISSING ? MISSING : call(action, ...toList(args));
        });
      },
      'zip_longest(*iterables, fillvalue=)': (iterables: unknown[], filler = null) => {
        const pulls = iterables.map(pullFrom);
        return drain(() => {
          const row = pulls.map((pull) => pull());
          return row.every((item) => item === MISSING)
            ? MISSING
            : makeTuple(row.map((item) => (item === MISSING ? filler : item)));
        });
      },
      'islice(iterable, *bounds)': islice,
      'groupby(iterable, key=)': (iterable, key) => groupby(pullFrom(iterable), key),
      'pairwise(iterable)': (iterable) => pairwise(pullFrom(iterable)),
      'tee(iterable, n=)': tee,
    }),
  );
}

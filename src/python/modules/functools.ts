import {
  call,
  type Dict,
  defineType,
  greaterThan,
  isCallable,
  iterate,
  lessThan,
  MISSING,
  makeKwargs,
  native,
  nativeMethods,
  natives,
  PyTypeError,
  type Tuple,
} from '../values/index.js';
import { PyModule } from './module.js';

/** An object and not a function, so that Cheetah does not call it when a placeholder names it. */
class PartialCall {
  readonly #action: unknown;
  readonly #args: Tuple;
  readonly #keywords: Dict;

  constructor(action: unknown, args: Tuple, keywords: Dict) {
    if (!isCallable(action)) throw new PyTypeError('the first argument must be callable');
    this.#action = action;
    this.#args = args;
    this.#keywords = keywords;
  }

  get func(): unknown {
    return this.#action;
  }

  get args(): Tuple {
    return this.#args;
  }

  get keywords(): Dict {
    return this.#keywords;
  }

  __call__(args: Tuple, keywords: Dict): unknown {
    const all = new Map([...this.#keywords, ...keywords]);
    return call(this.#action, ...this.#args, ...args, ...(all.size > 0 ? [makeKwargs([null, all])] : []));
  }
}

/** What `cmp_to_key` sorts by. */
class ComparedItem {
  readonly #compare: unknown;
  readonly #item: unknown;

  constructor(compare: unknown, item: unknown) {
    this.#compare = compare;
    this.#item = item;
  }

  __lt__(other: ComparedItem): boolean {
    return lessThan(call(this.#compare, this.#item, other.#item), 0);
  }

  __gt__(other: ComparedItem): boolean {
    return greaterThan(call(this.#compare, this.#item, other.#item), 0);
  }
}

function reduce(combine: unknown, items: unknown, initial: unknown = MISSING): unknown {
  let total = initial;
  for (const item of iterate(items)) total = total === MISSING ? item : call(combine, total, item);
  if (total === MISSING) throw new PyTypeError('reduce() of empty iterable with no initial value');
  return total;
}

export function functoolsModule(): PyModule {
  nativeMethods(PartialCall.prototype, '__call__(*args, **keywords)');
  return new PyModule(
    'functools',
    {
      partial: defineType('functools.partial', {
        instances: PartialCall,
        construct: native(
          'partial(__func, *args, **keywords)',
          (action, args, keywords) => new PartialCall(action, args, keywords),
        ),
      }),
    },
    natives({
      'reduce(function, iterable, initial=)': reduce,
      'cmp_to_key(mycmp)': (compare) => native('key(obj)', (item) => new ComparedItem(compare, item)),
    }),
  );
}

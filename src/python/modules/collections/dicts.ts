import {
  add,
  asIndex,
  call,
  Dict,
  equals,
  greaterThan,
  isCallable,
  isDict,
  isMappingLike,
  isNone,
  iterate,
  keyError,
  lessOrEqual,
  lessThan,
  makeTuple,
  NOT_IMPLEMENTED,
  native,
  PyTypeError,
  pairsOf,
  repr,
  sortItems,
  subtract,
  type Tuple,
  truthy,
} from '../../values/index.js';

/** Fills a dict as `dict(source, **keywords)` would. */
export function filled<Filled extends Dict>(dict: Filled, sources: readonly unknown[], keywords = new Dict()): Filled {
  if (sources.length > 1) throw new PyTypeError(`expected at most 1 argument, got ${sources.length}`);
  for (const [key, value] of [...sources, keywords].flatMap(pairsOf)) dict.set(key, value);
  return dict;
}

export class OrderedDict extends Dict {
  move_to_end(key: unknown, last: unknown = true): void {
    if (!this.has(key)) throw keyError(key);
    const value = this.get(key);
    this.delete(key);
    const followers = truthy(last) ? [] : [...this];
    if (followers.length > 0) this.clear();
    for (const entry of [[key, value], ...followers]) this.set(entry[0], entry[1]);
  }

  popitem(last: unknown = true): Tuple {
    const [entry] = truthy(last) ? [...this].slice(-1) : this;
    if (!entry) throw keyError('dictionary is empty');
    this.delete(entry[0]);
    return makeTuple(entry);
  }

  copy(): OrderedDict {
    return new OrderedDict(this);
  }

  __or__(other: unknown): unknown {
    return isDict(other) ? filled(this.copy(), [other]) : NOT_IMPLEMENTED;
  }

  __eq__(other: unknown): unknown {
    return other instanceof OrderedDict ? equals([...this], [...other]) : NOT_IMPLEMENTED;
  }

  __repr__(): string {
    return `OrderedDict(${this.size === 0 ? '' : repr(Array.from(this, makeTuple))})`;
  }
}

export class DefaultDict extends Dict {
  readonly #factory: unknown;

  constructor(factory: unknown = null) {
    super();
    if (!isNone(factory) && !isCallable(factory)) throw new PyTypeError('first argument must be callable or None');
    this.#factory = factory;
  }

  get default_factory(): unknown {
    return this.#factory;
  }

  copy(): DefaultDict {
    return filled(new DefaultDict(this.#factory), [this]);
  }

  __or__(other: unknown): unknown {
    return isDict(other) ? filled(this.copy(), [other]) : NOT_IMPLEMENTED;
  }

  __missing__(key: unknown): unknown {
    if (isNone(this.#factory)) throw keyError(key);
    return this.set(key, call(this.#factory)).get(key);
  }

  __repr__(): string {
    return `defaultdict(${repr(this.#factory)}, ${repr(new Dict(this))})`;
  }
}

type Combine = (own: unknown, other: unknown) => unknown;

const larger: Combine = (own, other) => (lessThan(own, other) ? other : own);
const smaller: Combine = (own, other) => (lessThan(own, other) ? own : other);

export class Counter extends Dict {
  update(source: unknown, keywords: Dict): void {
    this.#tally(source, keywords, add);
  }

  subtract(source: unknown, keywords: Dict): void {
    this.#tally(source, keywords, subtract);
  }

  most_common(count: unknown = null): Tuple[] {
    const byCount = native('count(entry)', (entry: unknown[]) => entry[1]);
    const ranked = sortItems(Array.from(this, makeTuple), byCount, true);
    return isNone(count) ? ranked : ranked.slice(0, Math.max(0, asIndex(count)));
  }

  *elements(): Generator<unknown> {
    for (const [key, count] of this) {
      for (let left = asIndex(count); left > 0; left--) yield key;
    }
  }

  total(): unknown {
    return [...this.values()].reduce(add, 0);
  }

  copy(): Counter {
    return new Counter(this);
  }

  __missing__(): number {
    return 0;
  }

  __delitem__(key: unknown): void {
    this.delete(key);
  }

  __add__(other: unknown): unknown {
    return this.#combined(other, add);
  }

  __sub__(other: unknown): unknown {
    return this.#combined(other, subtract);
  }

  __or__(other: unknown): unknown {
    return this.#combined(other, larger);
  }

  __and__(other: unknown): unknown {
    return this.#combined(other, smaller);
  }

  __ior__(other: unknown): unknown {
    const merged = this.#combined(other, larger);
    if (!(merged instanceof Counter)) return merged;
    this.clear();
    return filled(this, [merged]);
  }

  __pos__(): unknown {
    return this.#combined(new Counter(), add);
  }

  __neg__(): unknown {
    return new Counter().#combined(this, subtract);
  }

  __eq__(other: unknown): unknown {
    return this.#holdsForAll(other, equals);
  }

  __le__(other: unknown): unknown {
    return this.#holdsForAll(other, lessOrEqual);
  }

  __lt__(other: unknown): unknown {
    return this.__eq__(other) !== true && this.__le__(other);
  }

  __repr__(): string {
    return `Counter(${this.size === 0 ? '' : repr(filled(new Dict(), [this.most_common()]))})`;
  }

  #count(key: unknown): unknown {
    return this.get(key) ?? 0;
  }

  #tally(source: unknown, keywords: Dict, combine: Combine): void {
    const counts = isMappingLike(source) ? pairsOf(source) : Array.from(iterate(source ?? []), (key) => [key, 1]);
    for (const [key, count] of [...counts, ...keywords]) this.set(key, combine(this.#count(key), count));
  }

  /** Only positive counts are kept. */
  #combined(other: unknown, combine: Combine): unknown {
    if (!(other instanceof Counter)) return NOT_IMPLEMENTED;
    const counts = [...this.keys(), ...other.keys()].map(
      (key) => [key, combine(this.#count(key), other.#count(key))] as const,
    );
    return new Counter(counts.filter(([, count]) => greaterThan(count, 0)));
  }

  #holdsForAll(other: unknown, test: Combine): unknown {
    if (!(other instanceof Counter)) return NOT_IMPLEMENTED;
    return [...this.keys(), ...other.keys()].every((key) => test(this.#count(key), other.#count(key)));
  }
}

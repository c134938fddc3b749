import {
  add,
  asFloat,
  autocall,
  builtinsFor,
  call,
  IndexError,
  isNone,
  isNumber,
  makeFloat,
  mappedAttribute,
  nativeMethods,
  sortItems,
  ValueError,
} from '../../../../../python/values/index.js';

/** The name of a record's field, which may be dotted. Without one, the record itself is the value. */
export type Field = string | null | undefined;

/** A number. A whole float is boxed, so that a template prints it as `4.0`; `Number()` unboxes it. */
export type Figure = number | bigint | { valueOf(): number };

export function fieldOf(record: unknown, field: Field): unknown {
  if (isNone(field)) return record;
  return field.split('.').reduce((value, name) => autocall(mappedAttribute(value, name, field)), record);
}

/** Statistics over records. None is always left out, and other values that are not numbers wherever numbers are needed. */
export class Summary {
  readonly #records: readonly unknown[];
  /** Each row may ask for the total. */
  readonly #sums = new Map<Field, Figure>();

  /** @internal */
  constructor(records: readonly unknown[]) {
    this.#records = records;
  }

  sum(field?: Field): Figure {
    if (!this.#sums.has(field)) this.#sums.set(field, this.#numbers(field).reduce(add, 0) as Figure);
    return this.#sums.get(field) as Figure;
  }

  total(field?: Field): Figure {
    return this.sum(field);
  }

  count(field?: Field): number {
    return this.#values(field).length;
  }

  min(field?: Field): unknown {
    return call(builtinsFor().min, this.#values(field));
  }

  max(field?: Field): unknown {
    return call(builtinsFor().max, this.#values(field));
  }

  /** Zero when there are no numbers. */
  mean(field?: Field): Figure {
    return makeFloat(asFloat(this.sum(field)) / Math.max(1, this.#numbers(field).length));
  }

  average(field?: Field): Figure {
    return this.mean(field);
  }

  /** Of an even count, the higher of the two in the middle. */
  median(field?: Field): Figure {
    const sorted = sortItems(this.#numbers(field));
    if (sorted.length === 0) throw new IndexError('there are no numbers to take the median of');
    return sorted[sorted.length >> 1] as Figure;
  }

  /** Of a sample: divided by one less than the count. */
  variance(field?: Field): Figure {
    return makeFloat(this.#variance(field, 1));
  }

  /** Of a whole population. */
  variance_n(field?: Field): Figure {
    return makeFloat(this.#variance(field, 0));
  }

  standardDeviation(field?: Field): Figure {
    return makeFloat(Math.sqrt(this.#variance(field, 1)));
  }

  standardDeviation_n(field?: Field): Figure {
    return makeFloat(Math.sqrt(this.#variance(field, 0)));
  }

  #values(field: Field): unknown[] {
    return this.#records.map((record) => fieldOf(record, field)).filter((value) => !isNone(value));
  }

  #numbers(field: Field): unknown[] {
    return this.#values(field).filter(isNumber);
  }

  #variance(field: Field, lost: number): number {
    const numbers = this.#numbers(field).map(asFloat);
    if (numbers.length <= lost) throw new ValueError(`the variance needs more than ${numbers.length} numbers`);
    const mean = asFloat(this.mean(field));
    return numbers.reduce((sum, number) => sum + (number - mean) ** 2, 0) / (numbers.length - lost);
  }
}

const STATISTICS =
  'sum total count min max mean average median variance variance_n standardDeviation standardDeviation_n';
nativeMethods(Summary.prototype, ...STATISTICS.split(' ').map((name) => `${name}(field=)`));

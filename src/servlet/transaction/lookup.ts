import { isNone, keyError } from '../../python/values/index.js';

/** Answers to any name, which is how `$request.cookie.theme` can mean `$request.cookie('theme')`. */
export class ByName<Value> {
  readonly #find: (name: string) => Value;

  constructor(find: (name: string) => Value) {
    this.#find = find;
  }

  __getattr__(name: string): Value {
    return this.#find(name);
  }

  __getitem__(name: string): Value {
    return this.#find(name);
  }
}

/** A fallback of None counts as given; without any, a missing name raises KeyError. */
export function foundOr(value: unknown, name: string, fallback: unknown): unknown {
  if (!isNone(value)) return value;
  if (fallback === undefined) throw keyError(name);
  return fallback;
}

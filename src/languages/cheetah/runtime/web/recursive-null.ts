import { truthy } from '../../../../python/values/index.js';

/** Nothing, however it is used: each attribute, item and call gives the same object, which prints as nothing. */
export class RecursiveNull {
  __getattr__(): this {
    return this;
  }

  __getitem__(): this {
    return this;
  }

  __call__(): this {
    return this;
  }

  __bool__(): boolean {
    return false;
  }

  /** It equals whatever is false. */
  __eq__(other: unknown): boolean {
    return !truthy(other);
  }

  __repr__(): string {
    return '';
  }

  *[Symbol.iterator](): Generator<never> {}

  toString(): string {
    return '';
  }
}

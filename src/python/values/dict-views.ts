// Under `exact`, `keys()`, `values()` and `items()` give lists that print and compare as Python's views do.
import { equals } from './compare.js';
import { DICT_METHODS } from './methods/dict.js';
import { defineType, native } from './native.js';
import { type NativeFunction, typeName } from './protocol.js';
import { repr } from './repr.js';
import { asView, isView } from './sets.js';

class DictView extends Array<unknown> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  __repr__(): string {
    return `${typeName(this)}(${repr([...this])})`;
  }

  __eq__(other: unknown): boolean {
    if (!isView(this) || !(isView(other) || other instanceof Set)) return this === other;
    const others = [...other];
    return this.length === others.length && this.every((item) => others.some((each) => equals(item, each)));
  }
}

const methods = new Map<string, NativeFunction>();

/** The method that gives a view, if `name` is one of the three. */
export function viewMethod(name: string): NativeFunction | undefined {
  if (!methods.has(name) && (name === 'keys' || name === 'values' || name === 'items')) {
    const View = class extends DictView {};
    defineType(`dict_${name}`, { instances: View });
    const method = native(`${name}()`, function (this: unknown) {
      const view = Object.setPrototypeOf((DICT_METHODS[name] as NativeFunction).call(this), View.prototype);
      return name === 'values' ? view : asView(view);
    });
    methods.set(name, method);
  }
  return methods.get(name);
}

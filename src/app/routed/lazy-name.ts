import type { Namespace } from '../../render/scope.js';

/**
 * Returns a function that adds `name` to a namespace, with a value that is computed when it is first read. All
 * namespaces share one getter: V8 allocates accessors in the old generation, where a getter that closed over a request
 * would keep all of that request's objects alive until the next full collection.
 */
export function createLazyName(name: string): (names: Namespace, compute: () => unknown) => void {
  const key = Symbol(name);
  type Holder = { [key]: { value: unknown; compute: (() => unknown) | undefined } };
  const descriptor: PropertyDescriptor = {
    get(this: Holder): unknown {
      const cell = this[key];
      if (cell.compute) [cell.value, cell.compute] = [cell.compute(), undefined];
      return cell.value;
    },
    set(this: Holder, value: unknown): void {
      this[key] = { value, compute: undefined };
    },
    enumerable: true,
    configurable: true,
  };
  return (names, compute) => {
    (Object.defineProperty(names, name, descriptor) as Namespace & Holder)[key] = { value: undefined, compute };
  };
}

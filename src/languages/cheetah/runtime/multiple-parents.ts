// `#extends A, B`. JavaScript has one line of parents, so what only the later ones have is copied in.
import { ownerOf } from '../../../python/values/members.js';
import { PLUMBING } from './scope.js';
import { ORIGIN } from './template.js';

type Class = new (...args: never[]) => object;

const inherits = (Child: Class, prototype: object): boolean =>
  prototype === Child.prototype || Object.prototype.isPrototypeOf.call(prototype, Child.prototype);

/** As in Python, a member of `First` wins, unless it comes from a parent that `Second` shares and overrides. */
export function combined(First: Class, Second: Class): Class {
  const Combined = class extends (First as new (...args: unknown[]) => object) {
    constructor(...args: unknown[]) {
      super(...args);
      const fields = Object.entries(new Second()).filter(([name]) => !Object.hasOwn(this, name));
      Object.assign(this, Object.fromEntries(fields));
    }
  };
  const givesWay = (name: string): boolean => {
    const owner = ownerOf(Combined.prototype, name);
    return owner === null || Object.hasOwn(owner, PLUMBING) || inherits(Second, owner);
  };
  for (let from = Second.prototype; !inherits(First, from); from = Object.getPrototypeOf(from)) {
    if (Object.hasOwn(from, PLUMBING)) break;
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(from))) {
      if (givesWay(name)) Object.defineProperty(Combined.prototype, name, descriptor);
    }
  }
  if (!(ORIGIN in First.prototype))
    Object.defineProperty(Combined.prototype, ORIGIN, { get: () => Second.prototype[ORIGIN] });
  return Combined;
}

import type { Place } from './mode.js';
import type { Output } from './output.js';
import type { Unit } from './unit.js';

export type Namespace = Record<string, unknown>;

// V8 keeps the properties of `Object.create(null)` in a slow dictionary, and those of an instance in fast fields.
class Bare {}
Reflect.deleteProperty(Bare.prototype, 'constructor');
Object.freeze(Object.setPrototypeOf(Bare.prototype, null));

/** An object that inherits no names. */
export const createNamespace = (): Namespace => new Bare() as Namespace;

export const EMPTY_NAMESPACE: Namespace = Object.freeze(createNamespace());

/** What generated code sees of one render. It reads the namespaces inline, and calls a method only on a miss. */
export interface Scope {
  readonly output: Output;
  /** The first data object, or EMPTY_NAMESPACE when that cannot be read by property. */
  readonly data: Namespace;
  /** How many routines are running inside one another. */
  depth: number;
}

/** For templates with flat scoping. */
export interface FlatScope extends Scope {
  readonly locals: Namespace;
  /** The builtins, or EMPTY_NAMESPACE when something other than `locals` and `data` may hide one. */
  readonly builtins: Namespace;
  /** Searches every namespace, or raises NameError. `path` is the dotted name that starts with `name`. */
  lookup(name: string, path?: string, builtins?: Readonly<Namespace>): unknown;
}

/** For templates with lexical scoping. A placeholder is read from `globals`, `self` or `data`, in that order. */
export interface LexicalScope extends Scope {
  readonly globals: Namespace;
  /** The template object, which is also the plain name `self`. */
  readonly self: object;
  /** During a call whose result is about to be written, that place. A method renders for it. */
  place: Place;
  /** Undefined while values are written plainly. */
  readonly filter: unknown;
  /** Searches every namespace and then the unit's names, or raises NotFound. A method comes back bound. */
  search(name: string, path: string, unit: Unit): unknown;
  applyFilter(value: unknown, source: string, keywords?: Namespace): unknown;
}

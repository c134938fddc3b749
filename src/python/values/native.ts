// Native functions take Python's values as they are, with keyword arguments in a last `Kwargs`.
// Every other function is a host function, and gets ordinary JavaScript values.
import { Dict } from './dict.js';
import { PyTypeError } from './exceptions.js';
import { NATIVE, type NativeFunction, type PyType, TYPE, TYPE_INFO, type TypeInfo } from './protocol.js';
import { Kwargs, makeTuple } from './values.js';

/** Where a native function carries the version of itself that awaits. */
export const ASYNC_TWIN: unique symbol = Symbol('async twin');

export type ParameterRole = 'plain' | 'rest' | 'keyword-only' | 'keywords';
export type ParameterList = readonly (readonly [name: string, role: ParameterRole])[];

/** A function that declares the types of its own parameters. */
export type Body = (this: never, ...values: never[]) => unknown;

type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** The default of a parameter whose body supplies the value. */
const OPTIONAL = Symbol('optional');

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function listed(names: string[]): string {
  const quoted = names.map((name) => `'${name}'`);
  return quoted.length < 3 ? quoted.join(' and ') : `${quoted.slice(0, -1).join(', ')}, and ${quoted.at(-1)}`;
}

class Signature {
  readonly #name: string;
  readonly #parameters: ParameterList;
  readonly #defaults: readonly unknown[];
  readonly #positional: number;
  readonly #required: number;
  readonly #hasRest: boolean;

  constructor(name: string, parameters: ParameterList, defaults: readonly unknown[]) {
    this.#name = name;
    this.#parameters = parameters;
    this.#defaults = defaults;
    let positional = 0;
    while (parameters[positional]?.[1] === 'plain') positional++;
    let required = positional;
    while (required > 0 && defaults[required - 1] !== undefined) required--;
    this.#positional = positional;
    this.#required = required;
    this.#hasRest = parameters[positional]?.[1] === 'rest';
  }

  get arity(): number {
    return this.#hasRest ? Number.POSITIVE_INFINITY : this.#positional;
  }

  /** One value for each parameter. May change and return `args`. */
  bind(args: unknown[]): unknown[] {
    const count = args.length;
    const simple = this.#positional === this.#parameters.length && count >= this.#required && count <= this.#positional;
    if (!simple || (count > 0 && args[count - 1] instanceof Kwargs)) return this.#bindInFull(args);
    for (let index = 0; index < count; index++) args[index] ??= null;
    for (let index = count; index < this.#positional; index++) {
      const fallback = this.#defaults[index];
      if (fallback !== OPTIONAL) args[index] = fallback;
    }
    return args;
  }

  #bindInFull(args: unknown[]): unknown[] {
    const keywords = args.at(-1) instanceof Kwargs ? (args.pop() as Kwargs).entries : undefined;
    const extra = this.#parameters.at(-1)?.[1] === 'keywords' ? new Dict() : undefined;
    const values = this.#parameters.map((parameter, index): unknown => {
      const role = parameter[1];
      if (role === 'plain') return index < args.length ? (args[index] ?? null) : undefined;
      if (role === 'rest') return makeTuple(index === 0 ? args : args.slice(index));
      return role === 'keywords' ? extra : undefined;
    });
    for (const [key, value] of keywords ?? []) {
      const index = this.#parameters.findIndex(
        ([name, role]) => name === key && role !== 'rest' && role !== 'keywords',
      );
      if (index >= 0 && values[index] !== undefined) this.#fail(`got multiple values for argument '${key}'`);
      if (index >= 0) values[index] = value ?? null;
      else if (extra) extra.set(key, value);
      else this.#fail(`got an unexpected keyword argument '${key}'`);
    }
    if (args.length > this.arity) {
      const taken =
        this.#required === this.#positional
          ? plural(this.#positional, 'positional argument')
          : `from ${this.#required} to ${this.#positional} positional arguments`;
      this.#fail(`takes ${taken} but ${args.length} ${args.length === 1 ? 'was' : 'were'} given`);
    }
    for (let index = 0; index < values.length; index++) {
      if (values[index] !== undefined || this.#defaults[index] === OPTIONAL) continue;
      if (this.#defaults[index] === undefined) this.#failForMissing(values, index);
      values[index] = this.#defaults[index];
    }
    return values;
  }

  #failForMissing(values: unknown[], first: number): never {
    const wanted = first < this.#positional ? 'plain' : 'keyword-only';
    const names = this.#parameters
      .filter(
        ([, role], index) => role === wanted && values[index] === undefined && this.#defaults[index] === undefined,
      )
      .map(([name]) => name);
    const kind = wanted === 'plain' ? 'positional' : wanted;
    this.#fail(`missing ${plural(names.length, `required ${kind} argument`)}: ${listed(names)}`);
  }

  #fail(complaint: string): never {
    throw new PyTypeError(`${this.#name}() ${complaint}`);
  }
}

/** Marks a function that deals with `Kwargs` itself. `arity` is the most positional arguments that it takes. */
export function markNative(name: string, run: Body, arity = Number.POSITIVE_INFINITY): NativeFunction {
  const marked = run as Callable & { [NATIVE]?: unknown };
  marked[NATIVE] = { name, arity };
  return marked as NativeFunction;
}

function withSignature(name: string, signature: Signature, body: Body): NativeFunction {
  return markNative(
    name,
    function (this: unknown, ...args: unknown[]) {
      return (body as Callable).apply(this, signature.bind(args));
    },
    signature.arity,
  );
}

/** A function that binds its arguments as Python does. In `defaults`, `undefined` means required. */
export function defineFunction(
  name: string,
  parameters: ParameterList,
  defaults: readonly unknown[],
  body: Body,
  asyncBody?: Body,
): NativeFunction {
  const signature = new Signature(name, parameters, defaults);
  const defined = withSignature(name, signature, body);
  return asyncBody ? Object.assign(defined, { [ASYNC_TWIN]: withSignature(name, signature, asyncBody) }) : defined;
}

function parseSignature(name: string, text: string): Signature {
  const parameters: [string, ParameterRole][] = [];
  const defaults: unknown[] = [];
  let role: ParameterRole = 'plain';
  for (const word of text.match(/[^\s,()]+/g) ?? []) {
    if (word !== '*') {
      const stars = word.startsWith('**') ? 'keywords' : word.startsWith('*') ? 'rest' : undefined;
      parameters.push([word.replace(/[*=]/g, ''), stars ?? role]);
      defaults.push(word.endsWith('=') ? OPTIONAL : undefined);
    }
    if (word.startsWith('*')) role = 'keyword-only';
  }
  return new Signature(name, parameters, defaults);
}

function arityOf(declaration: string): number {
  if (/[ (]\*\w/.test(declaration)) return Number.POSITIVE_INFINITY;
  return declaration.replace(/\*.*/, '').match(/[\w=][,)]/g)?.length ?? 0;
}

/**
 * The short way to write a native function. A parameter marked `=` arrives as `undefined` when it is left out, so a
 * JavaScript default applies; None arrives as `null`.
 *
 * @example native('wrap(text, width=, *rest, fill=, **options)', (text, width = 70, rest, fill, options) => ...)
 */
export function native(declaration: string, body: Body): NativeFunction {
  const open = declaration.indexOf('(');
  const name = declaration.slice(0, open);
  // Read at the first call: hundreds of these are made while the package loads.
  let signature: Signature | undefined;
  const run = function (this: unknown, ...args: unknown[]): unknown {
    signature ??= parseSignature(name, declaration.slice(open));
    return (body as Callable).apply(this, signature.bind(args));
  };
  return markNative(name, run, arityOf(declaration));
}

export type NativeTable = Record<string, NativeFunction>;

/** Native functions by name, from bodies keyed by their declarations. The table has no prototype. */
export function natives(bodies: Record<string, Body>): NativeTable {
  const table: NativeTable = Object.create(null);
  for (const declaration in bodies) {
    const made = native(declaration, bodies[declaration] as Body);
    table[made[NATIVE].name] = made;
  }
  return table;
}

/**
 * Turns methods of a class into native functions, so that they take keywords and Python's values.
 *
 * @example nativeMethods(Match.prototype, 'groups(default=)', 'group(*indexes)')
 */
export function nativeMethods(prototype: object, ...declarations: string[]): void {
  const methods = prototype as Record<string, Body>;
  for (const declaration of declarations) {
    const name = declaration.slice(0, declaration.indexOf('('));
    methods[name] = native(declaration, methods[name] as Body);
  }
}

/** Fixes the `this` of a native function and of its awaiting twin. */
export function bindNative(method: NativeFunction, self: unknown): NativeFunction {
  const { name, arity } = method[NATIVE];
  const bound = markNative(name, method.bind(self), arity);
  const twin = (method as { [ASYNC_TWIN]?: Callable })[ASYNC_TWIN];
  return twin ? Object.assign(bound, { [ASYNC_TWIN]: markNative(name, twin.bind(self), arity) }) : bound;
}

export interface TypeOptions {
  /** The class of the type's values. `type()` and error messages then name this type for them. */
  readonly instances?: { readonly prototype: object };
  /** The test for `isinstance`, where `instances` is not enough. */
  readonly matches?: (value: unknown) => boolean;
  /** What calling the type does. */
  readonly construct?: NativeFunction | undefined;
  readonly base?: PyType | undefined;
  /** Class attributes and class methods. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
}

/** A type that can be called and given to `isinstance`. Its name may start with a module: `datetime.date`. */
export function defineType(name: string, options: TypeOptions): PyType {
  const { instances, construct, base, attributes = {} } = options;
  const matches =
    options.matches ?? ((value) => Object.prototype.isPrototypeOf.call(instances?.prototype ?? {}, value as object));
  const info: TypeInfo = { name, matches, base, attributes, prototype: instances?.prototype };
  const run = (...args: unknown[]): unknown => {
    if (!construct) throw new PyTypeError(`cannot create '${name}' instances`);
    return construct(...args);
  };
  const type = Object.assign(markNative(name.slice(name.lastIndexOf('.') + 1), run), { [TYPE_INFO]: info });
  if (instances) Object.defineProperty(instances.prototype, TYPE, { value: type, configurable: true });
  return type;
}

import { ApplicationError } from '../../errors/classes.js';
import { type Container, containerOf } from './containers.js';
import { TAG } from './format.js';

/** Any class, whatever its constructor takes. */
export type StorableClass<T extends object = object> = abstract new (...args: never) => T;

/** How a class is stored. Without hooks its own enumerable properties are kept, and no constructor runs. */
export interface ClassOptions<T extends object = object, State = unknown> {
  /** The name in stored state. Default: the class's name. Give one that survives renaming and minifying. */
  readonly name?: string;
  /** Takes the name over from another class, as when a module is loaded again. */
  readonly replace?: boolean;
  /** What to store in place of the properties. Goes with either `restore` or `revive`. */
  save?(instance: T): State;
  /** Puts saved state into a blank instance. The state may lead back to the instance. */
  restore?(instance: T, state: State): void;
  /** Makes the blank instance. Default: `new Class()` when there is a `restore` hook. */
  create?(type: StorableClass<T>): T;
  /** Makes an instance from saved state, for immutable values. The state may not lead back to the instance. */
  revive?(state: State, type: StorableClass<T>): T;
  /** @internal */
  readonly properties?: PropertyCodec;
}

export type Property = readonly [key: string, value: unknown];

/** Converts each own property of a class without `save`, so that its names can differ from those of the format. */
export interface PropertyCodec {
  encode(property: Property): Property;
  decode(property: Property): Property;
}

type Hooks = Omit<ClassOptions, 'name' | 'replace'>;

/** How the instances of one class are written and read. */
interface Method {
  readonly hooks: Hooks;
  /** Why they cannot be stored. Reported on saving, because a module's classes may be registered wholesale. */
  readonly obstacle?: string | undefined;
}

export class Registration {
  readonly name: string;
  /** What starts an encoded instance. */
  readonly tag: string;
  readonly type: StorableClass;
  readonly prototype: object | null;
  readonly container: Container | undefined;
  readonly ownHooks: Hooks | undefined;
  #method: Method | undefined;

  constructor(name: string, type: StorableClass, prototype: object | null, ownHooks?: Hooks) {
    this.name = name;
    this.tag = TAG + name;
    this.type = type;
    this.prototype = prototype;
    this.container = containerOf(prototype);
    this.ownHooks = ownHooks;
  }

  /** Worked out at first use, so that a class may be registered before its ancestors are. */
  get method(): Method {
    this.#method ??= this.ownHooks ? { hooks: this.ownHooks } : inheritedMethod(this.type);
    return this.#method;
  }
}

const byName = new Map<string, Registration>();
const byPrototype = new WeakMap<object, Registration>();

/** Objects made by `Object.create(null)`. */
const BARE = new Registration('js:null', Object, null);
byName.set(BARE.name, BARE);

export function registrationNamed(name: string): Registration | undefined {
  return byName.get(name);
}

export function registrationOf(prototype: object | null): Registration | undefined {
  if (prototype === null) return BARE;
  return byPrototype.get(prototype);
}

const NATIVE_CLASS = /^function \w*\(\) \{ \[native code\] \}$/;
const PRIVATE_FIELD = /\bthis\.#[\w$]+(?![\w$(])/;

/** State that properties do not show would be lost without a word, so it is looked for in each class's source. */
function inheritedMethod(type: StorableClass): Method {
  const refusal = (reason: string): Method => ({ hooks: {}, obstacle: reason });
  const cure = 'give registerClass "save" and "restore" hooks';
  let needsConstructor: Method | undefined;
  for (let step = type; step?.prototype && step !== Object; step = Object.getPrototypeOf(step)) {
    const hooks = byPrototype.get(step.prototype)?.ownHooks;
    if (hooks) return hooks.revive || hooks.properties ? (needsConstructor ?? { hooks }) : { hooks };
    const source = Function.prototype.toString.call(step);
    if (PRIVATE_FIELD.test(source)) return refusal(`${step.name} has #private fields; ${cure}`);
    if (NATIVE_CLASS.test(source) && !containerOf(step.prototype)) {
      return refusal(`${step.name} keeps its state inside the engine; ${cure}`);
    }
    if (source.includes('this.#')) {
      needsConstructor ??= refusal(`${step.name} has #private methods; give registerClass a "create" hook`);
    }
  }
  return needsConstructor ?? { hooks: {} };
}

function checkHooks(name: string, { save, restore, revive, create }: Hooks): void {
  const readers = Number(restore !== undefined) + Number(revive !== undefined);
  if (readers !== Number(save !== undefined) || (revive && create)) {
    const rule = 'give "save" together with either "restore" (and perhaps "create") or "revive"';
    throw new ApplicationError('bad-argument', `registerClass(${name}): ${rule}`);
  }
}

/**
 * Lets instances of a class be kept in sessions and hidden state. Call it when the module loads, in every process.
 * A subclass needs a call of its own, and inherits the hooks of its nearest registered ancestor.
 *
 * @example registerClass(Basket, { name: 'shop.Basket' })
 */
export function registerClass<T extends object, State = unknown>(
  type: StorableClass<T>,
  options?: ClassOptions<T, State>,
): void {
  if (typeof type !== 'function' || !type.prototype) {
    throw new ApplicationError('bad-argument', 'registerClass takes a class');
  }
  if (!options && byPrototype.has(type.prototype)) return;
  const { name = type.name, replace = false, ...given } = (options ?? {}) as ClassOptions;
  if (typeof name !== 'string' || name === '') {
    throw new ApplicationError('bad-argument', 'registerClass: a class without a name needs the "name" option');
  }
  if (!replace && (byName.get(name)?.type ?? type) !== type) {
    const cure = 'give one of them another with registerClass(Class, { name })';
    throw new ApplicationError('bad-argument', `registerClass: two classes have the name "${name}"; ${cure}`);
  }
  checkHooks(name, given);

  // A second call adds a name: state stored under the earlier one still opens.
  const { prototype } = type;
  const hooks = given.save || given.create || given.properties ? given : byPrototype.get(prototype)?.ownHooks;
  const registration = new Registration(name, type, prototype, hooks);
  byName.set(name, registration);
  byPrototype.set(prototype, registration);
}

/** Whether instances of exactly this class can be stored. */
export function isRegisteredClass(type: StorableClass): boolean {
  return byPrototype.has(type.prototype);
}

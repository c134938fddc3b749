import { ApplicationError, messageOf } from '../../errors/classes.js';
import { registerBuiltInClasses } from './built-in-classes.js';
import { GRAPH, HOLE, isTag, MAX_DEPTH, PLAIN, PRIMITIVES, TAG } from './format.js';
import { type PropertyCodec, type Registration, registrationNamed } from './registry.js';
import { registerModuleClasses } from './runtime-classes.js';

type Fields = Record<string, unknown>;

/** Stored state holds an instance of a class that this process has not registered. */
export class UnknownStoredClass extends ApplicationError {
  override name = 'UnknownStoredClass';
  /** The name that the class was stored under. */
  readonly className: string;

  constructor(className: string) {
    super('bad-data', `Stored state holds a ${JSON.stringify(className)}, but no class is registered by that name`);
    this.className = className;
  }
}

function blankInstance({ type, prototype, container, method: { hooks } }: Registration): object {
  if (hooks.create) return hooks.create(type);
  if (hooks.restore) return Reflect.construct(type, []);
  if (!container) return Object.create(prototype);
  return container.type === type ? new container.type() : Reflect.construct(container.type, [], type);
}

/** Rewrites freshly parsed JSON in place. An object is numbered before its contents, so they can refer to it. */
class Decoder {
  readonly #objects: (object | undefined)[] = [];

  value(node: unknown, outerDepth: number): unknown {
    if (typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node) && node[0] === TAG) return this.#special(node[1]);
    const depth = outerDepth + 1;
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    if (Array.isArray(node) && isTag(node[0])) return this.#instance(node[0].slice(1), node, depth);
    this.#objects.push(node);
    return Array.isArray(node) ? this.#items(node, depth) : this.#fields(node as Fields, depth);
  }

  #special(what: unknown): unknown {
    if (typeof what === 'string' && PRIMITIVES.has(what)) return PRIMITIVES.get(what);
    if (typeof what === 'string' && /^-?\d+n$/.test(what)) return BigInt(what.slice(0, -1));
    const earlier = typeof what === 'number' ? this.#objects[what] : undefined;
    if (!earlier) throw new Error('a reference leads nowhere');
    return earlier;
  }

  /** Every key is already an own property of `node`, so assigning to "__proto__" reaches no setter. */
  #fields(node: Fields, depth: number): Fields {
    for (const key of Object.keys(node)) {
      if (typeof node[key] === 'object') node[key] = this.value(node[key], depth);
    }
    return node;
  }

  #items(node: unknown[], depth: number): unknown[] {
    for (let index = 0; index < node.length; index++) {
      const item = node[index];
      if (Array.isArray(item) && item[0] === TAG && item[1] === HOLE) delete node[index];
      else if (typeof item === 'object') node[index] = this.value(item, depth);
    }
    return node;
  }

  #instance(name: string, node: unknown[], depth: number): object {
    if (!registrationNamed(name)) registerModuleClasses();
    const registration = registrationNamed(name);
    if (!registration) throw new UnknownStoredClass(name);
    const { type, container } = registration;
    const { hooks } = registration.method;
    if (hooks.revive) {
      const number = this.#objects.push(undefined) - 1;
      const revived = hooks.revive(this.value(node[1], depth), type);
      this.#objects[number] = revived;
      return revived;
    }
    const instance = blankInstance(registration);
    this.#objects.push(instance);
    if (hooks.restore) {
      hooks.restore(instance, this.value(node[1], depth));
    } else {
      if (node[1] !== 0) this.#define(instance, node[1], depth, hooks.properties);
      container?.fill(instance, this.#items(node.slice(2), depth));
    }
    return instance;
  }

  #define(instance: object, fields: unknown, depth: number, codec: PropertyCodec | undefined): void {
    if (typeof fields !== 'object' || fields === null) throw new Error('an instance has no properties');
    for (let key of Object.keys(fields)) {
      let value = this.value((fields as Fields)[key], depth);
      if (codec) [key, value] = codec.decode([key, value]);
      // Assignment is quicker, but would run a setter of that name, such as the one for "__proto__".
      if (!(key in instance)) (instance as Fields)[key] = value;
      else Object.defineProperty(instance, key, { value, writable: true, enumerable: true, configurable: true });
    }
  }
}

/** Reads what `encodeState` wrote. Any other text throws an ApplicationError with the code `bad-data`. */
export function decodeState(text: string): unknown {
  registerBuiltInClasses();
  try {
    if (text.startsWith(PLAIN)) return JSON.parse(text.slice(PLAIN.length));
    if (text.startsWith(GRAPH)) return new Decoder().value(JSON.parse(text.slice(GRAPH.length)), 0);
    throw new Error('its format is not one that this version knows');
  } catch (cause) {
    if (cause instanceof UnknownStoredClass) throw cause;
    throw new ApplicationError('bad-data', `Stored state cannot be read: ${messageOf(cause)}`, { cause });
  }
}

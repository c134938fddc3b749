import { ApplicationError, messageOf } from '../../errors/classes.js';
import { isPlainObject } from '../../python/values/values.js';
import { registerBuiltInClasses } from './built-in-classes.js';
import type { Container } from './containers.js';
import { GRAPH, HOLE, isTag, MAX_DEPTH, PLAIN, TAG } from './format.js';
import { type Registration, registrationOf } from './registry.js';
import { registerModuleClasses } from './runtime-classes.js';

type Fields = Record<string, unknown>;

/** An index such as `rows[4e9]` must not turn into gigabytes of text. */
const MAX_HOLES = 100_000;
const STEPS_SHOWN = 24;

/** Collects the path, innermost step first, while it travels outwards; the walk itself keeps none. */
class Refusal extends Error {
  readonly steps: string[] = [];
}

function within(error: unknown, step: string): Refusal {
  const refusal = error instanceof Refusal ? error : new Refusal(messageOf(error), { cause: error });
  refusal.steps.push(step);
  return refusal;
}

const propertyStep = (key: string): string => (/^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);

function unregistered(value: object): Refusal {
  if (value instanceof Promise) return new Refusal('it is a Promise; await it first');
  if ('saveTo' in value && 'filename' in value) {
    return new Refusal('it is an upload, which lasts for its request; keep its bytes() or the path given to saveTo');
  }
  const name = Object.getPrototypeOf(value).constructor?.name;
  // Built-in iterators inherit `constructor` from the abstract class `Iterator`.
  if (!name || name === 'Object' || name === 'Iterator')
    return new Refusal(`it is ${Object.prototype.toString.call(value)} of no named class`);
  return new Refusal(`its class is not registered; call registerClass(${name}), or store plain data`);
}

/** Turns a value into one that JSON can hold. Parts that JSON already holds are handed back, not copied. */
class Encoder {
  tagged = false;
  readonly #numbers = new Map<object, number>();
  /** Instances that will not exist until their state has been read. */
  readonly #unborn: object[] = [];
  #holes = 0;

  value(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return this.#special('-0');
        return Number.isFinite(value) ? value : this.#special(String(value));
      case 'object':
        return value === null ? null : this.#object(value, depth + 1);
      case 'undefined':
        return this.#special('undefined');
      case 'bigint':
        return this.#special(`${value}n`);
      default:
        throw new Refusal(`it is a ${typeof value}`);
    }
  }

  #special(what: string | number): unknown {
    this.tagged = true;
    return [TAG, what];
  }

  #object(value: object, depth: number): unknown {
    const number = this.#numbers.get(value);
    if (number !== undefined) {
      if (this.#unborn.includes(value)) throw new Refusal('it leads back to an instance that a "revive" hook makes');
      return this.#special(number);
    }
    if (depth > MAX_DEPTH) throw new Refusal(`it is nested more than ${MAX_DEPTH} deep`);
    this.#numbers.set(value, this.#numbers.size);

    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#fields(value as Fields, depth);
    if (prototype === Array.prototype && !isTag((value as unknown[])[0])) return this.#items(value as unknown[], depth);
    // Arrays and plain objects from another realm, such as a test runner's, have prototypes of their own.
    const registration = registrationOf(Array.isArray(prototype) ? Array.prototype : prototype);
    if (registration) return this.#instance(value, registration, depth);
    if (isPlainObject(value)) return this.#fields(value, depth);
    registerModuleClasses();
    const moduleRegistration = registrationOf(prototype);
    if (moduleRegistration) return this.#instance(value, moduleRegistration, depth);
    throw unregistered(value);
  }

  #fields(source: Fields, depth: number): Fields {
    let result = source;
    for (const key of Object.keys(source)) {
      try {
        const item = source[key];
        const encoded = this.value(item, depth);
        if (encoded === item) continue;
        if (result === source) result = { ...source };
        result[key] = encoded;
      } catch (error) {
        throw within(error, propertyStep(key));
      }
    }
    return result;
  }

  #items(source: readonly unknown[], depth: number, container?: Container): readonly unknown[] {
    let copy: unknown[] | undefined;
    for (let index = 0; index < source.length; index++) {
      try {
        const item = source[index];
        const encoded = item === undefined && !(index in source) ? this.#hole() : this.value(item, depth);
        if (!copy) {
          if (encoded === item) continue;
          copy = [];
          for (let earlier = 0; earlier < index; earlier++) copy.push(source[earlier]);
        }
        copy.push(encoded);
      } catch (error) {
        throw within(error, container?.step(index, source) ?? `[${index}]`);
      }
    }
    return copy ?? source;
  }

  #hole(): unknown {
    if (++this.#holes > MAX_HOLES) throw new Refusal(`arrays have more than ${MAX_HOLES} empty places; use a Map`);
    return this.#special(HOLE);
  }

  #instance(value: object, { tag, container, method }: Registration, depth: number): unknown {
    const { hooks, obstacle } = method;
    if (obstacle) throw new Refusal(obstacle);
    this.tagged = true;
    if (hooks.save) {
      if (hooks.revive) this.#unborn.push(value);
      const state = this.value(hooks.save(value), depth);
      if (hooks.revive) this.#unborn.pop();
      return [tag, state];
    }
    const own: Fields = hooks.properties
      ? Object.fromEntries(Object.entries(value).map(hooks.properties.encode))
      : { ...value };
    if (Array.isArray(value)) for (const key in own) if (/^(?:0|[1-9]\d*)$/.test(key)) delete own[key];
    const fields = Object.keys(own).length > 0 ? this.#fields(own, depth) : 0;
    return container ? [tag, fields, ...this.#items(container.items(value), depth, container)] : [tag, fields];
  }
}

/**
 * Writes a value as text, keeping types, shared references and cycles. Equal state gives equal text.
 * What cannot be stored throws `unstorable-value`, naming its path from `root`.
 */
export function encodeState(value: unknown, root = 'state'): string {
  registerBuiltInClasses();
  const encoder = new Encoder();
  try {
    const json = JSON.stringify(encoder.value(value, 0));
    return (encoder.tagged ? GRAPH : PLAIN) + json;
  } catch (error) {
    const { steps, message, cause } = within(error, root);
    const path = steps.reverse().slice(0, STEPS_SHOWN).join('') + (steps.length > STEPS_SHOWN ? '…' : '');
    throw new ApplicationError('unstorable-value', `Cannot store ${path}: ${message}`, cause ? { cause } : undefined);
  }
}

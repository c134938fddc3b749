// An attribute with dots is a path, unless the model has a key that is spelt so.
import { memoizeText } from '../../text/memoize-text.js';
import { isObject } from './identity.js';

const has = (parent: unknown, key: string): boolean =>
  parent instanceof Map ? parent.has(key) : isObject(parent) && key in parent;

export const readStep = (parent: unknown, step: string): unknown =>
  parent instanceof Map ? parent.get(step) : isObject(parent) ? parent[step] : undefined;

export const getSteps: (attr: string) => readonly string[] = memoizeText((attr) => attr.split('.'));

export const splitAttr = (model: unknown, attr: string): string[] => (has(model, attr) ? [attr] : attr.split('.'));

/** Undefined if any step is missing. */
export const readAttr = (model: unknown, attr: string): unknown =>
  has(model, attr) ? readStep(model, attr) : getSteps(attr).reduce(readStep, model);

/** Returns whether `model` is `{}`, which represents a new record. */
export const isEmptyModel = (model: unknown): boolean =>
  isObject(model) && Object.getPrototypeOf(model) === Object.prototype && Object.keys(model).length === 0;

/** Writes into plain data of our own, making the objects on the way. */
export function writePath(values: Record<string, unknown>, steps: readonly string[], value: unknown): void {
  const step = steps[0] ?? '';
  if (steps.length <= 1) values[step] = value;
  else {
    const inner = values[step];
    const copy = { ...(isObject(inner) && inner) };
    values[step] = copy;
    writePath(copy, steps.slice(1), value);
  }
}

/** Whether writing the attribute could change a prototype. */
export const isUnsafeAttr = (attr: string): boolean =>
  /(?:^|\.)(?:__proto__(?:\.|$)|(?:constructor|prototype)\.)/.test(attr);

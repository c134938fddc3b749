// A field's name is a path into the locals, such as `rows[2].code`. Names are parsed, never evaluated.
import { ApplicationError, SecurityError } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import {
  callSpecial,
  findName,
  getItem,
  hasSpecial,
  isPlainObject,
  LookupError,
  MISSING,
  setAttribute,
  Tuple,
} from '../../../python/values/index.js';
import { readCamelCase } from '../../../python/values/members.js';
import { andThen } from '../../../render/awaiting.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import type { AlbatrossScope } from './scope.js';

type Step = string | number;

const PATH = /^[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*(?:\.[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*|\[\d{1,15}\])+$/;
const DOT = 46;
const BRACKET = 91;
/** Longer names are not paths, which bounds the work on one. */
const LONGEST_PATH = 2000;
const PATHS_KEPT = 10_000;
const ITERATOR_OPERATIONS = new Set(['nextpage', 'prevpage', 'treefold', 'treeselect', 'treeellipsis']);

/** A name that is no path, such as `edit:42`, is a single step. */
function parseSteps(name: string): [string, ...Step[]] {
  if (!PATH.test(name)) return [name];
  const steps: Step[] = [];
  for (let start = 0, end = 1; start < name.length; end++) {
    const code = name.charCodeAt(end);
    if (end < name.length && code !== DOT && code !== BRACKET) continue;
    const mark = name.charCodeAt(start);
    steps.push(
      mark === BRACKET ? Number(name.slice(start + 1, end - 1)) : name.slice(mark === DOT ? start + 1 : start, end),
    );
    start = end;
  }
  return steps as [string];
}

/** Each request for a form follows the same paths again. */
const knownSteps = new BoundedCache<string, readonly [string, ...Step[]]>(PATHS_KEPT);

function stepsOf(name: string): readonly [string, ...Step[]] {
  if (name.length > LONGEST_PATH) return [name];
  let steps = knownSteps.get(name);
  if (!steps) {
    // A name that was cut from a request's body would keep all of that in memory.
    const copy = ` ${name}`.slice(1);
    steps = parseSteps(copy);
    knownSteps.set(copy, steps);
  }
  return steps;
}

/** The paths of the objects that a field's path leads into, and of the list item that it ends at, outermost first. */
export function getAncestorPaths(name: string): string[] {
  if (name.length > LONGEST_PATH || !PATH.test(name)) return [];
  const paths: string[] = [];
  for (let end = 1; end < name.length; end++) {
    const code = name.charCodeAt(end);
    if (code === DOT || code === BRACKET) paths.push(name.slice(0, end));
  }
  return name.endsWith(']') ? [...paths, name] : paths;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function declaredItem(holder: object, index: number): unknown {
  try {
    return getItem(holder, index);
  } catch (error) {
    if (error instanceof LookupError) return MISSING;
    throw error;
  }
}

function follow(holder: unknown, step: Step): unknown {
  if (!isObject(holder)) return MISSING;
  if (typeof step === 'string') return findName(holder, step);
  if (hasSpecial(holder, '__getitem__')) return declaredItem(holder, step);
  if (holder instanceof Map) return holder.has(step) ? holder.get(step) : MISSING;
  return Object.hasOwn(holder, step) ? (holder as unknown[])[step] : MISSING;
}

function followAll(scope: AlbatrossScope, steps: readonly [string, ...Step[]], count = steps.length): unknown {
  let value = scope.findLocal(steps[0]);
  for (let at = 1; at < count; at++) value = follow(value, steps[at] as Step);
  return value;
}

/** The value at a field's path, or MISSING. */
export const findField = (scope: AlbatrossScope, name: string): unknown => followAll(scope, stepsOf(name));

const orNone = (value: unknown): unknown => (value === MISSING ? null : value);

export const fieldValue = (scope: AlbatrossScope, name: string): unknown => orNone(findField(scope, name));

/** What a control shows. It is a promise if there is one anywhere along the path. */
export function shownField(scope: AlbatrossScope, name: string): unknown {
  const steps = stepsOf(name);
  let found = scope.findLocal(steps[0]);
  for (let at = 1; at < steps.length; at++) {
    const step = steps[at] as Step;
    found = andThen(found, (holder) => follow(holder, step));
  }
  return andThen(found, orNone);
}

/** Passes `operation,iterator[,alias]` to that iterator. False if the name is no such command. */
function steerIterator(scope: AlbatrossScope, name: string, value: unknown): boolean {
  const [operation = '', iteratorName = '', ...alias] = name.split(',');
  const iterator = iteratorName.startsWith('_') ? MISSING : findField(scope, iteratorName);
  const steer = follow(iterator, 'set_backdoor');
  if (typeof steer === 'function') steer(operation, ...(alias.length > 0 ? [alias.join(',')] : []), value);
  // A link from an old page may name an iterator that has gone.
  return typeof steer === 'function' || ITERATOR_OPERATIONS.has(operation);
}

const isForbidden = (step: Step): boolean =>
  typeof step === 'string' && (step.startsWith('_') || step === 'constructor' || step === 'prototype');

/** Reading `first_name` finds `firstName`, so setting it must too. */
export function spellingIn(holder: object, name: string): string {
  const camelCase =
    name in holder ? MISSING : readCamelCase(holder, name, (_, other) => (other in holder ? other : MISSING));
  return typeof camelCase === 'string' ? camelCase : name;
}

/** Whether reading `holder.name` goes through `__getitem__`, so that setting it must go through `__setitem__`. */
const isKeyed = (holder: object, name: string): boolean =>
  hasSpecial(holder, '__setitem__') &&
  !(spellingIn(holder, name) in holder) &&
  !hasSpecial(holder, '__setattr__') &&
  follow(holder, name) !== MISSING;

function assignStep(holder: object, step: Step, value: unknown): boolean {
  if (typeof step === 'number' && hasSpecial(holder, '__setitem__')) callSpecial(holder, '__setitem__', step, value);
  else if (holder instanceof Map) holder.set(step, value);
  else if (typeof step === 'number') {
    const fits = Array.isArray(holder) ? step < holder.length && !(holder instanceof Tuple) : isPlainObject(holder);
    return fits && Reflect.set(holder, step, value);
  } else if (Array.isArray(holder) || typeof follow(holder, step) === 'function') return false;
  else if (isKeyed(holder, step)) callSpecial(holder, '__setitem__', step, value);
  else setAttribute(holder, spellingIn(holder, step), value);
  return true;
}

/** Assigns by field name. Every step but the last must exist already, and no step may be private or a prototype. */
export function setField(scope: AlbatrossScope, name: string, value: unknown): void {
  const steps = stepsOf(name);
  if (steps.some(isForbidden))
    throw new SecurityError('forbidden', createMessage('error.forbiddenField', { name: JSON.stringify(name) }));
  if (name.includes(',') && steerIterator(scope, name, value)) return;
  if (steps.length === 1) {
    scope.locals[name] = value ?? null;
    return;
  }
  const last = steps.at(-1) as Step;
  const holder = followAll(scope, steps, steps.length - 1);
  if (isObject(holder) && assignStep(holder, last, value)) return;
  const start = name.slice(0, name.lastIndexOf(typeof last === 'number' ? '[' : '.'));
  const problem =
    holder === MISSING
      ? "does not exist; keep it in the session, or in the page's state"
      : `has no place for ${JSON.stringify(last)}`;
  throw new ApplicationError('bad-field', `the field "${name}" cannot be set: "${start}" ${problem}`);
}

// Dotted names that arrive as text, for `getVar` and `varExists`.
import {
  autocall,
  findMapped,
  findMappedExactly,
  MISSING,
  NotFound,
  namesOf,
  notFound,
  str,
  truthy,
} from '../../../python/values/index.js';
import { preferAwaiting } from '../../../render/awaiting.js';
import { scopeOf } from './scope.js';

/** A missing name. Its error is made only if it is wanted. */
class Absence {
  readonly error: () => unknown;

  constructor(error: () => unknown) {
    this.error = error;
  }
}

const partsOf = (name: unknown): string[] => str(name).replaceAll('$', '').split('.');

/** The value of one part of the name, which is looked for in the `holder` unless it is the first. */
function step(template: object, parts: string[], index: number, holder: unknown): unknown {
  const scope = scopeOf(template);
  const part = parts[index] as string;
  const found = index === 0 ? scope.find(part) : (scope.isExact ? findMappedExactly : findMapped)(holder, part);
  if (found !== MISSING) return found;
  return new Absence(() => notFound(part, () => (index === 0 ? scope.knownNames() : namesOf(holder)), parts.join('.')));
}

/** A method along the name may itself miss a name. */
function absenceFrom(error: unknown): Absence {
  if (error instanceof NotFound || (error as Error | undefined)?.cause instanceof NotFound)
    return new Absence(() => error);
  throw error;
}

export const isPresent = (found: unknown): boolean => !(found instanceof Absence);

export function valueOr(found: unknown, fallback: unknown): unknown {
  if (!(found instanceof Absence)) return found;
  if (fallback === undefined) throw found.error();
  return fallback;
}

export function lookUp(template: object, name: unknown, calls: unknown): unknown {
  const parts = partsOf(name);
  let value: unknown;
  try {
    for (let index = 0; index < parts.length && isPresent(value); index++) {
      value = step(template, parts, index, value);
      if (truthy(calls)) value = autocall(value);
    }
    return value;
  } catch (error) {
    return absenceFrom(error);
  }
}

export async function lookUpAwaiting(template: object, name: unknown, calls: unknown): Promise<unknown> {
  const parts = partsOf(name);
  let value: unknown;
  try {
    for (let index = 0; index < parts.length && isPresent(value); index++) {
      value = await step(template, parts, index, value);
      if (truthy(calls) && typeof value === 'function') value = await autocall(preferAwaiting(value));
    }
    return value;
  } catch (error) {
    return absenceFrom(error);
  }
}

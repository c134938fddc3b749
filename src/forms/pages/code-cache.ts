// The schemas and functions of forms that a page's `state` created. They may close over a request, whose size is
// unknown, so they are referenced weakly. Code that a module owns stays reachable anyway, and costs one WeakRef.
import { BoundedCache } from '../../text/bounded-cache.js';
import type { AnyValidator } from '../model/rules.js';

/** The code of one form, by rule name. */
export type FormCode = ReadonlyMap<string, AnyValidator>;

const MAX_WEAK_REFERENCE_COUNT = 4000;
/** The most recently used forms are exempt from garbage collection. */
const MAX_PINNED_FORM_COUNT = 8;

const weakCodeByKey = new BoundedCache<string, ReadonlyMap<string, WeakRef<AnyValidator>>>(
  MAX_WEAK_REFERENCE_COUNT,
  (references) => references.size,
);
const pinnedCodeByKey = new BoundedCache<string, FormCode>(MAX_PINNED_FORM_COUNT);

/** `key` identifies one form of one user, so no other user receives its closures. `code` must not be empty. */
export function cacheFormCode(key: string, code: FormCode): void {
  weakCodeByKey.set(key, new Map(code.entries().map(([name, validator]) => [name, new WeakRef(validator)])));
  pinnedCodeByKey.set(key, code);
}

/** Returns undefined if any of the form's code has been evicted or collected. */
export function findFormCode(key: string): FormCode | undefined {
  const references = weakCodeByKey.get(key);
  if (!references) return undefined;
  const code = new Map<string, AnyValidator>();
  for (const [name, reference] of references) {
    const validator = reference.deref();
    if (!validator) return undefined;
    code.set(name, validator);
  }
  return code;
}

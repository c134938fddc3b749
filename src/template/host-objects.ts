// What a program needs to write objects that take part in Python's operations.
import { getAttribute } from '../python/values/index.js';

export { AttributeError, IndexError, KeyError, StopIteration, ValueError } from '../python/values/index.js';

/**
 * What `object.name` is in a template, Python's methods included. Throws AttributeError if there is none.
 *
 * @example __getattr__(name: string) { return getattr(this.value, name); }
 */
export const getattr = (object: unknown, name: string): unknown => getAttribute(object, name);

import { ApplicationError } from './classes.js';

/** Returns the value of an option, or throws if it is missing. */
export function required<T>(name: string, value: T | undefined): T {
  if (value === undefined || value === null || value === '') {
    throw new ApplicationError('bad-argument', `An application of this kind needs the option "${name}"`);
  }
  return value;
}

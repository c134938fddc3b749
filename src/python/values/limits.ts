import { MemoryError, OverflowError } from './exceptions.js';

/** The most items that one operation puts in a list, and the most characters in a string. */
export const MAX_ITEMS = 2 ** 24;
export const MAX_CHARACTERS = 2 ** 28;
/** The most bits in an int, about 300,000 digits. */
export const MAX_INT_BITS = 2 ** 20;

export function checkItems(count: number): void {
  if (count > MAX_ITEMS) throw new MemoryError(`the result would have more than ${MAX_ITEMS} items`);
}

export function checkCharacters(count: number): void {
  if (count > MAX_CHARACTERS) throw new MemoryError(`the result would have more than ${MAX_CHARACTERS} characters`);
}

export function checkIntBits(count: number): void {
  if (count > MAX_INT_BITS) throw new OverflowError(`the result would have more than ${MAX_INT_BITS} bits`);
}

/** Names, singly or in lists. */
export type Names = (string | readonly string[])[];

/** `flat` is slow, and is seldom needed. */
export const flatten = (names: Names): string[] => (names.some(Array.isArray) ? names.flat() : (names as string[]));

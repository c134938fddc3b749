// An element's enumerable properties are what a session stores of it.

/** Sets a property that lasts for this request only. */
export function setUnstored<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  value: Owner[Key],
): void {
  if (value !== undefined && owner[key] === value) return;
  Object.defineProperty(owner, key, { value, writable: true, configurable: true, enumerable: false });
}

/** Takes properties away altogether, since an undefined one would still be stored. */
export function deleteProperties<Owner extends object>(owner: Owner, ...keys: (keyof Owner)[]): void {
  for (const key of keys) if (Object.hasOwn(owner, key)) delete owner[key];
}

/** Adds a message that stays until the next validation. */
export function addFailure(owner: { failureMessages?: string[]; validationState?: string }, message: string): void {
  deleteProperties(owner, 'validationState');
  if (!owner.failureMessages?.includes(message)) owner.failureMessages = [...(owner.failureMessages ?? []), message];
}

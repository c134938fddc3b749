// How to know a value again in a later request, when it has become another object.
import { digestOf } from '../../calendar/deep-equal.js';

export { digestOf };

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

const getText = (value: unknown): string => (typeof value === 'object' ? digestOf(value) : String(value));

/** What tells an item from the others: its key, or without one all that it contains. */
export const getIdentity = (item: unknown, key: string | undefined): string =>
  getText((key === undefined ? undefined : Reflect.get(item as object, key)) ?? item);

/** A record's `id` or `_id`, if it has one. */
export function getRecordId(value: unknown): string | undefined {
  const id = isObject(value) ? (value.id ?? value._id) : undefined;
  return id == null ? undefined : getText(id);
}

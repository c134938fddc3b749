// Turns a query string into `ctx.query`.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { UserError } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import { isIteratorCommand } from '../../binding/merge.js';

type Values = Record<string, string | string[]>;

export class BadQuery extends UserError {}

function valuesIn(query: string, isSafeNext: (next: string) => boolean): Values {
  const values: Values = {};
  for (const [key, value] of new URLSearchParams(query)) {
    if (key === '__proto__' || isIteratorCommand(key) || (key === 'next' && !isSafeNext(value))) continue;
    const earlier = Object.hasOwn(values, key) ? values[key] : undefined;
    if (Array.isArray(earlier)) earlier.push(value);
    else values[key] = earlier === undefined ? value : [earlier, value];
  }
  return values;
}

/** Without a schema, the last value of each key. */
export function plainQuery(query: string, isSafeNext: (next: string) => boolean): Record<string, string> {
  if (query === '') return {};
  const entries = Object.entries(valuesIn(query, isSafeNext));
  return Object.fromEntries(
    entries.map(([key, value]) => [key, Array.isArray(value) ? (value.at(-1) as string) : value]),
  );
}

function keyOf({ path }: StandardSchemaV1.Issue): string | undefined {
  const step = path?.[0];
  return step === undefined ? undefined : String(typeof step === 'object' ? step.key : step);
}

/**
 * A query cannot say that a lone value is a list, and a search form sends its empty boxes. So a key that the schema
 * refuses is tried once more: as absent if it is empty, and otherwise as a list.
 */
export async function checkedQuery(
  query: string,
  isSafeNext: (next: string) => boolean,
  schema: StandardSchemaV1,
): Promise<unknown> {
  const values = valuesIn(query, isSafeNext);
  const first = await schema['~standard'].validate(values);
  if (!first.issues) return first.value;
  for (const key of new Set(first.issues.map(keyOf))) {
    if (key === undefined || typeof values[key] !== 'string') continue;
    if (values[key] === '') delete values[key];
    else values[key] = [values[key]];
  }
  const second = await schema['~standard'].validate(values);
  if (!second.issues) return second.value;
  const refused = second.issues.map(keyOf);
  const issue = (first.issues.find((each) => refused.includes(keyOf(each))) ??
    second.issues[0]) as StandardSchemaV1.Issue;
  const key = keyOf(issue);
  const reason = issue.message;
  throw new BadQuery(
    'bad-request',
    key === undefined
      ? createMessage('error.invalidQuery', { reason })
      : createMessage('error.invalidQueryParameter', { name: key, reason }),
  );
}

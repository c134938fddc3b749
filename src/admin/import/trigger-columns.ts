// A trigger's error names no column, so the columns are inferred from the trigger's definition and its message.
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import { type Executor, referToTable } from '../store/queries.js';

const NEW_COLUMN = /\bnew\s*\.\s*(?:["`[]([^"`\]]+)|([\p{L}\p{N}_$]+))/giu;

/** Returns the SQL of each trigger of `resource`, in PostgreSQL with that of its function. */
export async function readTriggers(executor: Executor, resource: Resource): Promise<string[]> {
  const { sql } = loadKysely();
  const query =
    resource.table.columns[0]?.dialect === 'postgres'
      ? sql<{ text: string }>`SELECT pg_get_triggerdef(t.oid) || ' ' || p.prosrc AS text FROM pg_trigger t
          JOIN pg_proc p ON p.oid = t.tgfoid
          WHERE NOT t.tgisinternal AND t.tgrelid = ${referToTable(resource).compile(executor).sql}::regclass`
      : sql<{ text: string }>`SELECT sql AS text FROM sqlite_schema
          WHERE type = 'trigger' AND tbl_name = ${resource.name} COLLATE NOCASE`;
  return (await query.execute(executor)).rows.map(({ text }) => text);
}

/** Returns those of `writtenNames` that `message` names, or else those that the trigger which raised it reads. */
export function findTriggerColumns(
  triggers: readonly string[],
  message: string,
  writtenNames: readonly string[],
): string[] {
  const raising = triggers.filter((text) => text.includes(message.replaceAll("'", "''")));
  const matches = (raising.length > 0 ? raising : triggers).flatMap((text) => [...text.matchAll(NEW_COLUMN)]);
  const readNames = new Set(matches.map(([, quoted, plain]) => (quoted ?? plain)?.toLowerCase()));
  const candidates = writtenNames.filter((name) => readNames.has(name.toLowerCase()));
  const named = candidates.filter((name) => new RegExp(`\\b${RegExp.escape(name)}\\b`, 'i').test(message));
  if (candidates.length === 0 && writtenNames.length === 1) return [...writtenNames];
  return named.length > 0 ? named : candidates;
}

import { DatabaseSync } from 'node:sqlite';
import { test } from 'vitest';
import { checkDatabaseLaw } from './database-law.js';

function encode(value) {
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Date) return value.toLocaleDateString('sv');
  return Array.isArray(value) ? JSON.stringify(value) : value;
}

test('a save changes only what was edited in a row of node:sqlite', { timeout: 600_000 }, async () => {
  using sqlite = new DatabaseSync(':memory:');
  const query = (sql, values = []) => sqlite.prepare(sql.replace(/\$\d/g, '?')).all(...values);
  const [seed, numRuns] = [Number(process.env.FUZZ_SEED ?? 29), Number(process.env.FUZZ_RUNS ?? 40)];
  await checkDatabaseLaw({ dialectIndex: 1, query, encode }, { seed, numRuns });
});

// The admin beside Django's and AdminJS. BENCH_PARTS=requests,memory and BENCH_DATABASES=SQLite select what runs.
import { DATABASES } from './admin/databases.mjs';
import { measureMemory } from './admin/memory.mjs';
import { compareRequests } from './admin/requests.mjs';
import { compareTableSizes, countQueries } from './admin/scaling.mjs';

const PARTS = { requests: compareRequests, queries: countQueries, scaling: compareTableSizes, memory: measureMemory };

function selectEntries(variable, entries) {
  return (process.env[variable]?.split(',') ?? Object.keys(entries)).map((name) => {
    if (name in entries) return [name, entries[name]];
    throw new Error(`${variable} has "${name}"; choose from ${Object.keys(entries).join(', ')}`);
  });
}

export async function run() {
  process.env.NODE_ENV = 'production';
  const parts = selectEntries('BENCH_PARTS', PARTS);
  for (const [databaseName, createDatabase] of selectEntries('BENCH_DATABASES', DATABASES)) {
    const database = await createDatabase();
    try {
      for (const [, runPart] of parts) await runPart(databaseName, database);
    } finally {
      await database.dispose();
    }
  }
}

import pg from 'pg';
import { onTestFinished, test, vi } from 'vitest';
import { startPostgres } from '../session/support/postgres.mjs';
import { checkDatabaseLaw } from './database-law.js';

test.for(['America/Los_Angeles', 'Europe/Berlin'])(
  'a save changes only what was edited in a row of pg, on a server in %s',
  { timeout: 600_000 },
  async (timeZone) => {
    vi.stubEnv('TZ', timeZone);
    const server = await startPostgres({ fsync: 'off', timezone: 'UTC' });
    const client = new pg.Client(server.url);
    onTestFinished(async () => {
      vi.unstubAllEnvs();
      await client.end();
      await server.dispose();
    });
    await client.connect();
    const query = async (sql, values) => (await client.query(sql, values)).rows;
    const [seed, numRuns] = [
      Number(process.env.FUZZ_SEED ?? 29) + timeZone.length,
      Number(process.env.FUZZ_RUNS ?? 150),
    ];
    await checkDatabaseLaw({ dialectIndex: 0, query, encode: (value) => value }, { seed, numRuns });
  },
);

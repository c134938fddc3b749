// The Kysely and Drizzle recipes, taken from docs/databases.md, on PostgreSQL.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { getPostgresProgram, startPostgres } from '../session/support/postgres.mjs';
import { disposeAfterTest } from '../session/support/servers.js';
import { findProgram } from '../support/programs.js';
import { createProject } from '../support/project.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');
const manual = readFileSync('docs/databases.md', 'utf8');
const [appSource, ...querySources] = Array.from(manual.matchAll(/^```ts file=\S+\n(.*?)^```$/gms), ([, text]) => text);

const CLIENT = `import { TestClient } from 'albatross-ts/testing';
  import { app } from './app.ts';
  import { getPart, pool, updatePart } from './parts.ts';

  const open = (path) => new TestClient(app).open(path);
  const getCells = (page) => page.find('td').map(({ text }) => text);
  const list = await open('/parts?q=BOLT&sort=-stock');
  const [first, second] = [await list.follow('Bolt'), await open('/parts/1')];
  await second.fill({ Name: 'Bolt M4' }).press('Save');
  const stalePart = await getPart(1);
  const saved = await first.fill({ Stock: 99 }).press('Save');
  console.log(JSON.stringify({
    listed: getCells(list),
    merged: getCells(saved),
    percentMatches: getCells(await open('/parts?q=%25')),
    isStaleUpdateSaved: await updatePart(stalePart, { name: 'Stale', stock: 0 }),
    statuses: [(await open('/parts/9')).status, (await open('/parts/x')).status],
  }));
  await app.close();
  await pool.end();`;

test.skipIf(!postgres).each([
  ['kysely', querySources[0]],
  ['drizzle-orm', querySources[1]],
])('the %s recipe type-checks, lists rows and merges concurrent edits', async (library, querySource) => {
  const database = await disposeAfterTest(startPostgres());
  await database.query(`CREATE TABLE parts (id serial PRIMARY KEY, name text NOT NULL, stock integer NOT NULL);
    INSERT INTO parts (name, stock) VALUES ('Bolt', 10), ('Bolt cutter', 20), ('Steel 18%', 30)`);
  const cwd = createProject({
    'app.ts': appSource,
    'parts.ts': querySource,
    'client.js': CLIENT,
    'templates/parts.html': '<alx-list expr="parts"/>',
    'templates/part.html': '<al-form><alx-form name="form"></al-form>',
  });
  for (const name of [library, 'pg', 'zod', '@types']) {
    symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  }
  const env = { ...process.env, DATABASE_URL: database.url, SECRET: 'only for tests, at least 32 bytes' };
  const runNode = (...args) => spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' });

  const flags = '--noEmit --strict --skipLibCheck --allowImportingTsExtensions --module nodenext --types node app.ts';
  expect(runNode(resolve('node_modules/typescript/bin/tsc'), ...flags.split(' '))).toMatchObject({
    stdout: '',
    status: 0,
  });
  const { stdout, stderr } = runNode('client.js');
  expect(stderr).not.toMatch(/error/i);
  expect(JSON.parse(stdout)).toEqual({
    listed: ['Bolt cutter', '20', 'Bolt', '10'],
    merged: ['Bolt M4', '99', 'Bolt cutter', '20'],
    percentMatches: ['Steel 18%', '30'],
    isStaleUpdateSaved: false,
    statuses: [404, 404],
  });
});

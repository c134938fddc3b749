// How a list depends on the rows that it shows, and on the rows of its table.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { StatementSync } from 'node:sqlite';
import { mock } from 'node:test';
import { computeMedians, ratio, report } from '../support/measure.mjs';
import { startServer, stopServers } from '../support/servers.mjs';
import { HttpClient } from './http-client.mjs';
import { createOffice, createSignedInClient } from './office.mjs';
import { createNames, GENERATED_TABLES, isPostgres, USER } from './schema.mjs';

const ROUNDS = 150;
/** The package's own copy, and not that of the peers in bench/. */
const pg = createRequire(new URL('../../package.json', import.meta.url))('pg');

export async function countQueries(databaseName, { source }) {
  const [prototype, methods] = isPostgres(source)
    ? [pg.Client.prototype, ['query']]
    : [StatementSync.prototype, ['all', 'run']];
  const rows = [];
  for (const pageSize of [25, 100]) {
    const app = await createOffice(source, pageSize);
    const client = await createSignedInClient(app);
    const spies = methods.map((method) => mock.method(prototype, method));
    const page = await client.open(`/${createNames(source)('track')}`);
    assert.equal(page.find('tbody tr').length, pageSize);
    const queryCount = spies.reduce((sum, spy) => sum + spy.mock.callCount(), 0);
    assert(queryCount > 0, 'no query was intercepted');
    rows.push([String(pageSize), String(queryCount)]);
    mock.reset();
    await app.close();
  }
  report(`${databaseName}: queries for a list`, ['Rows shown', 'Queries'], rows);
}

export async function compareTableSizes(databaseName, { source }) {
  const toName = createNames(source);
  const client = new HttpClient((await startServer('admin', { DATABASE: source })).url);
  await client.submitForm('/sign-in', { ...USER, signIn: '' });
  const rows = [];
  for (const sort of [toName('track_id'), toName('name'), `-${toName('name')}`]) {
    const rounds = Array.from({ length: ROUNDS }, () => ({}));
    for (const round of rounds) {
      for (const table of Object.keys(GENERATED_TABLES)) {
        const start = performance.now();
        await client.send(`/${toName(table)}?sort=${sort}`);
        round[table] = performance.now() - start;
      }
    }
    const { small_track: small, large_track: large } = computeMedians(rounds);
    rows.push([sort, ...[small, large, large / small].map(ratio)]);
  }
  stopServers();
  report(
    `${databaseName}: ms for a list in an indexed order`,
    ['Order', '10,000 rows', '1,000,000 rows', 'Ratio'],
    rows,
  );
}

// What needs no server. The rest is in postgres.long.test.ts.
import { PostgresSessionStore, sessionSchema } from 'albatross-ts/postgres';
import pg from 'pg';
import { expect, test } from 'vitest';
import { createSinglePageApp } from '../app/support.js';
import { runCommand } from '../support/programs.js';

const url = 'postgres://desk:hunter2@127.0.0.1/desk';

test.each([
  [{}, 'either "url" or "pool"'],
  [{ url, pool: { connect() {} } }, 'either "url" or "pool"'],
  [{ pool: {} }, 'either "url" or "pool"'],
  [{ url: 'mysql://desk:hunter2@127.0.0.1/desk' }, 'has the form'],
  [{ url: 'postgres://desk:hunter2@127.0.0.1:port/desk' }, 'has the form'],
  [{ url: 'postgres://desk:12/hunter2@127.0.0.1/desk' }, 'percent-encoded'],
  [{ url: 'postgres://desk:12#hunter2@127.0.0.1/desk' }, 'percent-encoded'],
  [{ url: 'postgres://desk:12?hunter2@127.0.0.1/desk' }, 'percent-encoded'],
  [{ url, table: 'x"; DROP TABLE y; --' }, '"table"'],
  [{ url, table: 'x'.repeat(55) }, '"table"'],
  [{ url, connections: 0 }, 'connections'],
  [{ url, timeoutMs: -1 }, 'timeoutMs'],
])('refuses %o without showing the password', (options, words) => {
  expect(() => new PostgresSessionStore(options)).toThrow(words);
  expect(() => new PostgresSessionStore(options)).toThrow(
    expect.objectContaining({ code: 'bad-argument', message: expect.not.stringContaining('hunter2') }),
  );
});

test.each([
  ['client', new pg.Client(url)],
  ['options', { connectionString: url }],
])("pg's %s as sessionServer is refused, and not taken for Redis", (_, sessionServer) => {
  expect(() => createSinglePageApp('', {}, { sessionServer })).toThrow('either "url" or "pool", which is a pg.Pool');
});

test('the command prints the SQL for a migration', () => {
  const { status, stdout } = runCommand('albatross', ['session-server', 'sql', '--table', 'web.visits']);
  expect([status, stdout]).toEqual([0, sessionSchema('web.visits')]);
  expect(stdout).toContain('CREATE TABLE IF NOT EXISTS "web"."visits_branches"');
});

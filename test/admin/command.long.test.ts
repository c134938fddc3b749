import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { fileURLToPath } from 'node:url';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findFreePort, kill } from '../session/support/processes.mjs';
import { chromiumPath, getAxeViolations, useTabs } from '../support/browser.js';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';
import { createBackOffice, describeDatabases } from './support.js';

const SCRIPT = fileURLToPath(new URL('../../dist/cli/albatross.js', import.meta.url));
const SCHEMA = "CREATE TABLE parts (id $id, name text NOT NULL); INSERT INTO parts (name) VALUES ('Bolt')";

async function startAdmin(...args) {
  const child = spawn(process.execPath, [SCRIPT, 'admin', ...args, '--port', '0'], { cwd: createTempDirectory({}) });
  onTestFinished(() => kill(child));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const getUrls = () => output.match(/http:\S+(?=\n)/g) ?? [];
  const waitForUrl = (index) => vi.waitFor(() => getUrls()[index] ?? Promise.reject(new Error(output)), 30_000);
  const url = await waitForUrl(0);
  const { origin } = new URL(url);
  const createClient = () => new TestClient({ fetch: (request) => fetch(request, { redirect: 'manual' }) }, { origin });
  return { url, origin, getUrls, waitForUrl, createClient, stop: () => kill(child, 'SIGINT') };
}

function createFile(journalMode = 'DELETE') {
  const directory = createTempDirectory({});
  const path = join(directory, 'a #1?.sqlite');
  using connection = new DatabaseSync(path);
  connection.exec(`PRAGMA journal_mode = ${journalMode}; ${SCHEMA.replace('$id', 'INTEGER PRIMARY KEY')}`);
  return { directory, path };
}

describeDatabases((createDatabase, dialect) => {
  test('it edits a table, and creates none', async () => {
    const { source, query } = await createDatabase(SCHEMA);
    const { url, createClient } = await startAdmin(source);
    const client = createClient();
    expect((await client.open(url)).find('main')[0].text).toMatch(/Parts\s+1/);
    await (await client.open('/parts/1/edit')).fill({ Name: 'Screw' }).press('Save');
    expect(await query('SELECT name FROM parts')).toEqual([{ name: 'Screw' }]);
    const tables = dialect === 'sqlite' ? 'name FROM sqlite_schema' : 'relname AS name FROM pg_stat_user_tables';
    expect(await query(`SELECT ${tables}`)).toEqual([{ name: 'parts' }]);
  });

  test('with --read-only, there is no form', async () => {
    const { url, createClient } = await startAdmin((await createDatabase(SCHEMA)).source, '--read-only');
    const client = createClient();
    await client.open(url);
    for (const path of ['/parts/1/edit', '/parts/new']) expect((await client.open(path)).status).toBe(403);
  });

  test('--print-sql prints what "createTables: false" needs', async () => {
    const database = await createDatabase(runCommand('albatross', ['admin', '--print-sql']).stdout);
    await createBackOffice(database, { createTables: false });
    expect(await database.query('SELECT * FROM albatross_history')).toEqual([]);
  });
});

test('a token signs in once, and nothing is served without one', async () => {
  const { url, createClient, waitForUrl, getUrls } = await startAdmin(createFile().path);
  const [client, stranger] = [createClient(), createClient()];
  await fetch(url, { method: 'HEAD' });
  await fetch(url, { headers: { 'Sec-Purpose': 'prefetch' } });
  await client.open(url);
  expect((await client.open('/parts/1/edit')).status).toBe(200);
  for (const path of [url, '/sign-in?token=', '/sign-in?token=0', '/', '/parts', '/parts/1/edit', '/missing']) {
    const page = await stranger.open(path);
    expect([page.status, page.url.pathname, /Parts|Bolt/.test(page.text)]).toEqual([403, '/sign-in', false]);
  }
  expect((await stranger.open('/%zz')).text).not.toContain('Parts');
  await stranger.open(await waitForUrl(1));
  expect([(await stranger.open('/parts/1/edit')).status, (await stranger.open('/missing')).status]).toEqual([200, 404]);
  expect(getUrls()).toHaveLength(2);
});

test('a foreign Host header is rejected, and does not consume the token', async () => {
  const { url } = await startAdmin(createFile().path);
  async function getStatus(host) {
    const [response] = await once(get(url, { headers: { host } }), 'response');
    return response.resume().statusCode;
  }
  for (const host of ['example.com', 'localhost.example.com', '127.0.0.1@example.com'])
    expect(await getStatus(host)).toBe(403);
  expect(await getStatus('localhost:9000')).toBe(303);
});

test.each([
  ['DELETE', []],
  ['WAL', []],
  ['WAL', ['--read-only']],
])('a file in %s mode is unchanged and alone after reading with %j', async (journalMode, flags) => {
  const { directory, path } = createFile(journalMode);
  const content = readFileSync(path);
  const { url, createClient, stop } = await startAdmin(path, ...flags);
  await createClient().open(url);
  await stop();
  expect([readdirSync(directory), readFileSync(path).equals(content)]).toEqual([['a #1?.sqlite'], true]);
});

test('a wrong database is an error that names the cause, and not the password', async () => {
  const cwd = createTempDirectory({
    'table.csv': 'id,name\n1,a long enough name\n',
    empty: '',
    cut: 'SQLite format 3\0 and no more',
  });
  const port = await findFreePort();
  for (const [source, message] of [
    ['data/missing.sqlite', 'data/missing.sqlite does not exist'],
    ['table.csv', 'table.csv is not a SQLite database'],
    ['empty', 'empty is not a SQLite database'],
    ['.', '. is not a SQLite database'],
    ['cut', 'cut: file is not a database'],
    [`postgres://ida:hunter2@127.0.0.1:${port}/shop`, `PostgreSQL at 127.0.0.1:${port}/shop: connect ECONNREFUSED`],
    ['user=ida password=hunter2', 'or a postgres:// URL'],
  ]) {
    const { status, stderr } = runCommand('albatross', ['admin', source], { cwd });
    expect([status, stderr, /hunter2|\n./.test(stderr)]).toEqual([1, expect.stringContaining(message), false]);
  }
  expect(readdirSync(cwd).sort()).toEqual(['cut', 'empty', 'table.csv']);
});

describe.skipIf(!chromiumPath)('in a browser', () => {
  const openTab = useTabs();

  test('a form whose session has ended is saved after the new link is pasted', async () => {
    const { path } = createFile();
    const { url, origin, waitForUrl } = await startAdmin(path);
    const page = await openTab();
    const consoleErrors = [];
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && consoleErrors.push(message.text()),
    );
    await page.goto(url);
    await page.goto(`${origin}/parts`);
    await page.goto(`${origin}/parts/1/edit`);
    await page.getByLabel('Name').fill('Screw');
    const otherPage = await page.context().newPage();
    await otherPage.goto(`${origin}/sign-out`);
    await otherPage.getByRole('button', { name: 'Sign out' }).click();
    await otherPage.getByLabel('Sign-in link').waitFor();
    expect(await getAxeViolations(otherPage)).toEqual([]);
    await page.getByRole('button', { name: 'Save', exact: true }).click();
    await page.getByLabel('Sign-in link').fill(await waitForUrl(1));
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.locator('.albatross-review-notice').waitFor();
    await page.getByRole('button', { name: 'Save', exact: true }).click();
    await page.waitForURL(`${origin}/parts/1`);
    using connection = new DatabaseSync(path);
    expect([connection.prepare('SELECT name FROM parts').get().name, consoleErrors]).toEqual(['Screw', []]);
  });
});

import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, test } from 'vitest';
import { createOffice, EMAIL, getHeading, isSignedIn, signIn } from '../auth/support.js';
import { createTempDirectory } from '../support/files.js';

const getJournalMode = (sqlite) => sqlite.prepare('PRAGMA journal_mode').get().journal_mode;

test('a new file is private and in WAL mode, and an existing one keeps its settings', async () => {
  const directory = createTempDirectory();
  const [newPath, existingPath] = [join(directory, 'data/new.sqlite'), join(directory, 'existing.sqlite')];
  using existing = new DatabaseSync(existingPath);
  existing.exec('CREATE TABLE orders (id integer)');
  for (const database of [newPath, existingPath]) await createOffice({ database });
  using created = new DatabaseSync(newPath);
  expect([statSync(newPath).mode & 0o777, getJournalMode(created), getJournalMode(existing)]).toEqual([
    0o600,
    'wal',
    'delete',
  ]);
});

test("the application's own connection stays open", async () => {
  using database = new DatabaseSync(':memory:');
  await (await createOffice({ database })).app.close();
  expect(database.prepare('SELECT email FROM albatross_users').all()).toEqual([{ email: EMAIL }]);
});

test('a locked database is a 503 that blocks no other request, and signs nobody in or out', async () => {
  const { database, createClient, createSignedInClient } = await createOffice();
  const [signedInClient, client] = [await createSignedInClient(), createClient()];
  using other = new DatabaseSync(database);
  other.exec('BEGIN IMMEDIATE');
  const signingIn = signIn(client);
  const reading = new Promise((resolve) => setTimeout(resolve, 200)).then(() => isSignedIn(signedInClient));
  expect(await Promise.race([signingIn, reading])).toBe(true);
  expect([(await signingIn).status, await isSignedIn(client)]).toEqual([503, false]);
  setTimeout(() => other.exec('ROLLBACK'), 200);
  expect(getHeading(await signIn(client))).toBe(EMAIL);
});

test('tables from a later release are an error', async () => {
  using database = new DatabaseSync(':memory:');
  await createOffice({ database });
  database.exec('UPDATE albatross_migrations SET version = 99');
  await expect(createOffice({ database })).rejects.toThrow('version 99');
});

test('a migration that fails leaves nothing behind', async () => {
  using database = new DatabaseSync(':memory:');
  database.exec('CREATE TABLE albatross_identities (id integer)');
  await expect(createOffice({ database })).rejects.toThrow('albatross_identities already exists');
  expect(database.prepare('SELECT name FROM sqlite_schema').all()).toEqual([{ name: 'albatross_identities' }]);
});

test('a file that is not a database is an error, and is not changed', async () => {
  const database = join(createTempDirectory(), 'users.csv');
  writeFileSync(database, 'email,name\n');
  await expect(createOffice({ database })).rejects.toThrow(`SQLite at ${database}: file is not a database`);
  expect(readFileSync(database, 'utf8')).toBe('email,name\n');
});

test.each([
  ['mysql://ida:hunter2@host/db', '"mysql:…"'],
  ['', '""'],
  [{}, 'object'],
  [5432, 'number'],
])('the database %j is an error', (database, received) =>
  expect(createOffice({ database })).rejects.toThrow(`received ${received}`),
);

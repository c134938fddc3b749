import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { TestClient } from 'albatross-ts/testing';
import { createVisitorBook } from '../src/app.ts';

const directory = mkdtempSync(join(tmpdir(), 'visitor-book-'));
const { app, auth, database } = await createVisitorBook({
  SECRET: 'only for tests, at least 32 bytes',
  DATABASE_URL: join(directory, 'app.sqlite'),
  SESSION_DIR: join(directory, 'sessions'),
});
const user = { email: 'reception@example.com', password: 'only for tests' };
await auth.createUser(user);

after(async () => {
  await app.close();
  database.close();
  rmSync(directory, { recursive: true });
});

async function openSignedIn(path: string) {
  const page = await new TestClient(app).open(path);
  assert.equal(page.url.pathname, '/sign-in');
  return page.fill({ Email: user.email, Password: user.password }).press('Sign in');
}

test('a visitor needs a name, and a double click adds them once', async () => {
  const form = await openSignedIn('/visitors/new');

  const rejected = await form.fill({ 'Here to see': 'Accounts' }).press('Save');
  assert.match(rejected.text, /Name: This is required/);

  const saved = await rejected.fill({ Name: 'Ida' }).doublePress('Save');
  assert.equal(saved.text.match(/Ida Accounts/g)?.length, 1);
});

test('a visitor can be found and edited', async () => {
  const list = await (await openSignedIn('/visitors/new')).fill({ Name: 'Özge' }).press('Save');
  const matches = await list.fill({ Search: 'özge' }).press('Filter');

  const saved = await (await matches.follow('Özge')).fill({ 'Here to see': 'Sales' }).press('Save');
  assert.match(saved.text, /Özge Sales/);
  assert.equal((await openSignedIn('/visitors/nobody')).status, 404);
});

test('two users can edit one visitor at the same time', async () => {
  const list = await (await openSignedIn('/visitors/new')).fill({ Name: 'Bo' }).press('Save');
  const first = await list.follow('Bo');
  const second = await openSignedIn(first.url.pathname);

  await first.fill({ Name: 'Bodil' }).press('Save');
  const saved = await second.fill({ 'Here to see': 'Legal' }).press('Save');
  assert.match(saved.text, /Bodil Legal/);
});

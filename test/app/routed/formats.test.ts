import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SimpleSessionFileApp } from 'albatross-ts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient, createSinglePageApp } from '../support.js';
import { office } from './support.js';

const recorded = JSON.parse(readFileSync('test/fixtures/session/format-2.json', 'utf8'));

function asRecorded(cookie) {
  vi.useFakeTimers({ toFake: ['Date'], now: recorded.recordedAt });
  onTestFinished(() => vi.useRealTimers());
  const sessionDir = createTempDirectory();
  for (const [name, content] of Object.entries(recorded.sessionDir)) {
    if (content === null) mkdirSync(join(sessionDir, name), { mode: 0o700 });
    else writeFileSync(join(sessionDir, name), content, { mode: 0o600 });
  }
  const { app, ran } = office({ sessionDir });
  return { ran, visitor: Object.assign(new CookieClient(app), { cookies: new Map([['albatross', cookie]]) }) };
}

test.each(['version', 'draft'])('a stored %s of a page opens', async (kind) => {
  const { text } = await asRecorded(recorded.cookie).visitor.get(recorded[kind]);
  expect(text).toContain(`>the ${kind}, é</textarea>`);
});

test('a submission that was handled is known, and a form that was not sent still works', async () => {
  const { visitor, ran } = asRecorded(recorded.cookie);
  const repeat = await visitor.submit(recorded.note, { 'note.text': 'the version, é', save: '' });
  expect([repeat.headers.get('location'), ran]).toEqual([recorded.version, []]);
  await visitor.submit(recorded.note, { 'note.text': 'new', save: '' });
  expect(ran).toMatchObject([{ id: '1', text: 'new' }]);
});

test('a promised cookie leads a repeat of sign-in to the renewed session', async () => {
  const { visitor, ran } = asRecorded(recorded.promisedCookie);
  await visitor.submit(recorded.signIn, { name: 'Ida', password: '', signIn: '' });
  expect([visitor.cookies.get('albatross'), ran]).toEqual([recorded.cookie, []]);
});

test('a session that an application class stored opens as ctx.session', async () => {
  const sessionDir = createTempDirectory();
  const pageEnter = (ctx) => ctx.defaultSessionVar('user', 'Ida');
  const before = new CookieClient(createSinglePageApp('', { pageEnter }, { sessionDir }, SimpleSessionFileApp));
  await before.get();
  const after = Object.assign(new CookieClient(office({ sessionDir }).app), { cookies: before.cookies });
  expect((await after.get('notes')).text).toContain('<p id="shown">Ida</p>');
});

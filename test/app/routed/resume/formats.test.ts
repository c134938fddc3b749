import { readFileSync } from 'node:fs';
import { MemorySessionStore } from 'albatross-ts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CookieClient } from '../../support.js';
import { createUploadOptions } from '../recorded-pages.mjs';
import { createDesk } from './support.js';

const padding = 'x'.repeat(50_000);
const fixture = JSON.parse(readFileSync('test/fixtures/session/resume-1.json', 'utf8').replace('<padding>', padding));

test.each([
  ['a parked form, its cookie and its backup', fixture.cookies, (client) => client.get('/claim')],
  [
    'a confirmation page',
    [],
    (client) => client.submit({ action: '/claim', hidden: fixture.confirmation }, { notes: 'By train' }),
  ],
])('version 1 of %s is resumed', async (_, cookies, resumeForm) => {
  vi.useFakeTimers({ toFake: ['Date'], now: fixture.recordedAt });
  onTestFinished(() => vi.useRealTimers());
  const sessionServer = new MemorySessionStore();
  for (const [key, data] of Object.entries(fixture.entries)) {
    const claim = { key, holder: 'restore', leaseMs: 60_000, ageMs: 60_000 };
    await sessionServer.create(claim, { version: 0, data, branch: undefined, drop: [], hold: false });
  }
  const uploads = createUploadOptions({ ...fixture.uploads });
  const { app, actions } = createDesk({ secret: fixture.secret, sessionServer, uploads, padding });
  const client = Object.assign(new CookieClient(app), { cookies: new Map(cookies) });
  await client.open('/sso');
  const resumed = await client.get((await resumeForm(client)).headers.get('location'));
  await client.submit({ ...resumed, action: '/claim' }, { save: '' });
  expect(actions).toMatchObject([
    { title: 'Fair', notes: 'By train', files: ['taxi.txt: content of taxi.txt', 'me.txt: content of me.txt'] },
  ]);
});

// Each fixture has the cookies and hidden fields of the page that Ida saw after signing in, by version of the form record.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SimpleApp, SimpleSessionFileApp } from 'albatross-ts';
import { afterEach, expect, test, vi } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient, createSinglePageApp } from '../support.js';
import { ACCOUNT_TEMPLATE, createAccountHooks } from './support.js';

const [VERSION_2, VERSION_3] = [2, 3].map((version) =>
  JSON.parse(readFileSync(`test/fixtures/classes-v${version}.json`, 'utf8')),
);

afterEach(() => vi.useRealTimers());

function restoreSessionDirectory() {
  const sessionDir = createTempDirectory();
  for (const [name, content] of Object.entries(VERSION_2.gzippedFiles)) {
    mkdirSync(dirname(join(sessionDir, name)), { recursive: true });
    writeFileSync(join(sessionDir, name), gunzipSync(Buffer.from(content, 'base64')));
  }
  return sessionDir;
}

function resumeClient({ cookies }, App, options) {
  vi.useFakeTimers({ toFake: ['Date'], now: VERSION_3.madeAt });
  const payments = [];
  const hooks = createAccountHooks(() => {});
  const pageProcess = (ctx) => {
    if (ctx.reqEquals('pay')) payments.push([ctx.locals.user, ctx.locals.note, ctx.locals.history.slice(0, 3)]);
    return hooks.pageProcess(ctx);
  };
  const client = new CookieClient(createSinglePageApp(ACCOUNT_TEMPLATE, { ...hooks, pageProcess }, options, App));
  return { client: Object.assign(client, { cookies: new Map(Object.entries(cookies)) }), payments };
}

test.each([
  ['compressed hidden state 1', VERSION_2.hiddenState1, SimpleApp, () => ({})],
  ['hidden state 2', VERSION_3.hiddenState2, SimpleApp, () => ({})],
  ['a stored session', VERSION_2.stored, SimpleSessionFileApp, () => ({ sessionDir: restoreSessionDirectory() })],
  [
    'a branch',
    VERSION_2.branching,
    SimpleSessionFileApp,
    () => ({ sessionDir: restoreSessionDirectory(), branching: true }),
  ],
])('a stored page with %s is processed once, and is revoked by sign-out', async (_, page, App, getOptions) => {
  const { client, payments } = resumeClient(page, App, getOptions());
  await client.submit(page, { pay: '1', note: 'Tea' });
  const repeated = await client.submit(page, { pay: '1', note: 'Tea' });
  expect((await client.submit(repeated, { signOut: '1' })).shown).toBe('nobody');
  expect((await client.submit(page, { pay: '1', note: 'Jam' })).status).toBe(410);
  expect(payments).toEqual([['Ida', 'Tea', 'row']]);
});

test('version 3 of the record keeps its buttons, and hidden state 2 its cookie', async () => {
  const page = VERSION_3.hiddenState2;
  const { client } = resumeClient(page, SimpleApp, {});
  expect([page.hidden.__albform__.slice(0, 2), page.hidden.__albstate__.slice(0, 2)]).toEqual(['3.', '2.']);
  expect((await client.submit(page, { signIn: '1' })).status).toBe(400);
  client.cookies.clear();
  expect((await client.submit(page, { pay: '1' })).status).toBe(410);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import {
  advanceClock,
  createOffice,
  EMAIL,
  fillNewPassword,
  getAlert,
  getHeading,
  isSignedIn,
  NEW_PASSWORD,
  ORIGIN,
  PASSWORD,
  signIn,
} from './support.js';

const INVALID_LINK = [410, 'This link does not work'];
const summarize = (page) => [page.status, getHeading(page)];
const getToken = ({ url }) => new URL(url).searchParams.get('token');

async function requestReset(client, email = EMAIL) {
  const form = await (await client.open('/sign-in')).follow('Forgot your password?');
  return form.fill({ Email: email }).press('Send link');
}

test('a reset link survives a mail scanner, works once and ends the other sessions', async () => {
  const { emails, createClient, createSignedInClient } = await createOffice();
  const otherClient = await createSignedInClient();
  await requestReset(createClient(), 'IDA@example.com');
  const [{ to, kind, text, url }] = emails;
  expect([to, kind, text.includes(url)]).toEqual([EMAIL, 'reset', true]);
  await createClient().open(url);
  const form = await createClient().open(url);
  expect(form.url.href).toBe(`${ORIGIN}/set-password`);
  const retry = await fillNewPassword(form, 'short').press('Set password');
  expect(getAlert(retry)).toBe('Use at least 8 characters.');
  expect(getHeading(await fillNewPassword(retry).press('Set password'))).toBe(EMAIL);
  expect(await isSignedIn(otherClient)).toBe(false);
  expect(summarize(await createClient().open(url))).toEqual(INVALID_LINK);
  expect(getHeading(await signIn(createClient(), EMAIL, NEW_PASSWORD))).toBe(EMAIL);
});

test('of concurrent submissions of one link, exactly one succeeds', async () => {
  const { auth, user, emails, createClient } = await createOffice();
  await auth.sendInvitation(user.id);
  const forms = await Promise.all([0, 1, 2, 3].map(() => createClient().open(emails[0].url)));
  const pages = await Promise.all(
    forms.map((form, index) => fillNewPassword(form, `password ${index}`).press('Set password')),
  );
  expect(pages.map(({ status }) => status).sort()).toEqual([200, 410, 410, 410]);
  const index = pages.findIndex(({ status }) => status === 200);
  expect(getHeading(await signIn(createClient(), EMAIL, `password ${index}`))).toBe(EMAIL);
});

test('a form sets the password of its own link when a second link is open', async () => {
  const { auth, user, emails, createClient } = await createOffice();
  await auth.sendInvitation(user.id);
  await auth.sendInvitation((await auth.createUser({ email: 'bo@example.com' })).id);
  const client = createClient();
  const firstForm = await client.open(emails[0].url);
  await client.open(emails[1].url);
  expect(getHeading(await fillNewPassword(firstForm).press('Set password'))).toBe(EMAIL);
});

test.each([
  ['reset', 3600],
  ['invitation', 7 * 24 * 3600],
])('a %s link expires after %i seconds', async (kind, seconds) => {
  const { auth, user, emails, createClient } = await createOffice();
  await (kind === 'reset' ? requestReset(createClient()) : auth.sendInvitation(user.id));
  advanceClock(seconds - 60);
  const client = createClient();
  const form = await client.open(emails[0].url);
  expect(summarize(form)).toEqual([200, 'Set password']);
  advanceClock(61);
  expect(summarize(await fillNewPassword(form).press('Set password'))).toEqual(INVALID_LINK);
  expect(await isSignedIn(client)).toBe(false);
});

test.each([{ password: NEW_PASSWORD }, { isDisabled: true }, { email: 'ida@example.org' }])(
  'the change %j invalidates a link',
  async (changes) => {
    const { auth, user, emails, createClient } = await createOffice();
    await auth.sendInvitation(user.id);
    await auth.updateUser(user.id, changes);
    await auth.updateUser(user.id, { isDisabled: false });
    expect(summarize(await createClient().open(emails[0].url))).toEqual(INVALID_LINK);
  },
);

test('a wrong link gets a clear page', async () => {
  const { createClient } = await createOffice();
  for (const query of [
    '',
    '?token=',
    `?token=${'0'.repeat(64)}`,
    '?token=%00%0d%0a;',
    `?token=${'%E2%82%AC'.repeat(900)}`,
  ]) {
    expect(summarize(await createClient().open(`/set-password${query}`))).toEqual(INVALID_LINK);
  }
});

test('a reset request responds alike for every address, and does not wait for the mail server', async () => {
  const { promise, resolve } = Promise.withResolvers();
  const sendEmail = vi.fn(() => promise);
  const { auth, createClient } = await createOffice({ sendEmail });
  onTestFinished(resolve);
  await auth.createUser({ email: 'disabled@example.com', password: PASSWORD, isDisabled: true });
  await auth.createUser({ email: 'provider@example.com' });
  const responses = new Set();
  for (const email of [EMAIL, 'unknown@example.com', 'disabled@example.com', 'provider@example.com']) {
    const page = await requestReset(createClient(), email);
    responses.add(`${page.status} ${page.url} ${page.text}`);
  }
  expect([...responses]).toEqual([expect.stringContaining('If an account has this address')]);
  expect(sendEmail.mock.calls.map(([{ to }]) => to)).toEqual([EMAIL]);
});

test('an account gets three reset messages in a window, and a client is limited too', async () => {
  const { emails, createClient } = await createOffice({ throttle: { perClient: 4 } });
  const statuses = [];
  for (let count = 0; count < 5; count++) statuses.push((await requestReset(createClient())).status);
  expect([statuses, emails.length]).toEqual([[200, 200, 200, 200, 429], 3]);
  expect((await createClient().open(emails[0].url)).status).toBe(200);
});

test('a link is built from baseUrl, whatever host the request names', async () => {
  const { emails, createClient } = await createOffice({}, { trustProxy: '192.0.2.1' });
  await requestReset(createClient(undefined, { host: 'other.example', 'x-forwarded-host': 'other.example' }));
  expect(emails[0].url).toMatch(/^https:\/\/office\.example\/set-password\?token=[\da-f]{64}$/);
  await expect(createOffice({}, { baseUrl: '/' })).rejects.toThrow('set "baseUrl"');
});

test('no token reaches the log, the session store, the database or a page', async () => {
  const sessionDir = createTempDirectory();
  const emails = [];
  function sendEmail(email) {
    emails.push(email);
    throw new Error(`Rejected: ${email.text}`);
  }
  const { app, auth, user, database, logLines, createClient } = await createOffice({ sendEmail }, { sessionDir });
  expect((await requestReset(createClient())).status).toBe(200);
  const error = await auth.sendInvitation(user.id).catch((reason) => reason);
  const page = await fillNewPassword(await createClient().open(emails[0].url), 'short').press('Set password');
  await app.close();
  const files = [database, join(sessionDir, 'albatross-sessions.sqlite')].map((path) => readFileSync(path, 'latin1'));
  expect(logLines.join()).toContain('"sendEmail" failed: Rejected');
  for (const email of emails)
    expect([...logLines, ...files, page.html, error.stack].join()).not.toContain(getToken(email));
});

test("an invitation is in the application's language", async () => {
  const { auth, emails } = await createOffice({}, { language: 'de' });
  await auth.sendInvitation((await auth.createUser({ email: 'bo@example.com' })).id);
  expect(emails).toMatchObject([
    { to: 'bo@example.com', kind: 'invitation', subject: 'Ihre Einladung zu office.example' },
  ]);
});

test('without sendEmail there is no reset', async () => {
  const { auth, user, createClient } = await createOffice({ sendEmail: undefined });
  expect((await createClient().open('/sign-in')).text).not.toContain('Forgot');
  expect((await createClient().open('/reset-password')).status).toBe(404);
  await expect(auth.sendInvitation(user.id)).rejects.toThrow('needs the option "sendEmail"');
});

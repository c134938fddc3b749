import { expect, test } from 'vitest';
import {
  advanceClock,
  createOffice,
  EMAIL,
  FAST_HASHER,
  getAlert,
  getHeading,
  isSignedIn,
  PASSWORD,
  signIn,
} from './support.js';

const createFastOffice = (throttle = {}) => createOffice({ passwordHasher: FAST_HASHER, throttle });

/** Returns the statuses of `count` wrong guesses. `getAttempt(index)` returns the client and the address. */
async function guess(count, getAttempt) {
  const statuses = [];
  for (let index = 0; index < count; index++) statuses.push((await signIn(...getAttempt(index), 'wrong')).status);
  return statuses;
}

const expectLimit = (statuses, limit) =>
  expect(statuses).toEqual(statuses.map((_, index) => (index < limit ? 200 : 429)));

test.each([EMAIL, 'unknown@example.com'])('one client gets five guesses at %s, in any letter case', async (email) => {
  const { createClient } = await createFastOffice();
  expectLimit(await guess(7, (index) => [createClient(), index % 2 ? email : email.toUpperCase()]), 5);
  const client = createClient();
  const page = await signIn(client, email);
  expect([page.status, getAlert(page), await isSignedIn(client)]).toEqual([
    429,
    'Too many attempts. Try again in 10 minutes.',
    false,
  ]);
  expect(Number(page.headers.get('retry-after'))).toBeGreaterThan(540);
});

test('rejected attempts do not extend the window', async () => {
  const { createClient } = await createFastOffice();
  await guess(5, () => [createClient(), EMAIL]);
  advanceClock(500);
  expectLimit(await guess(2, () => [createClient(), EMAIL]), 0);
  advanceClock(101);
  expect(getHeading(await signIn(createClient()))).toBe(EMAIL);
});

test('one client cannot lock the user out', async () => {
  const { createClient } = await createFastOffice();
  await guess(20, () => [createClient('198.51.100.1'), EMAIL]);
  expect(getHeading(await signIn(createClient()))).toBe(EMAIL);
});

test('many clients reach the limit of the account, which does not apply to a browser that has signed in before', async () => {
  const { auth, createClient, createSignedInClient } = await createFastOffice();
  await auth.createUser({ email: 'bo@example.com', password: PASSWORD });
  const [ownClient, otherClient] = [await createSignedInClient(), createClient()];
  await signIn(otherClient, 'bo@example.com');
  for (const client of [ownClient, otherClient]) await (await client.open('/')).press('Sign out');
  expectLimit(await guess(17, (index) => [createClient(`198.51.100.${index}`), EMAIL]), 15);
  expect((await signIn(otherClient)).status).toBe(429);
  expect(getHeading(await signIn(ownClient))).toBe(EMAIL);
  await (await ownClient.open('/')).press('Sign out');
  expectLimit(await guess(6, () => [ownClient, EMAIL]), 5);
});

test('a client is limited across accounts, and its own sign-ins do not reset the count', async () => {
  const { createClient } = await createFastOffice({ perClient: 4 });
  await guess(3, (index) => [createClient(), `user${index}@example.com`]);
  for (let count = 0; count < 3; count++) expect(getHeading(await signIn(createClient()))).toBe(EMAIL);
  expectLimit(await guess(2, (index) => [createClient(), `other${index}@example.com`]), 1);
});

test.each([
  ['2001:db8:0:1::1', '2001:0DB8:0:1:ffff:1:2:3', 429],
  ['2001:db8::1', '2001:db8:0:0:1::', 429],
  ['2001:db8:0:1::1', '2001:db8:0:2::1', 200],
  ['::ffff:192.0.2.1', '192.0.2.1', 429],
  ['::ffff:192.0.2.1', '::ffff:192.0.2.2', 200],
])('after a failure from %s, %s gets %i', async (first, second, status) => {
  const { createClient } = await createFastOffice({ perClient: 1 });
  expect(await guess(2, (index) => [createClient([first, second][index]), EMAIL])).toEqual([200, status]);
});

test('concurrent guesses do not exceed the limit', async () => {
  let verifyCount = 0;
  const verify = () => new Promise((resolve) => setTimeout(resolve, 50, ++verifyCount < 0));
  const { createClient } = await createOffice({ passwordHasher: { ...FAST_HASHER, verify } });
  await Promise.all(Array.from({ length: 20 }, () => signIn(createClient(), EMAIL, 'wrong')));
  expect(verifyCount).toBe(5);
});

test('X-Forwarded-For is ignored, with a warning, unless the proxy is trusted', async () => {
  const { createClient, logLines } = await createFastOffice({ perAccountAndClient: 2 });
  expectLimit(
    await guess(3, (index) => [createClient(undefined, { 'x-forwarded-for': `198.51.100.${index}` }), EMAIL]),
    2,
  );
  expect(logLines.join()).toContain('set the option "trustProxy"');
});

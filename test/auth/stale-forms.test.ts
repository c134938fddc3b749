import { expect, test } from 'vitest';
import {
  advanceClock,
  createOffice,
  EMAIL,
  FAST_HASHER,
  fillNewPassword,
  getHeading,
  getPath,
  isSignedIn,
  NEW_PASSWORD,
  PASSWORD,
  signIn,
} from './support.js';

const NOTE = 'An unsaved note';
const createFastOffice = () => createOffice({ passwordHasher: FAST_HASHER });
const submitSignIn = (page, email = EMAIL, password = PASSWORD) =>
  page.fill({ Email: email, Password: password }).press('Sign in');

test('after a password change elsewhere, the user signs in and gets their form back', async () => {
  const { auth, user, notes, createSignedInClient } = await createFastOffice();
  const form = await (await createSignedInClient()).open('/note');
  await auth.updateUser(user.id, { password: NEW_PASSWORD });
  const restored = await submitSignIn(await form.fill({ Note: NOTE }).press('Save'), EMAIL, NEW_PASSWORD);
  expect([getPath(restored), restored.values('Note'), notes]).toEqual(['/note', [NOTE], []]);
  await restored.press('Save');
  expect(notes).toEqual([NOTE]);
});

test('another user gets nothing of that form', async () => {
  const { auth, user, notes, createSignedInClient } = await createFastOffice();
  await auth.createUser({ email: 'bo@example.com', password: PASSWORD });
  const form = await (await createSignedInClient()).open('/note');
  await auth.updateUser(user.id, { isDisabled: true });
  const page = await submitSignIn(await form.fill({ Note: NOTE }).press('Save'), 'bo@example.com');
  expect([getPath(page), page.values('Note'), notes]).toEqual(['/note', [''], []]);
});

test('Sign in and Sign out work in a tab from an earlier session', async () => {
  const client = (await createFastOffice()).createClient();
  const staleSignIn = await client.open('/note');
  const staleHome = await signIn(client);
  expect(getPath(await submitSignIn(staleSignIn))).toBe('/note');
  expect(getPath(await staleHome.press('Sign out'))).toBe('/sign-in');
  expect(await isSignedIn(client)).toBe(false);
});

test('a sign-in form and an invitation form work after the session has expired', async () => {
  const { auth, user, emails, createClient } = await createFastOffice();
  await auth.sendInvitation(user.id);
  const [signInForm, invitationForm] = [await createClient().open('/'), await createClient().open(emails[0].url)];
  advanceClock(2 * 3600);
  expect(getHeading(await submitSignIn(signInForm))).toBe(EMAIL);
  const review = await fillNewPassword(invitationForm).press('Set password');
  expect(review.html).not.toContain(NEW_PASSWORD);
  expect(getHeading(await fillNewPassword(review).press('Set password'))).toBe(EMAIL);
});

test.each([
  [{ 'sec-fetch-site': 'same-origin' }, true],
  [{ 'sec-fetch-site': 'cross-site' }, false],
  [{ origin: 'https://other.example' }, false],
  [{}, false],
])("another browser's sign-in form, posted with %j, signs in: %s", async (headers, isAccepted) => {
  const { app, createClient } = await createFastOffice();
  const form = await createClient().open('/sign-in');
  const hiddenFields = form.find('input[type=hidden]').map(({ attributes }) => [attributes.name, attributes.value]);
  const body = new URLSearchParams([...hiddenFields, ['email', EMAIL], ['password', PASSWORD], ['signIn', '']]);
  const response = await app.fetch(new Request(form.url, { method: 'POST', headers, body }));
  const cookie = response.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  expect((await app.fetch(new Request(new URL('/', form.url), { headers: { cookie } }))).status).toBe(
    isAccepted ? 200 : 303,
  );
});

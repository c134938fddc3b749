import { DatabaseSync } from 'node:sqlite';
import { createAdmin } from 'albatross-ts/admin';
import { expect, test } from 'vitest';
import {
  createOffice,
  EMAIL,
  FAST_HASHER,
  getHeading,
  getPath,
  isSignedIn,
  NEW_PASSWORD,
  PASSWORD,
  signIn,
} from '../auth/support.js';
import { createBackOffice, describeDatabases, getTexts } from './support.js';

const BO = 'bo@example.com';

/** Ida is an administrator, and Bo a buyer. The pages are under `/admin`. */
async function createUsers(authOptions = {}, adminOptions = {}, appOptions = {}) {
  const office = await createOffice(
    { passwordHasher: FAST_HASHER, roles: ['admin', 'buyer', 'approver'], ...authOptions },
    appOptions,
  );
  const { app, auth, database, user } = office;
  await createAdmin(app, { database, auth, path: '/admin', ...adminOptions });
  await auth.updateUser(user.id, { roles: ['admin'] });
  const bo = await auth.createUser({ email: BO, name: 'Bo', password: PASSWORD, roles: ['buyer'] });
  async function createClientOf(email, password = PASSWORD) {
    const client = office.createClient();
    await signIn(client, email, password);
    return client;
  }
  const [idaPath, boPath] = [user, bo].map(({ id }) => `/admin/_users/${id}`);
  return { ...office, bo, idaPath, boPath, createClientOf, ida: await createClientOf(EMAIL) };
}

const getErrors = (page) => getTexts(page, '.error-summary li');
const getHistory = (page) => getTexts(page, 'tbody td:last-child');
const fillPassword = (page, label, password, repetition = password) =>
  page.fill({ [label]: password, 'Repeat the new password': repetition });
const disableUser = async (page) => (await page.press('Disable')).press('Yes, continue');

test('only the permitted roles see the link and the pages', async () => {
  const { ida, createClientOf, boPath } = await createUsers();
  const bo = await createClientOf(BO);
  for (const path of ['/admin/_users', '/admin/_users/new', boPath, `${boPath}/edit`, `${boPath}/password`]) {
    const [allowed, denied] = [await ida.open(path), await bo.open(path)];
    expect([allowed.status, denied.status]).toEqual([200, 403]);
    expect([allowed, denied].map((page) => getTexts(page, 'nav a').includes('Users'))).toEqual([true, false]);
  }
  expect((await ida.open('/admin/_users/unknown')).status).toBe(404);
});

test('the option "users" names the roles, and "readOnly" forbids changes', async () => {
  const { ida, createClientOf, idaPath } = await createUsers({}, { users: ['buyer'], readOnly: true });
  const bo = await createClientOf(BO);
  expect([(await ida.open(idaPath)).status, (await bo.open(`${idaPath}/edit`)).status]).toEqual([403, 403]);
  const page = await bo.open(idaPath);
  expect([getHeading(page), page.find('main button, main .button')]).toEqual([EMAIL, []]);
});

test('the list is searched, and shows markup as text', async () => {
  const { ida, auth, bo } = await createUsers();
  await auth.updateUser(bo.id, { name: '<b>Bo</b>', isDisabled: true });
  const page = await (await ida.open('/admin/_users')).fill({ Search: 'buyer' }).press('Filter');
  expect(getTexts(page, 'td')).toEqual([BO, '<b>Bo</b>', 'buyer', 'Disabled']);
});

test('a new user has errors at their fields, and then signs in', async () => {
  const { ida, createClientOf, database, emails } = await createUsers();
  let page = (await ida.open('/admin/_users/new')).fill({ Email: 'BO@example.com', Name: 'Cy', approver: true });
  page = await fillPassword(page, 'Password', 'short', 'other').press('Save');
  expect(getErrors(page).map((text) => text.split(':')[0])).toEqual(['Email', 'Password', 'Repeat the new password']);
  page = await fillPassword(page.fill({ Email: 'Cy@example.com' }), 'Password', NEW_PASSWORD).press('Save');
  expect(getHistory(page)).toEqual(['Created · Password set · Email: cy@example.com · Name: Cy · Roles: approver']);
  expect((await (await createClientOf('cy@example.com', NEW_PASSWORD)).open('/approvals')).status).toBe(200);
  using connection = new DatabaseSync(database);
  expect(JSON.stringify(connection.prepare('SELECT * FROM albatross_history').all())).not.toContain(NEW_PASSWORD);
  expect(emails).toEqual([]);
});

test("a user without a password is invited, and a mailer's failure can be retried", async () => {
  const emails = [];
  const sendEmail = (email) => (emails.push(email) === 1 ? Promise.reject(new Error('no route')) : undefined);
  const { ida, logLines } = await createUsers({ sendEmail });
  let page = await (await ida.open('/admin/_users/new')).fill({ Email: 'cy@example.com' }).press('Save');
  expect([page.text, logLines.join()]).toEqual([
    expect.stringContaining('could not be sent'),
    expect.stringContaining('no route'),
  ]);
  page = await page.press('Send invitation');
  expect([emails[1].to, getHistory(page)[0]]).toEqual(['cy@example.com', 'Invitation sent']);
});

test('without "sendEmail" a password is required, and without "roles" they are typed', async () => {
  const { ida, auth } = await createUsers({ sendEmail: undefined, roles: undefined });
  let page = (await ida.open('/admin/_users/new')).fill({ Email: 'cy@example.com', Roles: 'a b\n\n c' });
  page = await page.press('Save');
  expect(getErrors(page)[0]).toBe('Password: This is required.');
  await fillPassword(page, 'Password', PASSWORD).press('Save');
  expect((await auth.findUserByEmail('cy@example.com')).roles).toEqual(['a b', 'c']);
});

test('disabling and a new password end sessions, and are in the history', async () => {
  const { ida, createClientOf, boPath } = await createUsers();
  let bo = await createClientOf(BO);
  let page = await disableUser(await ida.open(boPath));
  expect(await isSignedIn(bo)).toBe(false);
  page = await (await page.press('Enable')).follow('Set password');
  bo = await createClientOf(BO);
  expect(await isSignedIn(bo)).toBe(true);
  page = await fillPassword(page, 'New password', NEW_PASSWORD).press('Save');
  expect([await isSignedIn(bo), await isSignedIn(await createClientOf(BO, NEW_PASSWORD))]).toEqual([false, true]);
  expect(getHistory(page)).toEqual(['Password set', 'Status: Disabled → Active', 'Status: Active → Disabled']);
});

test('an administrator cannot lock themselves out', async () => {
  const { ida, idaPath } = await createUsers();
  expect((await ida.open(idaPath)).find('[name=disable]')).toEqual([]);
  expect(getPath(await ida.open(`${idaPath}/password`))).toBe('/change-password');
  let page = await (await ida.open(`${idaPath}/edit`)).fill({ admin: false }).press('Save');
  expect(getErrors(page)).toEqual(['Roles: You cannot remove your own access to this page.']);
  page = await page.fill({ admin: true, Email: 'new@example.com' }).press('Save');
  expect([getHeading(page), await isSignedIn(ida)]).toEqual(['new@example.com', true]);
});

test('an unedited form writes nothing, and an undeclared role is retained', async () => {
  const { ida, auth, bo, boPath, database } = await createUsers();
  using connection = new DatabaseSync(database);
  connection.prepare('UPDATE albatross_users SET roles = ? WHERE id = ?').run('["legacy", "buyer"]', bo.id);
  const page = await (await ida.open(`${boPath}/edit`)).press('Save');
  expect([page.text.includes('no changes'), getHistory(page)]).toEqual([true, []]);
  await (await page.follow('Edit')).fill({ approver: true }).press('Save');
  expect((await auth.findUserById(bo.id)).roles.toSorted()).toEqual(['approver', 'buyer', 'legacy']);
});

test('nothing changes while the history cannot be written', async () => {
  const database = new DatabaseSync(':memory:');
  const { ida, auth, bo, boPath } = await createUsers({}, { database });
  const form = (await ida.open(`${boPath}/edit`)).fill({ Name: 'Robert' });
  database.exec('PRAGMA query_only = ON');
  const page = await form.press('Save');
  expect([page.status, page.html.includes('Robert'), (await auth.findUserById(bo.id)).name]).toEqual([503, true, 'Bo']);
});

test('messages follow the language', async () => {
  let language = 'en';
  const { ida } = await createUsers({}, {}, { language: () => language });
  language = 'de';
  const page = await (await ida.open('/admin/_users/new')).fill({ 'E-Mail': BO }).press('Speichern');
  expect([getHeading(page), getErrors(page)]).toEqual(['Neuer Benutzer', [expect.stringContaining('Konto')]]);
});

describeDatabases((createDatabase) => {
  const createUsersInDatabase = async () => createUsers({ database: (await createDatabase('')).source });

  test('concurrent edits merge, or conflict at their field', async () => {
    const { ida, auth, bo, boPath, createClientOf } = await createUsersInDatabase();
    const clients = [ida, await createClientOf(EMAIL), await createClientOf(EMAIL)];
    const forms = await Promise.all(clients.map((client) => client.open(`${boPath}/edit`)));
    const edits = [{ Name: 'Robert' }, { Name: 'Bob' }, { approver: true }];
    const pages = await Promise.all(forms.map((form, index) => form.fill(edits[index]).press('Save')));
    const { name, roles } = await auth.findUserById(bo.id);
    expect(roles).toEqual(['buyer', 'approver']);
    expect(pages.flatMap((page) => getTexts(page, '.versions label')).slice(1)).toEqual([`Use theirs: ${name}`]);
    expect(getHistory(await ida.open(boPath)).sort()).toEqual([`Name: Bo → ${name}`, 'Roles: buyer → buyer, approver']);
  });

  test('of two administrators who disable each other at once, one remains', async () => {
    const { ida, auth, bo, idaPath, boPath, createClientOf } = await createUsersInDatabase();
    await auth.updateUser(bo.id, { roles: ['admin'] });
    const pages = [await ida.open(boPath), await (await createClientOf(BO)).open(idaPath)];
    await Promise.all(pages.map(disableUser));
    expect((await auth.listUsers()).map(({ isDisabled }) => isDisabled)).toContain(false);
  });
});

describeDatabases((createDatabase) => {
  test('a change of a user and its history are one transaction', async () => {
    const database = await createDatabase('');
    const { auth, createUser } = await createBackOffice(database);
    const ida = await createUser('Ida', 'admin');
    const bo = await auth.createUser({ email: BO, name: 'Bo' });
    // Only the entry for the stored address is rejected, which is known after the user has been written.
    await database.query(
      `ALTER TABLE albatross_history ADD COLUMN x integer CHECK (changes = replace(changes, '@example.org', ''))`,
    );
    const page = await (await ida.open(`/_users/${bo.id}/edit`)).fill({ Email: 'bo@EXAMPLE.org' }).press('Save');
    expect([page.status, (await auth.findUserById(bo.id)).email]).toEqual([503, BO]);
    expect(await database.query('SELECT action FROM albatross_history')).toEqual([]);
  });
});

import { argon2Sync } from 'node:crypto';
import { DatabaseSync } from 'node:sqlite';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  createOffice,
  EMAIL,
  FAST_HASHER,
  fillNewPassword,
  getHeading,
  isSignedIn,
  PASSWORD,
  signIn,
} from './support.js';

test.each([
  [{ email: 'IDA@example.com' }, 'Another account has this email address.'],
  [{ email: 'bo' }, 'Enter an email address'],
  [{ email: 'bo@example.com\r\nBcc: eve@example.com' }, 'Enter an email address'],
  [{ email: 'bo@example.com,eve@example.com' }, 'Enter an email address'],
  [{}, 'Enter an email address'],
  [{ email: 'bo@example.com', password: '' }, 'at least 8'],
  [{ email: 'bo@example.com', password: 'x'.repeat(1025) }, 'at most 1024'],
  [{ email: 'bo@example.com', roles: 'admin' }, '"roles" of a user to be an array'],
  [{ email: 'bo@example.com', roles: ['aprover'] }, 'did you mean "approver"'],
  [{ email: 'bo@example.com', role: 'admin' }, 'no property "role"'],
  [{ email: 'bo@example.com', isDisabled: 'false' }, 'a boolean'],
])('createUser rejects case %#', async (values, message) => {
  const { auth } = await createOffice({ passwordHasher: FAST_HASHER, roles: ['admin', 'approver'] });
  await expect(auth.createUser(values)).rejects.toThrow(message);
  expect((await auth.listUsers()).map(({ email }) => email)).toEqual([EMAIL]);
});

test('createAuth rejects an unknown option', async () => {
  await expect(createOffice({ sendMail() {} })).rejects.toThrow('did you mean "sendEmail"');
  await expect(createOffice({ throttle: { perAccount: 0 } })).rejects.toThrow('throttle.perAccount');
});

test('in development, the log says how to create the first user', async () => {
  using database = new DatabaseSync(':memory:');
  const { logLines, createClient } = await createOffice({ database }, { development: true });
  await createClient().open('/');
  expect(logLines.join()).not.toContain('albatross users create');
  database.exec('DELETE FROM albatross_users');
  await createClient().open('/');
  expect(logLines.join()).toContain('albatross users create');
});

test('of concurrent calls with one address, one creates the user', async () => {
  const { auth } = await createOffice();
  const results = await Promise.allSettled(
    [0, 1, 2].map(() => auth.createUser({ email: 'bo@example.com', password: PASSWORD })),
  );
  expect(results.map(({ reason }) => reason?.code).sort()).toEqual([
    'validation-failed',
    'validation-failed',
    undefined,
  ]);
});

test('a user is found by the address as typed and as stored', async () => {
  const { auth } = await createOffice({ database: ':memory:' });
  const word = fc.string({ unit: fc.constantFrom(...'aZ9éÜßΣςİıǅ漢ａ'), minLength: 1, maxLength: 8 });
  let userCount = 0;
  await fc.assert(
    fc.asyncProperty(word, word, async (localPart, domain) => {
      const email = `${localPart}+${userCount++}@${domain}.example`;
      const user = await auth.createUser({ email });
      for (const text of [email, ` ${email.normalize('NFD')}\t`, user.email])
        expect(await auth.findUserByEmail(text)).toEqual(user);
    }),
    { seed: 30, numRuns: 200 },
  );
});

test('at most two hashes run at once, and an overflowing queue is an error', async () => {
  const { promise, resolve } = Promise.withResolvers();
  let [runningCount, maxRunningCount] = [0, 0];
  async function hash(password) {
    maxRunningCount = Math.max(maxRunningCount, ++runningCount);
    if (password !== PASSWORD) await promise;
    return String(runningCount--);
  }
  const { auth, user } = await createOffice({ database: ':memory:', passwordHasher: { ...FAST_HASHER, hash } });
  const updates = Array.from({ length: 203 }, () => auth.updateUser(user.id, { password: 'a new password' }));
  await expect(Promise.race(updates)).rejects.toMatchObject({ code: 'store-unavailable' });
  resolve();
  const results = await Promise.allSettled(updates);
  expect([results.filter(({ status }) => status === 'fulfilled').length, maxRunningCount]).toEqual([202, 2]);
});

describe("an application's own user table", () => {
  function createStaffStore(passwordHash) {
    const sqlite = new DatabaseSync(':memory:');
    sqlite.exec(
      'CREATE TABLE staff (id integer PRIMARY KEY, mail text, hash text, is_active integer, department text)',
    );
    sqlite.prepare("INSERT INTO staff VALUES (7, 'Ida@Example.com', ?, 1, 'Sales')").run(passwordHash);
    function find(condition, value) {
      const row = sqlite.prepare(`SELECT * FROM staff WHERE ${condition}`).get(value);
      if (!row) return undefined;
      const { id, mail, hash, is_active, department } = row;
      return {
        id: String(id),
        email: mail,
        name: '',
        roles: [],
        isDisabled: !is_active,
        passwordHash: hash,
        department,
      };
    }
    const userStore = {
      findById: (id) => find('id = ?', id),
      findByEmail: (email) => find('lower(mail) = ?', email),
      update: (id, changes) => sqlite.prepare('UPDATE staff SET hash = ? WHERE id = ?').run(changes.passwordHash, id),
    };
    return { sqlite, userStore };
  }

  test('supports sign-in with other Argon2 parameters, links and revocation', async () => {
    const nonce = Buffer.from('sixteen byte sal');
    const tag = argon2Sync('argon2i', {
      message: PASSWORD,
      nonce,
      memory: 64,
      passes: 3,
      parallelism: 4,
      tagLength: 24,
    });
    const encode = (bytes) => bytes.toString('base64').replaceAll('=', '');
    const { sqlite, userStore } = createStaffStore(`$argon2i$v=19$m=64,t=3,p=4$${encode(nonce)}$${encode(tag)}`);
    const { app, auth, emails, createClient, createSignedInClient } = await createOffice({
      database: sqlite,
      userStore,
    });
    app.page('/department', { data: (ctx) => new Response(ctx.user.department) });
    const [firstClient, secondClient] = [await createSignedInClient(), createClient()];
    expect((await firstClient.open('/department')).html).toBe('Sales');
    await auth.sendInvitation('7');
    const page = await fillNewPassword(await secondClient.open(emails[0].url)).press('Set password');
    expect([getHeading(page), await isSignedIn(firstClient)]).toEqual(['Ida@Example.com', false]);
    sqlite.exec('UPDATE staff SET is_active = 0');
    expect(await isSignedIn(secondClient)).toBe(false);
    await expect(auth.createUser({ email: 'bo@example.com' })).rejects.toThrow('needs the method "create"');
  });

  test('a hash in another format signs nobody in, and the log names the option to set', async () => {
    const { logLines, createClient } = await createOffice({ userStore: createStaffStore(PASSWORD).userStore });
    const client = createClient();
    await signIn(client);
    expect(await isSignedIn(client)).toBe(false);
    expect(logLines.join()).toContain('"passwordHasher"');
    expect(logLines.join()).not.toContain(PASSWORD);
  });
});

import { join } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { getPostgresProgram, startPostgres } from '../session/support/postgres.mjs';
import { startWorker } from '../session/support/workers.js';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';
import {
  createOffice,
  EMAIL,
  fillNewPassword,
  getAlert,
  getHeading,
  isSignedIn,
  ORIGIN,
  PASSWORD,
  SECRET,
  signIn,
  TEMPLATES,
  WRONG_CREDENTIALS,
} from './support.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');
let server = null;
let databaseCount = 0;
beforeAll(async () => {
  if (postgres) server = await startPostgres();
});
afterAll(() => server?.dispose());

async function createPostgresStorage() {
  const name = `office_${++databaseCount}`;
  await server.query(`CREATE DATABASE ${name}`);
  const database = server.url.replace(/postgres$/, name);
  return { database, sessionServer: database };
}

function createSqliteStorage() {
  const sessionDir = createTempDirectory();
  return { database: join(sessionDir, 'data/app.sqlite'), sessionDir };
}

/** Starts two processes that migrate an empty database at the same moment. Each client alternates between them. */
async function startCluster(storage) {
  const options = {
    ...storage,
    templatePath: createTempDirectory(TEMPLATES),
    secret: SECRET,
    baseUrl: ORIGIN,
    startTime: Date.now() + 1500,
  };
  const workers = await Promise.all([0, 1].map(() => startWorker(options, new URL('worker.mjs', import.meta.url))));
  let clientCount = 0;
  function createClient(address = '192.0.2.1') {
    let requestCount = clientCount++;
    async function forward(request) {
      const { method } = request;
      const url = new URL(request.url.slice(ORIGIN.length), workers[requestCount++ % 2].url);
      const headers = { ...Object.fromEntries(request.headers), 'x-forwarded-for': address };
      return fetch(url, {
        method,
        headers,
        redirect: 'manual',
        body: method === 'POST' ? await request.bytes() : undefined,
      });
    }
    return new TestClient({ fetch: forward }, { origin: ORIGIN });
  }
  return { ...(await createOffice({ database: storage.database })), createClient };
}

describe.each([['SQLite', createSqliteStorage], ...(postgres ? [['PostgreSQL', createPostgresStorage]] : [])])(
  'two processes on %s',
  (_, createStorage) => {
    test('share the limits of concurrent guesses', async () => {
      const { createClient } = await startCluster(await createStorage());
      async function countGuesses(count, getAttempt) {
        const pages = await Promise.all(
          Array.from({ length: count }, (_, index) => signIn(...getAttempt(index), 'wrong')),
        );
        expect(new Set(pages.map(({ status }) => status))).toEqual(new Set([200, 429]));
        return pages.filter((page) => getAlert(page) === WRONG_CREDENTIALS).length;
      }
      expect(await countGuesses(12, () => [createClient('198.51.100.1'), EMAIL])).toBe(5);
      expect(getHeading(await signIn(createClient()))).toBe(EMAIL);
      expect(await countGuesses(20, (index) => [createClient(`203.0.113.${index}`), 'bo@example.com'])).toBe(15);
      expect(await countGuesses(36, (index) => [createClient('198.51.100.2'), `user${index}@example.com`])).toBe(30);
    });

    test('apply a change of roles, of password and of status at the next request', async () => {
      const { auth, user, createClient } = await startCluster(await createStorage());
      const clients = [createClient(), createClient(), createClient()];
      for (const client of clients) await signIn(client);
      for (const [roles, status] of [
        [['approver'], 200],
        [[], 403],
      ]) {
        await auth.updateUser(user.id, { roles });
        for (const _ of [0, 1]) expect((await clients[0].open('/approvals')).status).toBe(status);
      }
      await fillNewPassword(await clients[0].open('/change-password'))
        .fill({ 'Current password': PASSWORD })
        .press('Change password');
      expect(await Promise.all(clients.map(isSignedIn))).toEqual([true, false, false]);
      await auth.updateUser(user.id, { isDisabled: true });
      expect(await isSignedIn(clients[0])).toBe(false);
    });

    test('accept a link once', async () => {
      const { auth, user, emails, createClient } = await startCluster(await createStorage());
      await auth.sendInvitation(user.id);
      const forms = await Promise.all(Array.from({ length: 6 }, () => createClient().open(emails[0].url)));
      const pages = await Promise.all(forms.map((form) => fillNewPassword(form).press('Set password')));
      expect(pages.map(({ status }) => status).sort()).toEqual([200, 410, 410, 410, 410, 410]);
    });
  },
);

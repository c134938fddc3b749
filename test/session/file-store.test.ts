import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { FileSessionStore, SessionManager } from 'albatross-ts';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { createChange, createClaim } from './support/claims.mjs';
import { readStoredState, stalled, stored, unavailable } from './support/sessions.js';

const DATABASE_FILE = 'albatross-sessions.sqlite';
const BRANCH_ID = 'b'.repeat(32);

function storeIn(directory, options) {
  const store = new FileSessionStore(directory, options);
  onTestFinished(() => store.close());
  return store;
}

function openDatabase(directory) {
  const database = new DatabaseSync(join(directory, DATABASE_FILE));
  onTestFinished(() => database.close());
  return database;
}

const readAllFiles = (directory) =>
  readdirSync(directory)
    .map((name) => readFileSync(join(directory, name), 'latin1'))
    .join();

test('makes its directory at the first save, keeps it private, and names nothing after an id', async () => {
  const directory = join(createTempDirectory(), 'var/sessions');
  const manager = new SessionManager(storeIn(directory));
  expect(await manager.open('0'.repeat(32))).toBeUndefined();
  expect(existsSync(directory)).toBe(false);
  const session = manager.create();
  await session.save('state', { branch: 'branch' });
  for (const name of ['.', ...readdirSync(directory, { recursive: true })]) {
    expect(statSync(join(directory, name)).mode & 0o077).toBe(0);
    expect(name).not.toContain(session.id);
  }
  expect(readAllFiles(directory)).not.toContain(session.id);
});

test('a new process sweeps expired sessions, and leaves live ones and other files', async () => {
  const directory = createTempDirectory({ 'notes.txt': 'mine', 'old.session/data': 'mine too' });
  const first = storeIn(directory);
  await first.create(createClaim('live'), createChange(0, 'first'));
  await first.close();
  const change = createChange(0, 'expired', { ledger: 'ledger', branch: { id: BRANCH_ID, data: 'branch' } });
  await Promise.all(
    Array.from({ length: 250 }, (_, index) => first.create(createClaim(`${index}`, { ageMs: 1 }), change)),
  );
  await sleep(30);
  const database = openDatabase(directory);
  const countRows = () =>
    ['sessions', 'ledgers', 'branches'].map((table) => database.prepare(`SELECT 1 FROM ${table}`).all().length);

  const tooSoon = storeIn(directory);
  await tooSoon.acquire(createClaim('unknown'));
  await tooSoon.close();
  expect(countRows()[0]).toBe(251);

  const due = storeIn(directory, { sweepMs: 1 });
  expect(await due.acquire(createClaim('live'))).toMatchObject({ data: 'first' });
  await due.close();
  expect(countRows()).toEqual([1, 0, 0]);
  expect(readdirSync(directory).filter((name) => !name.startsWith(DATABASE_FILE))).toEqual([
    'notes.txt',
    'old.session',
  ]);
});

test('the files of a running store stop containing a removed session', async () => {
  const directory = createTempDirectory();
  const store = storeIn(directory);
  const secret = 'confidential '.repeat(2000);
  await store.create(
    createClaim('key'),
    createChange(0, secret, { ledger: secret, branch: { id: BRANCH_ID, data: secret } }),
  );
  await store.close();
  await store.compareAndSet(createClaim('key'), 1, `new ${secret}`);
  expect(readAllFiles(directory)).toContain('confidential');
  await store.remove('key');
  await vi.waitFor(() => expect(readAllFiles(directory).includes('confidential')).toBe(false), { timeout: 10_000 });
});

test("another connection's write lock delays writes, but neither reads nor the event loop", async () => {
  const directory = createTempDirectory();
  const store = storeIn(directory);
  await store.create(createClaim('key'), createChange(0, 'first'));
  const database = openDatabase(directory);
  database.exec('BEGIN IMMEDIATE');
  const writing = store.compareAndSet(createClaim('key'), 1, 'second');
  expect(await Promise.race([writing, sleep(100, 'pending')])).toBe('pending');
  expect(await store.readUnlocked(createClaim('key'))).toEqual({ version: 1, data: 'first' });
  database.exec('COMMIT');
  expect(await writing).toBe(true);
});

test.each([
  [
    'is damaged',
    (directory) => writeFileSync(join(directory, DATABASE_FILE), 'x'.repeat(5000)),
    /not a database; restore/,
  ],
  [
    'has a later format',
    (directory) => openDatabase(directory).exec('PRAGMA user_version = 3'),
    /expected format 2, found 3/,
  ],
])('a database that %s gives store-unavailable', async (_, alterDatabase, message) => {
  const directory = createTempDirectory();
  const manager = new SessionManager(storeIn(directory));
  const id = await stored(manager);
  await manager.store.close();
  alterDatabase(directory);
  await expect(manager.open(id)).rejects.toMatchObject(unavailable(message));
});

test('uses the database that another process created after the directory was deleted', async () => {
  const directory = join(createTempDirectory(), 'sessions');
  const [first, second] = [storeIn(directory), storeIn(directory)];
  await first.create(createClaim('old'), createChange(0, 'old'));
  rmSync(directory, { recursive: true });
  await second.create(createClaim('new'), createChange(0, 'new'));
  expect(await first.readUnlocked(createClaim('old'))).toBe('missing');
  expect(await first.readUnlocked(createClaim('new'))).toMatchObject({ data: 'new' });
});

test('carries on after its directory is deleted', async () => {
  const directory = join(createTempDirectory(), 'sessions');
  const store = storeIn(directory);
  const manager = new SessionManager(store);
  const held = await manager.open(await stored(manager));
  await store.close();
  rmSync(directory, { recursive: true });
  await expect(held.save('second')).rejects.toMatchObject({ code: 'session-expired' });
  expect(await readStoredState(manager, await stored(manager))).toBe('first');
});

test('a directory that cannot be made gives store-unavailable with the path', async () => {
  const directory = join(createTempDirectory({ file: '' }), 'file/sessions');
  await expect(stored(new SessionManager(storeIn(directory)))).rejects.toMatchObject({
    code: 'store-unavailable',
    message: expect.stringContaining(directory),
  });
  await expect(new SessionManager(storeIn(directory)).open('0'.repeat(32))).rejects.toMatchObject(
    unavailable(/ENOTDIR/),
  );
});

function mockAnotherUser() {
  const geteuid = vi.spyOn(process, 'geteuid').mockReturnValue(process.geteuid() + 1);
  onTestFinished(() => geteuid.mockRestore());
}

test("another user's database in a world-writable directory is rejected", async () => {
  const directory = createTempDirectory();
  const id = await stored(new SessionManager(storeIn(directory)));
  mockAnotherUser();
  expect(await readStoredState(new SessionManager(storeIn(directory)), id)).toBe('first');
  chmodSync(directory, 0o1777);
  await expect(new SessionManager(storeIn(directory)).open(id)).rejects.toMatchObject(unavailable(/another user/));
});

describe('a session of format 1', () => {
  const name = `${createHash('sha256').update('key').digest('hex')}.session`;
  function createFormat1({ data = '1 7 60000\nold', lock = 'free' } = {}) {
    const directory = createTempDirectory({
      [`${name}/data`]: data,
      [`${name}/${BRANCH_ID}.branch`]: '1\nbranch',
      [`${name}/${lock}/draft`]: '',
    });
    return { directory, store: storeIn(directory), claim: createClaim('key') };
  }
  const expected = { version: 7, data: 'old', branch: 'branch' };

  test.each(['readUnlocked', 'acquire'])('is imported by %s, and its directory is deleted', async (method) => {
    const { directory, store, claim } = createFormat1();
    expect(await store[method](claim, BRANCH_ID)).toEqual(expected);
    expect(existsSync(join(directory, name))).toBe(false);
    expect(await storeIn(directory).readUnlocked(claim, BRANCH_ID)).toEqual(expected);
  });

  test('is not replaced by reserve, and is deleted by remove', async () => {
    const reserved = createFormat1();
    await reserved.store.reserve(reserved.claim, createChange(0, 'empty'));
    expect(await reserved.store.readUnlocked(reserved.claim, BRANCH_ID)).toEqual(expected);
    const { store, claim } = createFormat1();
    expect([await store.remove('key'), await store.readUnlocked(claim)]).toEqual([true, 'missing']);
  });

  test('is read but not written while its lease is running', async () => {
    const { store, claim } = createFormat1({ lock: `held-other-${Date.now() + 60_000}` });
    expect(await store.readUnlocked(claim, BRANCH_ID)).toEqual(expected);
    expect([await store.acquire(claim), await store.compareAndSet(claim, 7, 'new')]).toEqual(['busy', false]);
  });

  test('is swept once it has expired', async () => {
    const { directory, store, claim } = createFormat1();
    utimesSync(join(directory, name, 'data'), 1, 1);
    expect(await store.acquire(claim)).toBe('missing');
    await store.close();
    expect(existsSync(join(directory, name))).toBe(false);
  });

  test.each(['', '\0\0\0\0', '2 1 1000\nunknown version'])('is missing if its data file contains %j', async (data) => {
    const { store, claim } = createFormat1({ data });
    expect(await store.acquire(claim)).toBe('missing');
  });

  test('is ignored if another user owns it in a world-writable directory', async () => {
    const { directory, store, claim } = createFormat1();
    await store.create(createClaim('other'), createChange(0, ''));
    mockAnotherUser();
    chmodSync(directory, 0o1777);
    expect(await store.acquire(claim)).toBe('missing');
  });
});

test('when leases keep running out in the middle of writes, exactly the acknowledged ones are kept', async () => {
  const store = storeIn(createTempDirectory());
  const id = await stored(new SessionManager(store), '');
  const acknowledged = [];
  const writer = async (name) => {
    const manager = new SessionManager(stalled(store), { leaseMs: 2 });
    for (let round = 0; round < 40; round++) {
      const session = await manager.open(id);
      await session.save(`${session.state} ${name}${round}`).then(
        () => acknowledged.push(name + round),
        (error) => expect(error.code).toBe('session-conflict'),
      );
    }
  };
  await Promise.all([...'abcd'].map(writer));
  const kept = (await readStoredState(new SessionManager(store), id)).split(' ').slice(1);
  expect(kept.length).toBeGreaterThan(0);
  expect(kept.sort()).toEqual(acknowledged.sort());
});

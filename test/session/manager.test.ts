import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { MemorySessionStore, ServerError, SessionManager } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { freezeClock } from '../support/clock.js';
import { altered, increment, readStoredState, stored } from './support/sessions.js';

test('ids hold 128 bits and do not repeat', () => {
  const manager = new SessionManager(new MemorySessionStore());
  const ids = Array.from({ length: 5000 }, () => manager.create().id);
  expect(ids.filter((id) => !/^[0-9a-f]{32}$/.test(id))).toEqual([]);
  expect(new Set(ids).size).toBe(5000);
  for (let place = 0; place < 32; place++) expect(new Set(ids.map((id) => id[place])).size).toBe(16);
});

test('overlapping requests in one process go in order of arrival, asking the store once each', async () => {
  const store = new MemorySessionStore();
  const acquire = vi.spyOn(store, 'acquire');
  const manager = new SessionManager(store);
  const id = await stored(manager, '');
  await Promise.all(
    [...'abcdefgh'].map(async (letter) => {
      const session = await manager.open(id);
      await sleep(3);
      await session.save(session.state + letter);
    }),
  );
  expect(acquire).toHaveBeenCalledTimes(8);
  expect(await readStoredState(manager, id)).toBe('abcdefgh');
});

test('a request that gives up waiting leaves the line intact', async () => {
  const manager = new SessionManager(new MemorySessionStore(), { lockWaitMs: 30 });
  const id = await stored(manager);
  const holder = await manager.open(id);
  await expect(manager.open(id)).rejects.toMatchObject({ code: 'session-conflict' });
  const next = readStoredState(manager, id);
  await holder.save('second');
  expect(await next).toBe('second');
});

test('a process that is never idle does not keep another out', async () => {
  const store = new MemorySessionStore();
  const busy = new SessionManager(store);
  const id = await stored(busy, '0');
  let running = true;
  const load = Array.from({ length: 3 }, async () => {
    while (running) await increment(busy, id);
  });
  const found = await readStoredState(new SessionManager(store, { lockWaitMs: 10_000 }), id).finally(() => {
    running = false;
  });
  await Promise.all(load);
  expect(Number(found)).toBeGreaterThan(0);
});

test('a request that hangs loses the session after maxHoldMs', async () => {
  const manager = new SessionManager(new MemorySessionStore(), { maxHoldMs: 40 });
  const id = await stored(manager, '0');
  const hung = await manager.open(id);
  await increment(manager, id);
  await expect(hung.save('stale')).rejects.toMatchObject({ code: 'session-conflict' });
  expect(await readStoredState(manager, id)).toBe('1');
});

test('S2: unchanged state is not written', async () => {
  const store = new MemorySessionStore();
  const save = vi.spyOn(store, 'save');
  const manager = new SessionManager(store);
  await (await manager.open(await stored(manager))).save('first');
  expect(save).not.toHaveBeenCalled();
});

test('S9: state past the limit fails on saving with size and limit, and the session stays as it was', async () => {
  const manager = new SessionManager(new MemorySessionStore(), { maxBytes: 100 });
  const id = await stored(manager, 'é'.repeat(50));
  const message = expect.stringMatching(/102 bytes and the limit is 100/);
  await expect((await manager.open(id)).save('é'.repeat(51))).rejects.toMatchObject({
    code: 'limit-exceeded',
    message,
  });
  await expect((await manager.open(id)).save('', { branch: 'é'.repeat(51) })).rejects.toMatchObject({ message });
  expect(await readStoredState(manager, id)).toBe('é'.repeat(50));
});

test('a store that fails gives store-unavailable, and the lease it kept is cleared when it is back', async () => {
  const store = new MemorySessionStore();
  let down = false;
  const unlessDown =
    (name) =>
    async (...args) => {
      if (down) throw new Error('gone');
      return store[name](...args);
    };
  const methods = Object.fromEntries(['acquire', 'save', 'release', 'remove'].map((name) => [name, unlessDown(name)]));
  const manager = new SessionManager(altered(store, methods), { leaseMs: 60_000, lockWaitMs: 500 });
  const id = await stored(manager);
  const session = await manager.open(id);
  const waiting = [manager.open(id), manager.open(id)];
  down = true;
  for (const { reason } of await Promise.allSettled([session.save('lost'), ...waiting, manager.remove(id)])) {
    expect(reason).toBeInstanceOf(ServerError);
    expect(reason).toMatchObject({ code: 'store-unavailable', message: expect.stringContaining('gone') });
  }
  down = false;
  expect(await readStoredState(manager, id)).toBe('first');
});

test('however tabs are used, the branches stay within the limit and the newest is there', async () => {
  const walk = async (maxBranches, choices) => {
    const manager = new SessionManager(new MemorySessionStore(), { maxBranches });
    const id = await stored(manager);
    const made = [];
    for (const choice of choices) {
      const session = await manager.open(id, made.at(-choice));
      await session.save('', { branch: session.nextBranchId });
      made.push(session.nextBranchId);
    }
    const kept = [];
    for (const branchId of made) {
      const session = await manager.open(id, branchId);
      await session.release();
      if (session.branch === branchId) kept.push(branchId);
    }
    expect(kept).toHaveLength(Math.min(made.length, maxBranches));
    expect(kept.at(-1)).toBe(made.at(-1));
  };
  const choices = fc.array(fc.integer({ min: 1, max: 8 }), { maxLength: 30, size: 'max' });
  await fc.assert(fc.property(fc.integer({ min: 1, max: 6 }), choices, walk), { seed: 4 });
});

test.each([{ age: 0 }, { age: '30' }, { leaseMs: Number.NaN }, { maxBranches: -1 }, { appid: '' }, { appid: 'a b' }])(
  'refuses the options %o',
  (options) => {
    expect(() => new SessionManager(new MemorySessionStore(), options)).toThrow(Object.keys(options)[0]);
  },
);

describe('the memory store', () => {
  test('makes room by dropping the session unused for longest', async () => {
    const manager = new SessionManager(new MemorySessionStore({ maxSessions: 2 }));
    const [a, b] = [await stored(manager, 'a'), await stored(manager, 'b')];
    await readStoredState(manager, a);
    const c = await stored(manager, 'c');
    expect(await Promise.all([a, b, c].map((id) => readStoredState(manager, id)))).toEqual(['a', undefined, 'c']);
  });

  test('counts branches towards maxBytes, and stops counting those that are dropped', async () => {
    const store = new MemorySessionStore({ maxBytes: 3500 });
    const manager = new SessionManager(store, { maxBranches: 2 });
    const [bystander, id] = [await stored(manager, 'x'.repeat(1000)), await stored(manager)];
    for (let round = 0; round < 9; round++) await (await manager.open(id)).save('', { branch: 'x'.repeat(1000) });
    expect(store.size).toBe(2);
    await (await manager.open(id)).save('', { branch: 'x'.repeat(2000) });
    expect(await readStoredState(manager, bystander)).toBeUndefined();
    await expect(stored(manager, 'x'.repeat(4000))).rejects.toMatchObject({ code: 'limit-exceeded' });
    expect(store.size).toBe(1);
  });

  test.each([
    ['ASCII', 'x'.repeat(1000), 6],
    ['ASCII with one €, which doubles it in memory', `${'x'.repeat(999)}€`, 3],
    ['€ alone', '€'.repeat(1000), 2],
  ])('counts the bytes of %s', async (_, text, room) => {
    const store = new MemorySessionStore({ maxBytes: 6100 });
    for (let count = 0; count < 9; count++) await stored(new SessionManager(store), text);
    expect(store.size).toBe(room);
  });

  test('by default, makes room before sessions that hold a € fill a heap of 256 MB', () => {
    const program = `import { MemorySessionStore, SessionManager } from 'albatross-ts';
      const manager = new SessionManager(new MemorySessionStore());
      for (let count = 0; count < 1500; count++) await manager.create().save(JSON.stringify('€'.padEnd(100_000)));`;
    const flags = ['--max-old-space-size=256', '--input-type=module', '-e', program];
    expect(spawnSync(process.execPath, flags).status).toBe(0);
  });

  test('frees expired sessions that nobody asks for', async () => {
    const advanceClock = freezeClock();
    const store = new MemorySessionStore();
    const manager = new SessionManager(store, { age: 0.01 });
    for (let count = 0; count < 20; count++) await stored(manager);
    advanceClock(30);
    await stored(manager);
    expect(store.size).toBe(1);
  });
});

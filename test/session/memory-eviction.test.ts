import { MemorySessionStore } from 'albatross-ts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createChange, createClaim } from './support/claims.mjs';

function createStore(options) {
  const store = new MemorySessionStore(options);
  const evictionCounts = [];
  store.onEviction = (count) => evictionCounts.push(count);
  const hasSession = (key) => store.readUnlocked(createClaim(key)) !== 'missing';
  const addSession = async (key, { size = 10, isRevisited = false, ...fields } = {}) => {
    await store.create(createClaim(key), createChange(0, 'x'.repeat(size), fields));
    if (isRevisited) store.readUnlocked(createClaim(key));
  };
  return { store, evictionCounts, hasSession, addSession };
}

test('evicts by priority, then sessions that were never revisited, then the least recently used', async () => {
  const evictionOrder = ['0', '0 old', '0 recent', '1', '1 old', '2'];
  for (let count = 1; count <= evictionOrder.length; count++) {
    const { addSession, hasSession } = createStore({ maxSessions: 6 });
    for (const key of ['2', '1 old', '1', '0 old', '0 recent', '0']) {
      await addSession(key, { priority: Number(key[0]), isRevisited: key.length > 1 });
    }
    for (let index = 0; index < count; index++) await addSession(`new${index}`, { priority: 2, isRevisited: true });
    expect(evictionOrder.filter(hasSession)).toEqual(evictionOrder.slice(count));
  }
});

test('a session keeps its highest priority', async () => {
  const { store, addSession, hasSession } = createStore({ maxSessions: 2 });
  await addSession('user', { priority: 2 });
  const claim = createClaim('user');
  await store.acquire(claim);
  await store.save(claim, createChange(1, '', { priority: 0 }));
  for (const key of 'abc') await addSession(key, { priority: 1, isRevisited: true });
  expect(['user', ...'abc'].filter(hasSession)).toEqual(['user', 'c']);
});

test.each([false, true])('evicts oversized sessions before small ones (isRevisited: %s)', async (isRevisited) => {
  const { store, addSession, hasSession, evictionCounts } = createStore({ maxBytes: 2 ** 22 });
  const smallKeys = Array.from({ length: 100 }, (_, index) => `small${index}`);
  for (const key of smallKeys) await addSession(key, { size: 1000, isRevisited });
  for (let index = 0; index < 40; index++) await addSession(`large${index}`, { size: 500_000, isRevisited: true });
  expect(smallKeys.filter(hasSession)).toEqual(smallKeys);
  expect(store.size).toBe(108);
  expect(evictionCounts).toEqual(Array(32).fill(1));
});

test('small sessions that are never revisited do not evict a large one that is in use', async () => {
  const { addSession, hasSession } = createStore({ maxBytes: 2 ** 20 });
  await addSession('large', { size: 100_000, isRevisited: true });
  for (let index = 0; index < 500; index++) await addSession(`small${index}`, { size: 5000 });
  expect(['large', 'small0'].filter(hasSession)).toEqual(['large']);
});

test('does not evict a session whose lease is running', async () => {
  const { store, addSession, hasSession } = createStore({ maxSessions: 2 });
  await addSession('leased', { hold: true });
  for (const key of 'ab') await addSession(key, { priority: 1 });
  expect([store.size, ...['leased', ...'ab'].filter(hasSession)]).toEqual([2, 'leased', 'b']);
});

test('counts the saved ledger and appended entries towards maxBytes', async () => {
  const { store, addSession, hasSession } = createStore({ maxBytes: 1000 });
  await addSession('a');
  await addSession('b', { ledger: 'x'.repeat(970) });
  expect(store.size).toBe(2);
  await store.acquire(createClaim('b', { ledgerEntry: '0'.repeat(16) }));
  expect([...'ab'].filter(hasSession)).toEqual(['b']);
});

test('reserve ignores the key of an evicted session until it would have expired', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const { store, addSession, hasSession, evictionCounts } = createStore({ maxSessions: 1 });
  const reserveKey = async (key) => {
    await store.reserve(createClaim(key), createChange(0, ''));
    return hasSession(key);
  };
  for (let index = 0; index < 2000; index++) await addSession(`evicted${index}`);
  vi.advanceTimersByTime(59_000);
  expect(await reserveKey('unused')).toBe(true);
  for (let index = 0; index < 2000; index++) expect(await reserveKey(`evicted${index}`)).toBe(false);
  vi.advanceTimersByTime(61_000);
  expect(await reserveKey('evicted0')).toBe(true);
  expect(evictionCounts).toHaveLength(2000);
});

test('each store has its own instanceId', () => {
  expect(new MemorySessionStore().instanceId).not.toBe(new MemorySessionStore().instanceId);
});

// What every store must do. Two managers on one store stand for two processes: they share no queue.
import { setTimeout as sleep } from 'node:timers/promises';
import { SessionExpired, SessionManager } from 'albatross-ts';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { declareLedgerTests } from './ledger-contract.js';
import { increment, LIFETIME_MS, readStoredState, repeatBeyondLifetime, stalled, stored } from './sessions.js';

/** Declares the tests. `open` returns `{ store, dispose }`. `isLedgerStore` adds the laws of `LedgerStore`. */
export function declareStoreContract(open, { isLedgerStore = false } = {}) {
  let store = null;
  let dispose = null;
  let one = null;
  let other = null;
  beforeAll(async () => {
    ({ store, dispose } = await open());
    one = new SessionManager(store);
    other = new SessionManager(store);
  });
  afterAll(async () => {
    await store.close?.();
    await dispose?.();
  });

  if (isLedgerStore) declareLedgerTests(() => store);

  test.concurrent('a long request keeps its lease and its session', async () => {
    const renewing = new SessionManager(store, { leaseMs: LIFETIME_MS, age: LIFETIME_MS / 1000 });
    const id = await stored(renewing);
    const long = await renewing.open(id);
    const waiting = readStoredState(other, id);
    await sleep(LIFETIME_MS + 300);
    await long.save('second');
    expect(await waiting).toBe('second');
  });

  test.concurrent('S2: reading extends the life of a session, and an unused one expires', async () => {
    const brief = new SessionManager(store, { age: LIFETIME_MS / 1000 });
    const [used, unused] = [await stored(brief), await stored(brief)];
    await repeatBeyondLifetime(async () => {
      const session = await brief.open(used);
      await session.save(session.state);
    });
    expect(await readStoredState(brief, used)).toBe('first');
    expect(await readStoredState(brief, unused)).toBeUndefined();
  });

  test.each([
    ['empty', ''],
    ['awkward', '1 2\r\n\0é😀\uFEFF\n'],
    ['large', 'x'.repeat(900_000)],
  ])('keeps %s text', async (_, text) => {
    expect(await readStoredState(other, await stored(one, text))).toBe(text);
  });

  test('keeps the sessions of different appids apart, and shares those of one', async () => {
    const id = await stored(new SessionManager(store, { appid: '../Shop/{a}' }));
    expect(await readStoredState(new SessionManager(store, { appid: '../shop/{a}' }), id)).toBeUndefined();
    expect(await readStoredState(new SessionManager(store, { appid: '../Shop/{a}' }), id)).toBe('first');
  });

  test('S1: keeps 200 of 200 overlapping writes', async () => {
    const id = await stored(one, '0');
    await Promise.all(Array.from({ length: 200 }, (_, index) => increment(index % 2 ? one : other, id)));
    expect(await readStoredState(one, id)).toBe('200');
  });

  test('S1: a wait for the lock ends with a 409, and other sessions do not wait', async () => {
    const [id, another] = [await stored(one), await stored(one)];
    const holder = await one.open(id);
    const impatient = new SessionManager(store, { lockWaitMs: 50 });
    await expect(impatient.open(id)).rejects.toMatchObject({ code: 'session-conflict', status: 409 });
    expect(await readStoredState(impatient, another)).toBe('first');
    await holder.save('second');
    expect(await readStoredState(impatient, id)).toBe('second');
  });

  test('a session may expire sooner than it can be written', async () => {
    const id = await stored(new SessionManager(store, { age: 0.0001 }));
    await sleep(20);
    expect(await readStoredState(one, id)).toBeUndefined();
  });

  test('S2: a late reader writes nothing back', async () => {
    const id = await stored(one);
    const reader = await new SessionManager(stalled(store), { leaseMs: 30 }).open(id);
    await (await other.open(id)).save('newer');
    await reader.save(reader.state);
    expect(await readStoredState(one, id)).toBe('newer');
  });

  test.each(['saving', 'renewing the id'])('S3: %s does not bring back a removed session', async (step) => {
    const id = await stored(one);
    const slow = await one.open(id);
    expect(await other.remove(id)).toBe(true);
    if (step !== 'saving') slow.renewId();
    await expect(slow.save('signed in')).rejects.toBeInstanceOf(SessionExpired);
    expect(await readStoredState(one, id)).toBeUndefined();
    expect(await readStoredState(one, slow.id)).toBeUndefined();
    expect(await other.remove(id)).toBe(false);
  });

  test('S3: requests that wait behind a sign-out find no session', async () => {
    const id = await stored(one);
    const leaving = await one.open(id);
    const waiting = [one.open(id), other.open(id)];
    await leaving.destroy();
    expect(await Promise.all(waiting)).toEqual([undefined, undefined]);
  });

  test('S5: an id that was never issued opens nothing', async () => {
    for (const id of ['0'.repeat(32), '', '../../etc/passwd', 'a'.repeat(5000), undefined]) {
      expect(await one.open(id)).toBeUndefined();
    }
  });

  test('S5: renewing the id moves the session, but only when it is saved', async () => {
    const id = await stored(one);
    const failed = await one.open(id);
    failed.renewId();
    await failed.release();
    expect(await readStoredState(one, failed.id)).toBeUndefined();

    const session = await one.open(id);
    session.renewId();
    await session.save(session.state);
    expect(await readStoredState(other, id)).toBeUndefined();
    expect(await readStoredState(other, session.id)).toBe('first');
  });

  test.each(['has saved', 'has only read', 'still holds it'])(
    'a dead holder frees the session, and cannot write once the next %s',
    async (next) => {
      const id = await stored(one);
      const late = await new SessionManager(stalled(store), { leaseMs: 30 }).open(id);
      const successor = await other.open(id);
      if (next === 'has saved') await successor.save('newer');
      if (next === 'has only read') await successor.release();
      await expect(late.save('stale')).rejects.toMatchObject({ code: 'session-conflict' });
      if (next === 'still holds it') {
        await expect(new SessionManager(store, { lockWaitMs: 30 }).open(id)).rejects.toMatchObject({ status: 409 });
        await successor.save('newer');
      }
      expect(await readStoredState(one, id)).toBe(next === 'has only read' ? 'first' : 'newer');
    },
  );

  test('a late holder that nobody has overtaken still saves', async () => {
    const id = await stored(one);
    const late = await new SessionManager(stalled(store), { leaseMs: 10 }).open(id);
    await sleep(40);
    await late.save('second');
    expect(await readStoredState(one, id)).toBe('second');
  });

  test('of many who find a lease run out, one at a time gets it', async () => {
    const id = await stored(one, '0');
    await new SessionManager(stalled(store), { leaseMs: 20 }).open(id);
    await sleep(30);
    await Promise.all(Array.from({ length: 12 }, () => increment(new SessionManager(store), id)));
    expect(await readStoredState(one, id)).toBe('12');
  });

  test('a session saved with `hold` stays locked and can be saved again', async () => {
    const session = one.create();
    await session.save('headers', { hold: true });
    const waiting = [readStoredState(one, session.id), readStoredState(other, session.id)];
    await session.save('middle', { hold: true });
    await sleep(30);
    await session.save('end');
    expect(await Promise.all(waiting)).toEqual(['end', 'end']);
    await expect(session.save('again')).rejects.toMatchObject({ code: 'misuse' });
  });

  test('a save from another version, or after unlocking, is refused', async () => {
    const claim = { key: 'direct.1', holder: 'a', leaseMs: 5000, ageMs: 5000 };
    const change = (version, data, hold) => ({ version, data, branch: undefined, drop: [], hold });
    await store.create(claim, change(0, 'one', true));
    expect(await store.save(claim, change(1, 'two', true))).toBe('saved');
    expect(await store.save(claim, change(1, 'stale', true))).toBe('conflict');
    await store.release(claim);
    await store.extend(claim);
    expect(await store.save(claim, change(2, 'unlocked', true))).toBe('conflict');
    expect(await store.acquire({ ...claim, holder: 'b' })).toEqual({ version: 2, data: 'two', branch: undefined });
  });

  test('reserving stores a session only where none is alive', async () => {
    const claim = (holder, ageMs = 5000) => ({ key: 'direct.2', holder, leaseMs: 5000, ageMs });
    const change = (data) => ({ version: 0, data, branch: undefined, drop: [], hold: false });
    await store.create(claim('old', 1), { ...change('expired'), branch: { id: 'a'.repeat(32), data: 'stale' } });
    await sleep(20);
    await Promise.all(['a', 'b', 'c'].map((holder) => store.reserve(claim(holder), change('empty'))));
    const holding = claim('d');
    const found = await store.acquire(holding, 'a'.repeat(32));
    expect(found).toEqual({ version: 1, data: 'empty', branch: undefined });
    await store.reserve(claim('e'), change('late'));
    expect(await store.save(holding, { ...change('kept'), version: 1 })).toBe('saved');
  });

  test('keeps a key with an ending apart from its session, and takes it again once it is removed', async () => {
    const claim = (key) => ({ key, holder: 'a', leaseMs: 5000, ageMs: 5000 });
    const change = (data) => ({ version: 0, data, branch: undefined, drop: [], hold: false });
    await store.create(claim('direct.3'), change('session'));
    await store.create(claim('direct.3.ended'), change('first word'));
    expect(await store.remove('direct.3.ended')).toBe(true);
    await store.create(claim('direct.3.ended'), change('last word'));
    expect(await store.acquire(claim('direct.3'))).toMatchObject({ data: 'session' });
    await store.remove('direct.3');
    expect(await store.acquire(claim('direct.3.ended'))).toMatchObject({ version: 1, data: 'last word' });
  });

  test('branches resume separately, are bounded, and end with the session', async () => {
    const manager = new SessionManager(store, { maxBranches: 4 });
    const id = await stored(manager, '');
    const step = async (from, text) => {
      const session = await manager.open(id, from);
      await session.save('', { branch: `${session.branch ?? ''}${text}` });
      return session.nextBranchId;
    };
    const branchOf = async (branchId, sessionId = id) => {
      const session = await manager.open(sessionId, branchId);
      await session?.release();
      return session?.branch;
    };
    const root = await step(undefined, 'a');
    const [left, right] = [await step(root, 'b'), await step(root, 'c')];
    expect([await branchOf(root), await branchOf(left), await branchOf(right)]).toEqual(['a', 'ab', 'ac']);
    expect(await branchOf(left, await stored(manager))).toBeUndefined();

    const trail = [right];
    for (const letter of 'defgh') trail.push(await step(trail.at(-1), letter));
    const kept = [];
    for (const branchId of [root, left, ...trail]) kept.push(await branchOf(branchId));
    expect(kept.filter(Boolean)).toEqual(['ab', 'acdef', 'acdefg', 'acdefgh']);
    const claim = { key: `albatross.${id}`, holder: 'probe', leaseMs: 1000, ageMs: 5000 };
    expect((await store.acquire(claim, root)).branch).toBeUndefined();
    await store.release(claim);

    await (await manager.open(id, left)).destroy();
    expect(await manager.open(id, trail.at(-1))).toBeUndefined();
  });

  test('renewing the id keeps only the branch being saved', async () => {
    const first = one.create();
    await first.save('', { branch: 'anonymous' });
    const second = await one.open(first.id, first.nextBranchId);
    second.renewId();
    await second.save('', { branch: 'signed in' });
    for (const [branchId, expected] of [
      [first.nextBranchId, undefined],
      [second.nextBranchId, 'signed in'],
    ]) {
      const session = await one.open(second.id, branchId);
      await session.release();
      expect(session.branch).toBe(expected);
    }
  });
}

// The laws of `LedgerStore`.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createChange, createClaim } from './claims.mjs';
import { LIFETIME_MS, repeatBeyondLifetime } from './sessions.js';

const [ENTRY_A, ENTRY_B] = ['a1'.repeat(8), 'b2'.repeat(8)];
const [BRANCH_A, BRANCH_B] = ['a'.repeat(32), 'b'.repeat(32)];

/** Declares the tests. `getStore` returns the store under test. */
export function declareLedgerTests(getStore) {
  async function createSession(changeFields = {}, claimFields = {}) {
    const store = getStore();
    const key = `ledger.${randomBytes(8).toString('hex')}`;
    const newClaim = (fields = {}) => createClaim(key, { ...claimFields, ...fields });
    await store.create(newClaim(), createChange(0, 'first', changeFields));
    /** Acquires and releases the session, and returns the ledger that `acquire` returned. */
    const readLedger = async (ledgerEntry = undefined) => {
      const claim = newClaim({ ledgerEntry });
      const { ledger } = await store.acquire(claim);
      await store.release(claim);
      return ledger;
    };
    return { store, key, newClaim, readLedger };
  }

  test('readUnlocked returns the last save during a lease, and leaves the lease running', async () => {
    const { store, key, newClaim } = await createSession({ branch: { id: BRANCH_A, data: 'é\0' }, ledger: 'ledger' });
    const holder = newClaim();
    await store.acquire(holder);
    expect(await store.readUnlocked(newClaim(), BRANCH_A)).toEqual({ version: 1, data: 'first', branch: 'é\0' });
    expect(await store.acquire(newClaim())).toBe('busy');
    const change = createChange(1, 'second', { branch: { id: BRANCH_B, data: '' }, drop: [BRANCH_A] });
    expect(await store.save(holder, change)).toBe('saved');
    expect(await store.readUnlocked(newClaim(), BRANCH_A)).toEqual({ version: 2, data: 'second' });
    expect(await store.readUnlocked(newClaim(), BRANCH_B)).toEqual({ version: 2, data: 'second', branch: '' });
    await store.remove(key);
    expect(await store.readUnlocked(newClaim())).toBe('missing');
    expect(await store.compareAndSet(newClaim(), 2, 'revived')).toBe(false);
  });

  test('one of several concurrent compareAndSet calls writes, and keeps the ledger and branches', async () => {
    const { store, newClaim } = await createSession({ branch: { id: BRANCH_A, data: 'branch' }, ledger: 'ledger' });
    const results = await Promise.all([0, 1, 2, 3].map((index) => store.compareAndSet(newClaim(), 1, `${index}`)));
    expect(results.filter(Boolean)).toEqual([true]);
    const expected = { version: 2, data: `${results.indexOf(true)}`, branch: 'branch', ledger: 'ledger' };
    expect(await store.acquire(newClaim(), BRANCH_A)).toEqual(expected);
  });

  test('compareAndSet fails during a lease, and fences a holder whose lease has expired', async () => {
    const { store, newClaim, readLedger } = await createSession();
    const holder = newClaim();
    await store.acquire(holder);
    expect(await store.compareAndSet(newClaim(), 1, 'during')).toBe(false);
    await store.release(holder);

    const lateHolder = newClaim({ leaseMs: 10, ledgerEntry: ENTRY_A });
    await store.acquire(lateHolder);
    await sleep(40);
    expect(await store.compareAndSet(newClaim(), 1, 'second')).toBe(true);
    await store.extend({ ...lateHolder, leaseMs: 5000 });
    for (const version of [1, 2])
      expect(await store.save(lateHolder, createChange(version, 'second'))).toBe('conflict');
    expect(await readLedger()).toBe(ENTRY_A);
  });

  test('acquire appends ledgerEntry once, returns the previous ledger, and keeps the version', async () => {
    const { store, newClaim, readLedger } = await createSession({ ledger: 'é\0😀 ' });
    expect(await readLedger(ENTRY_A)).toBe('é\0😀 ');
    expect(await readLedger(ENTRY_A)).toBe(`é\0😀 ${ENTRY_A}`);
    expect(await readLedger(ENTRY_B)).toBe(`é\0😀 ${ENTRY_A}`);
    expect(await readLedger()).toBe(`é\0😀 ${ENTRY_A}${ENTRY_B}`);
    expect(await store.readUnlocked(newClaim())).toEqual({ version: 1, data: 'first' });
  });

  test('acquire appends nothing when the session is busy or the saved ledger contains ledgerEntry', async () => {
    const { store, newClaim, readLedger } = await createSession({ ledger: `<${ENTRY_A}>` });
    const holder = newClaim({ ledgerEntry: ENTRY_A });
    await store.acquire(holder);
    expect(await store.acquire(newClaim({ ledgerEntry: ENTRY_B }))).toBe('busy');
    await store.release(holder);
    expect(await readLedger()).toBe(`<${ENTRY_A}>`);
  });

  test.each([
    ['keeps the appended entry when change.ledger is undefined', undefined, ENTRY_A],
    ['replaces the ledger', 'x'.repeat(20_000), 'x'.repeat(20_000)],
    ['empties the ledger', '', undefined],
  ])('save %s', async (_, ledger, expected) => {
    const { store, newClaim, readLedger } = await createSession();
    const holder = newClaim({ ledgerEntry: ENTRY_A });
    expect(await store.acquire(holder)).toEqual({ version: 1, data: 'first' });
    expect(await store.save(holder, createChange(1, 'second', { ledger }))).toBe('saved');
    expect(await store.save(newClaim(), createChange(2, 'third', { ledger: 'rejected' }))).toBe('conflict');
    expect(await readLedger()).toBe(expected);
  });

  test.each([undefined, 'new'])('reserve replaces the ledger of an expired session with %s', async (ledger) => {
    const { store, newClaim, readLedger } = await createSession({ ledger: 'expired' });
    await store.acquire(newClaim({ ageMs: 1, ledgerEntry: ENTRY_A }));
    await sleep(20);
    await store.reserve(newClaim(), createChange(0, '', { ledger }));
    expect(await readLedger()).toBe(ledger);
  });

  // This is last so that it runs together with the concurrent tests of `declareStoreContract`.
  test.concurrent('readUnlocked restarts the idle time, and does not revive an expired session', async () => {
    const [used, unused] = [
      await createSession({}, { ageMs: LIFETIME_MS }),
      await createSession({}, { ageMs: LIFETIME_MS }),
    ];
    const { store } = used;
    await repeatBeyondLifetime(async () => {
      expect(await store.readUnlocked(used.newClaim())).toMatchObject({ data: 'first' });
    });
    expect(await store.readUnlocked(unused.newClaim())).toBe('missing');
    expect(await store.compareAndSet(unused.newClaim(), 1, 'revived')).toBe(false);
  });
}

/** Checks the session that the fixtures `files-2.sqlite` and `ledger-1.json` contain, and closes `store`. */
export async function expectRecordedLedgerSession(store) {
  const claim = createClaim('desk.ledger');
  const expected = { version: 2, data: 'data é', branch: 'branch é', ledger: 'saved é 0123456789abcdef' };
  expect(await store.acquire(claim, BRANCH_B)).toEqual(expected);
  expect(await store.save(claim, createChange(2, 'changed'))).toBe('saved');
  await store.close();
}

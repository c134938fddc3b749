import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SessionManager } from 'albatross-ts';
import { expect, onTestFinished } from 'vitest';

export const unavailable = (text) => ({ code: 'store-unavailable', message: expect.stringMatching(text) });

/** A manager whose store is closed when the current test ends. */
export function createManager(store, options) {
  onTestFinished(() => store.close());
  return new SessionManager(store, options);
}

/** Runs a program that stores a session and never closes the store. `kind` is `Redis` or `Postgres`. */
export function storeFromAnotherProcess(kind, options, cwd = '.') {
  const program = `
    import { SessionManager } from 'albatross-ts';
    import { ${kind}SessionStore as Store } from 'albatross-ts/${kind.toLowerCase()}';
    const session = new SessionManager(new Store(${JSON.stringify(options)})).create();
    await session.save('from afar');
    process.stdout.write(session.id);`;
  return promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], { cwd, timeout: 30_000 });
}

export const blockFor = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** The lifetime in tests of renewal. A server's clock cannot be faked, so this must exceed any stall of a busy machine. */
export const LIFETIME_MS = 2500;

/** Calls `useSession` every 100 ms until more than LIFETIME_MS have passed. */
export async function repeatBeyondLifetime(useSession) {
  const deadline = performance.now() + LIFETIME_MS + 100;
  while (performance.now() < deadline) await sleep(100).then(useSession);
}

/** Stores a new session and gives its id. */
export async function stored(manager, state = 'first') {
  const session = manager.create();
  await session.save(state);
  return session.id;
}

/** What a request would find, or undefined. */
export async function readStoredState(manager, id) {
  const session = await manager.open(id);
  await session?.release();
  return session?.state;
}

export async function increment(manager, id) {
  const session = await manager.open(id);
  await new Promise(setImmediate);
  await session.save(String(Number(session.state) + 1));
}

/** The same store with some methods replaced. */
export function altered(store, methods) {
  return new Proxy(store, {
    get: (_, name) => methods[name] ?? (typeof store[name] === 'function' ? store[name].bind(store) : store[name]),
  });
}

/** The store as seen by a process that has stalled: its leases are not renewed. */
export const stalled = (store) => altered(store, { extend: async () => {} });

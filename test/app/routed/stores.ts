// Real stores behind a proxy that can fail one call, and that adds up what each session stores.
import { FileSessionStore, MemorySessionStore } from 'albatross-ts';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from '../../support/files.js';

const REQUIRED_METHODS = ['create', 'acquire', 'save', 'extend', 'release', 'remove'];

/** Hides all but the required methods of `SessionStore`, and the fields that only a `LedgerStore` knows. */
function createMinimalStore() {
  const store = new MemorySessionStore();
  const minimal = Object.fromEntries(REQUIRED_METHODS.map((name) => [name, store[name].bind(store)]));
  const strip = ({ version, data, branch, drop, hold }) => ({ version, data, branch, drop, hold });
  minimal.acquire = (claim, branchId) => store.acquire({ ...claim, ledgerEntry: undefined }, branchId);
  minimal.create = (claim, change) => store.create(claim, strip(change));
  minimal.save = (claim, change) => store.save(claim, strip(change));
  return minimal;
}

export const LOCAL_STORES = {
  memory: () => new MemorySessionStore(),
  files: () => new FileSessionStore(createTempDirectory()),
  'a minimal SessionStore': createMinimalStore,
};

export class StoreProbe {
  /** Pass it as `sessionServer`, to any number of applications. */
  store;
  /** Each failure that was injected, such as `'save after'`. */
  injectedFailures = [];
  #sessions = new Map();
  #failure;

  constructor(store) {
    onTestFinished(() => store.close?.());
    this.store = new Proxy(store, {
      get: (_, name) => {
        if (name === 'close') return undefined;
        return typeof store[name] === 'function' ? (...args) => this.#call(store, name, args) : store[name];
      },
    });
  }

  /** Fails the call at `callIndex` from now, counting only calls of `method` if given, `'before'` or `'after'` its effect. */
  failCall({ phase, callIndex = 0, method = undefined }) {
    this.#failure = { phase, callIndex, method };
  }

  cancelFailure() {
    this.#failure = undefined;
  }

  /** The lengths of all stored branches. */
  getBranchLengths() {
    return [...this.#sessions.values()].flatMap(({ branches }) => [...branches.values()]);
  }

  getTotalLength() {
    const lengths = [...this.#sessions.values()].map(({ dataLength, ledgerLength }) => dataLength + ledgerLength);
    return [...lengths, ...this.getBranchLengths()].reduce((sum, length) => sum + length, 0);
  }

  async #call(store, name, args) {
    const failure = this.#failure;
    // A timer calls `extend`, so counting it would make a seeded run depend on the machine's load.
    const isCounted = failure && name !== 'extend' && (failure.method ?? name) === name;
    const phase = isCounted && failure.callIndex-- === 0 ? failure.phase : undefined;
    if (phase) this.injectedFailures.push(`${name} ${phase}`);
    if (phase === 'before') throw new Error('injected store failure');
    const result = await store[name](...args);
    if (name === 'create' || (name === 'save' && result === 'saved')) this.#recordChange(args[0].key, args[1]);
    if (name === 'remove') this.#sessions.delete(args[0]);
    if (phase === 'after') throw new Error('injected store failure');
    return result;
  }

  #recordChange(key, { data, ledger, branch, drop }) {
    const session = this.#sessions.getOrInsert(key, { branches: new Map(), ledgerLength: 0 });
    session.dataLength = data.length;
    session.ledgerLength = ledger?.length ?? session.ledgerLength;
    if (branch) session.branches.set(branch.id, branch.data.length);
    for (const id of drop) session.branches.delete(id);
  }
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileSessionStore, MemorySessionStore } from 'albatross-ts';
import { RedisSessionStore } from 'albatross-ts/redis';
import { describe } from 'vitest';
import { declareStoreContract } from './support/contract.js';
import { redisProgram, startRedis } from './support/servers.js';

describe('memory', () => declareStoreContract(() => ({ store: new MemorySessionStore() }), { isLedgerStore: true }));

describe('files', () =>
  declareStoreContract(
    () => {
      const folder = mkdtempSync(join(tmpdir(), 'albatross-test-'));
      return {
        store: new FileSessionStore(join(folder, 'sessions')),
        dispose: () => rmSync(folder, { recursive: true }),
      };
    },
    { isLedgerStore: true },
  ));

describe.skipIf(!redisProgram)('redis', () =>
  declareStoreContract(
    async () => {
      const { url, dispose } = await startRedis();
      return { store: new RedisSessionStore({ url }), dispose };
    },
    { isLedgerStore: true },
  ),
);

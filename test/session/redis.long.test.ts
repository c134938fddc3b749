import { RedisSessionStore } from 'albatross-ts/redis';
import { describe, expect, test } from 'vitest';
import { createProjectWithoutPeers } from '../support/project.js';
import { declareStoreContract } from './support/contract.js';
import {
  disposeAfterTest,
  findFreePort,
  HOST,
  redisProgram,
  startCluster,
  startRedis,
  startSentinels,
  waitForAssertion,
} from './support/servers.js';
import { createManager, readStoredState, stored, storeFromAnotherProcess, unavailable } from './support/sessions.js';

const managerOn = (options) => createManager(new RedisSessionStore(options));

describe.skipIf(!redisProgram)('Cluster', () => {
  declareStoreContract(async () => {
    const { addresses, dispose } = await startCluster();
    return { store: new RedisSessionStore({ cluster: addresses.slice(0, 1) }), dispose };
  });

  test('a Cluster spreads sessions over its nodes, and outlasts their restarts', async () => {
    const { nodes, addresses } = await disposeAfterTest(startCluster());
    const manager = managerOn({ cluster: addresses, timeoutMs: 1500 });
    const ids = await Promise.all(Array.from({ length: 60 }, () => stored(manager)));
    for (const node of nodes) expect(await node.call('dbsize')).toBeGreaterThan(0);
    const { stdout } = await storeFromAnotherProcess('Redis', { cluster: addresses });
    expect(await readStoredState(manager, stdout)).toBe('from afar');

    const readAll = () => Promise.all(ids.map((id) => readStoredState(manager, id).catch((error) => error.code)));
    nodes[0].signal('SIGSTOP');
    expect(new Set(await readAll())).toEqual(new Set(['first', 'store-unavailable']));
    nodes[0].signal('SIGCONT');
    await waitForAssertion(async () => expect(new Set(await readAll())).toEqual(new Set(['first'])));
    await nodes[0].kill();
    expect(new Set(await readAll())).toEqual(new Set(['first', 'store-unavailable']));
    await Promise.all(nodes.map((node) => node.kill()));
    expect(new Set(await readAll())).toEqual(new Set(['store-unavailable']));
    await Promise.all(nodes.map((node) => node.start()));
    await waitForAssertion(async () => expect(new Set(await readAll())).toEqual(new Set(['first'])));
  });
});

describe.skipIf(!redisProgram)('Sentinel', () => {
  let watched = null;
  declareStoreContract(async () => {
    watched = await startSentinels();
    return { store: new RedisSessionStore(watched.options), dispose: watched.dispose };
  });

  test('says when no sentinel is there, or none knows the name', async () => {
    const { nodes } = watched.options.sentinel;
    await expect(stored(managerOn({ sentinel: { name: 'other', nodes } }))).rejects.toMatchObject(
      unavailable(/"other".*No such master/),
    );
    const absent = [`${HOST}:${await findFreePort()}`];
    await expect(stored(managerOn({ sentinel: { name: 'desk', nodes: absent } }))).rejects.toMatchObject(
      unavailable(/ECONNREFUSED/),
    );
  });

  test('lets an idle program end', async () => {
    const { stdout } = await storeFromAnotherProcess('Redis', watched.options);
    expect(await readStoredState(managerOn(watched.options), stdout)).toBe('from afar');
  });

  test('takes one password for the sentinels and another for the primary', async () => {
    const primary = await disposeAfterTest(startRedis(() => ({ requirepass: 'inner' })));
    const lines = `requirepass outer\nsentinel monitor desk ${HOST} ${primary.port} 1\nsentinel auth-pass desk inner\n`;
    const { port } = await disposeAfterTest(startRedis(undefined, lines));
    const manager = managerOn({
      password: 'inner',
      sentinel: { name: 'desk', nodes: [{ host: HOST, port }], password: 'outer' },
    });
    expect(await readStoredState(manager, await stored(manager))).toBe('first');
  });
});

test.skipIf(!redisProgram)('another process reaches one server and a Cluster, and then ends', async () => {
  const [{ url }, { addresses }] = [await disposeAfterTest(startRedis()), await disposeAfterTest(startCluster())];
  for (const options of [{ url }, { cluster: addresses }]) {
    const { stdout } = await storeFromAnotherProcess('Redis', options);
    expect(await readStoredState(managerOn(options), stdout)).toBe('from afar');
  }
});

test('says what to install when ioredis is missing', async () => {
  await expect(storeFromAnotherProcess('Redis', {}, createProjectWithoutPeers())).rejects.toThrow(
    'npm install ioredis',
  );
});

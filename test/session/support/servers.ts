import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, vi } from 'vitest';
import { findProgram } from '../../support/programs.js';
import { findFreePort, HOST, kill, launch } from './processes.mjs';

export { findFreePort, HOST, kill };

export const redisProgram = findProgram('redis-server');

export const waitForAssertion = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

/** A server that is disposed of when the current test ends. */
export async function disposeAfterTest(starting) {
  const server = await starting;
  onTestFinished(server.dispose);
  return server;
}

/**
 * A Redis server on a free loopback port, with its data in a temporary folder. `settings` is given the port.
 * With the lines of a `sentinel` configuration, it is a sentinel.
 */
export async function startRedis(settings = () => ({}), sentinel = undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'albatross-redis-'));
  const port = await findFreePort();
  // As `albatross session-server` has it. With Redis's default, "everysec", a crash loses acknowledged writes.
  const durable = { save: '', appendonly: 'yes', appendfsync: 'always' };
  const all = { port, bind: HOST, dir: folder, ...durable, ...settings(port) };
  const args = Object.entries(all).flatMap(([name, value]) => [`--${name}`, String(value)]);
  if (sentinel) {
    writeFileSync(join(folder, 'sentinel.conf'), sentinel);
    args.unshift(join(folder, 'sentinel.conf'), '--sentinel');
  }
  let child = null;
  const server = {
    port,
    url: `redis://${HOST}:${port}`,
    async start() {
      child = await launch(redisProgram, args, /Ready to accept connections|\+monitor/);
    },
    signal: (name) => child.kill(name),
    kill: (signal) => kill(child, signal),
    async call(...command) {
      const client = new Redis(port, HOST, { retryStrategy: () => null }).on('error', () => {});
      return client.call(...command).finally(() => client.disconnect());
    },
    async dispose() {
      await kill(child);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

/** Three masters that share the slots. */
export async function startCluster() {
  const nodes = [];
  const meetings = [];
  for (const slots of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const bus = await findFreePort();
    const node = await startRedis(() => ({ 'cluster-enabled': 'yes', 'cluster-port': bus }));
    await node.call('cluster', 'addslotsrange', ...slots);
    await node.call('cluster', 'set-config-epoch', nodes.length + 1);
    for (const meeting of meetings) await node.call('cluster', 'meet', ...meeting);
    meetings.push([HOST, node.port, bus]);
    nodes.push(node);
  }
  await waitForAssertion(async () => {
    for (const node of nodes) {
      if (!(await node.call('cluster', 'info')).includes('cluster_state:ok')) throw new Error('the cluster is forming');
    }
  });
  return {
    nodes,
    addresses: nodes.map(({ port }) => `${HOST}:${port}`),
    dispose: () => Promise.all(nodes.map((node) => node.dispose())),
  };
}

/** A primary named "desk" and its replica, watched by three sentinels. */
export async function startSentinels() {
  const primary = await startRedis(() => ({ 'repl-diskless-sync-delay': 0 }));
  const replica = await startRedis(() => ({ replicaof: `${HOST} ${primary.port}` }));
  await waitForAssertion(async () =>
    expect(await replica.call('info', 'replication')).toContain('master_link_status:up'),
  );
  // Sentinels that split their votes try again after twice the failover-timeout.
  const lines = `sentinel monitor desk ${HOST} ${primary.port} 2
    sentinel down-after-milliseconds desk 2000
    sentinel failover-timeout desk 4000\n`;
  const sentinels = [];
  while (sentinels.length < 3) sentinels.push(await startRedis(undefined, lines));
  await waitForAssertion(async () => {
    for (const sentinel of sentinels) {
      expect(await sentinel.call('info', 'sentinel')).toContain('slaves=1,sentinels=3');
    }
  });
  return {
    primary,
    replica,
    sentinels,
    options: { sentinel: { name: 'desk', nodes: sentinels.map(({ port }) => `${HOST}:${port}`) } },
    dispose: () => Promise.all([...sentinels, primary, replica].map((server) => server.dispose())),
  };
}

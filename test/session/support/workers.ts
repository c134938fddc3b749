// Web servers in processes of their own, and the stores that they can share.
import { fork } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findProgram } from '../../support/programs.js';
import { getPostgresProgram, startPgBouncer, startPostgres } from './postgres.mjs';
import { kill, redisProgram, startCluster, startRedis, startSentinels } from './servers.js';

const postgres = findProgram(getPostgresProgram('postgres'), 'postgresql');
const pgbouncer = findProgram('pgbouncer');

const onOne = (server) => ({
  options: { sessionServer: { url: server.url } },
  servers: [server],
  dispose: server.dispose,
});

/** `start` gives an application's `options`, the `servers` behind them, and `dispose`. */
export const BACK_ENDS = {
  Memory: { isInstalled: true, start: () => ({ options: {}, dispose() {} }) },
  Files: {
    isInstalled: true,
    start() {
      const sessionDir = mkdtempSync(join(tmpdir(), 'albatross-test-'));
      return { options: { sessionDir }, dispose: () => rmSync(sessionDir, { recursive: true }) };
    },
  },
  Redis: { isInstalled: redisProgram, start: () => startRedis().then(onOne) },
  'Redis Cluster': {
    isInstalled: redisProgram,
    async start() {
      const { addresses, nodes, dispose } = await startCluster();
      return { options: { sessionServer: { cluster: addresses } }, servers: nodes, dispose };
    },
  },
  'Redis Sentinel': {
    isInstalled: redisProgram,
    async start() {
      const { options, primary, replica, sentinels, dispose } = await startSentinels();
      return { options: { sessionServer: options }, servers: [primary, replica], sentinels, dispose };
    },
  },
  PostgreSQL: { isInstalled: postgres, start: () => startPostgres().then(onOne) },
  'PostgreSQL behind PgBouncer': {
    isInstalled: postgres && pgbouncer,
    async start() {
      const database = await startPostgres();
      const bouncer = await startPgBouncer(pgbouncer, database, 4);
      return { ...onOne(bouncer), dispose: () => bouncer.dispose().then(database.dispose) };
    },
  },
};

export async function startWorker(options, program = new URL('worker.mjs', import.meta.url)) {
  const child = fork(program, [JSON.stringify(options)], { execArgv: [] });
  onTestFinished(() => kill(child));
  const url = await new Promise((resolve, reject) => {
    child.once('message', resolve).once('exit', () => reject(new Error('the worker did not start')));
  });
  return { child, url };
}

export async function visit(worker, cookie, query = '') {
  const response = await fetch(`${worker.url}?${query}`, { headers: cookie ? { cookie } : {} });
  const body = await response.text();
  const setCookie = response.headers.getSetCookie()[0]?.split(';')[0];
  return { status: response.status, setCookie, notes: response.ok ? JSON.parse(body) : undefined };
}

export const signIn = async (worker) => (await visit(worker, undefined, 'note=first')).setCookie;

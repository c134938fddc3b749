// Makes each store fail while visitors write to it, and prints the table in docs/stores.md.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findProgram } from '../support/programs.js';
import { kill, waitForAssertion } from './support/servers.js';
import { BACK_ENDS, signIn, startWorker, visit } from './support/workers.js';

const prlimit = findProgram('prlimit', 'util-linux');

/** Two visitors, each of whom keeps three requests running through whichever workers are in the list. */
function keepWriting(workers, cookies) {
  const [acknowledged, refusals] = [cookies.map(() => []), []];
  let count = 0;
  let isRunning = true;
  const writers = Array.from({ length: 3 * cookies.length }, async (_, writer) => {
    const visitor = writer % cookies.length;
    while (isRunning) {
      const note = `n${count++}`;
      const worker = workers[count % workers.length];
      const { status } = await visit(worker, cookies[visitor], `note=${note}`).catch(() => ({ status: 'cut off' }));
      if (status === 200) acknowledged[visitor].push(note);
      else await sleep(20, refusals.push(status));
    }
  });
  return {
    acknowledged,
    refusals,
    /** Waits until every visitor has written some more. */
    async progress(writes = 25) {
      const goals = acknowledged.map(({ length }) => length + writes);
      await waitForAssertion(() => expect(acknowledged.filter(({ length }, at) => length < goals[at])).toHaveLength(0));
    },
    stop() {
      isRunning = false;
      return Promise.all(writers);
    },
  };
}

/** A fault that lasts until visitors have been turned away. Nobody tells the application when it has ended. */
const outage = (begin, end) => async (scene) => {
  const turnedAway = () => scene.load.refusals.filter((status) => status === 503).length;
  const before = turnedAway();
  await begin(scene);
  await waitForAssertion(() => expect(turnedAway()).toBeGreaterThan(before + 5));
  await end(scene);
};
const onServers = (act) => (scene) => Promise.all(scene.servers.map(act));
const restart = (signal) =>
  outage(
    onServers((server) => server.kill(signal)),
    onServers((server) => server.start()),
  );
const freeze = outage(
  onServers((server) => server.signal('SIGSTOP')),
  onServers((server) => server.signal('SIGCONT')),
);

async function killWorkers({ workers, options, load }) {
  for (const index of workers.keys()) {
    await kill(workers[index].child);
    workers[index] = await startWorker(options);
    await load.progress();
  }
}

const limitFiles =
  (bytes) =>
  ({ workers }) => {
    for (const { child } of workers) execFileSync(prlimit, [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
  };
const limitMemory = (bytes) => onServers((server) => server.call('config', 'set', 'maxmemory', bytes));
const setReadOnly = (value) =>
  onServers(async (server) => {
    await server.query(`ALTER SYSTEM SET default_transaction_read_only = ${value}`);
    await server.query('SELECT pg_reload_conf()');
  });
const END_CONNECTIONS = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name LIKE 'albatross%'`;

const failover =
  (cause) =>
  async ({ servers: [primary, replica], sentinels, load }) => {
    await cause(primary, sentinels[0]);
    await waitForAssertion(async () => {
      for (const sentinel of sentinels) {
        expect(await sentinel.call('sentinel', 'get-master-addr-by-name', 'desk')).toContain(String(replica.port));
      }
    });
    await load.progress(100);
  };

const WORKERS_KILLED = { 'each worker killed in turn': killWorkers };
const FAULTS = {
  Memory: { 'its one worker killed': killWorkers },
  Files: {
    ...WORKERS_KILLED,
    ...(prlimit && { 'the disk takes no more (a file size limit)': outage(limitFiles(0), limitFiles('unlimited')) }),
  },
  Redis: {
    ...WORKERS_KILLED,
    'server killed': restart('SIGKILL'),
    'server frozen': freeze,
    'server full (`maxmemory`)': outage(limitMemory(1), limitMemory(0)),
  },
  'Redis Cluster': { 'all three nodes killed': restart('SIGKILL') },
  'Redis Sentinel': {
    'manual failover': failover((_, sentinel) => waitForAssertion(() => sentinel.call('sentinel', 'failover', 'desk'))),
    'primary frozen, and replaced': failover((primary) => primary.signal('SIGSTOP')),
  },
  PostgreSQL: {
    ...WORKERS_KILLED,
    'server restarted': restart('SIGINT'),
    'server killed': restart('SIGKILL'),
    'server frozen': freeze,
    'server made read-only': outage(setReadOnly('on'), setReadOnly('off')),
    'connections ended by the server': onServers(async (server) =>
      expect(await server.query(END_CONNECTIONS)).not.toEqual([]),
    ),
  },
  'PostgreSQL behind PgBouncer': { 'PgBouncer killed': restart('SIGKILL') },
};

const rows = [];
afterAll(() => {
  const lines = [
    ['Store', 'Fault', 'Acknowledged', 'Lost', 'Refused'],
    ['----', '----', '---:', '---:', '---:'],
    ...rows,
  ];
  process.stdout.write(`\n${lines.map((cells) => `| ${cells.join(' | ')} |\n`).join('')}\n`);
});

/** Gives the counts, as a new worker finds them. */
async function tryFault(backEnd, fault) {
  const { sessionServer, sessionDir } = backEnd.options;
  // Shorter than the defaults, so that the waits are.
  const quick = {
    sessionServer: sessionServer && { ...sessionServer, timeoutMs: 500 },
    sessionLimits: { leaseMs: 300 },
  };
  const options = { ...backEnd.options, ...quick };
  const isShared = Boolean(sessionServer ?? sessionDir);
  const workers = await Promise.all(Array.from({ length: isShared ? 2 : 1 }, () => startWorker(options)));
  const newVisitor = () => waitForAssertion(async () => (await signIn(workers[0])) ?? expect.fail('no cookie'));
  const cookies = [await newVisitor(), await newVisitor()];
  const load = keepWriting(workers, cookies);
  try {
    await load.progress();
    await fault({ ...backEnd, workers, options, load });
    await load.progress();
  } finally {
    await load.stop();
  }

  const reader = isShared ? await startWorker(options) : workers[0];
  let lost = 0;
  for (const [visitor, cookie] of cookies.entries()) {
    const notes = await waitForAssertion(async () => (await visit(reader, cookie)).notes ?? expect.fail('no answer'));
    expect(new Set(notes).size, 'a write took effect twice').toBe(notes.length);
    lost += load.acknowledged[visitor].filter((note) => !notes.includes(note)).length;
  }
  expect(load.refusals.filter((status) => ![503, 409, 'cut off'].includes(status))).toEqual([]);
  return { acknowledged: load.acknowledged.flat().length, lost, refused: load.refusals.length };
}

for (const [kind, faults] of Object.entries(FAULTS)) {
  const { start, isInstalled } = BACK_ENDS[kind];
  // A failover leaves the servers in other roles, so each needs its own.
  const groups = kind === 'Redis Sentinel' ? Object.keys(faults).map((name) => [name]) : [Object.keys(faults)];
  describe.skipIf(!isInstalled).for(groups.map((names) => ({ names })))(kind, ({ names }) => {
    let backEnd = null;
    beforeAll(async () => {
      backEnd = await start();
    });
    afterAll(() => backEnd.dispose());

    test.each(names)('%s', async (name) => {
      const { acknowledged, lost, refused } = await tryFault(backEnd, faults[name]);
      rows.push([kind, name, acknowledged, lost, refused]);
      if (kind === 'Memory') expect(lost).toBe(acknowledged);
      else expect(lost).toBeLessThanOrEqual(kind === 'Redis Sentinel' ? acknowledged / 20 : 0);
    });
  });
}

test('docs/stores.md has a row for each fault', () => {
  const page = readFileSync('docs/stores.md', 'utf8');
  const starts = Object.entries(FAULTS).flatMap(([kind, faults]) =>
    Object.keys(faults).map((name) => `| ${kind} | ${name} |`),
  );
  expect(starts.filter((start) => !page.includes(start))).toEqual([]);
});

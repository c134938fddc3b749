import assert from 'node:assert/strict';
import { startPostgres } from '../test/session/support/postgres.mjs';
import { computeMedians, ratio, report, whole } from './support/measure.mjs';
import {
  formLoad,
  load,
  SESSION_COUNT,
  sessionLoad,
  startRedis,
  startServer,
  stopServers,
} from './support/servers.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const FASTIFY = 'Fastify + @fastify/session + Eta';
const EXPRESS = 'Express + express-session + EJS';

async function compare(title, servers, env, peer = FASTIFY) {
  const contenders = [];
  for (const [name, file] of Object.entries(servers)) {
    const { url } = await startServer(file, env);
    contenders.push({ name, url, ...(await (file === 'hidden-state' ? formLoad : sessionLoad)(url)) });
  }
  const withSessions = contenders.filter(({ visit }) => visit);
  const pages = await Promise.all(withSessions.map(({ visit }) => visit()));
  assert.match(pages[0], /^<h1>Visit 2</);
  assert.equal(new Set(pages).size, 1, 'the servers give different pages');

  // The counter of the first session is 2 now, and its last visit adds 1. Each full pass over the sessions adds another.
  const minVisitCounts = new Map(contenders.map(({ name }) => [name, 3]));
  async function measureRate({ name, url, script }, seconds) {
    const { rate, requests } = await load(url, script, seconds);
    minVisitCounts.set(name, minVisitCounts.get(name) + Math.floor(requests / SESSION_COUNT));
    return rate;
  }

  for (const contender of contenders) await measureRate(contender, 3);
  const rounds = Array.from({ length: ROUNDS }, () => ({}));
  for (const round of rounds) {
    for (const contender of contenders) round[contender.name] = await measureRate(contender, 1);
  }
  for (const { name, visit } of withSessions)
    assert.ok(/Visit (\d+)/.exec(await visit())[1] >= minVisitCounts.get(name), `${name} did not keep its sessions`);

  const rates = computeMedians(rounds);
  const rows = Object.entries(rates).map(([name, rate]) => [
    name,
    whole(rate),
    ratio(rate / rates[peer]),
    ratio(rate / rates.Albatross),
  ]);
  report(title, ['Server', 'Requests a second', `x ${peer.split(' ')[0]}`, 'x Albatross'], rows);
  stopServers();
}

export async function run() {
  const servers = { Albatross: 'albatross', [FASTIFY]: 'fastify', [EXPRESS]: 'express' };
  await compare('HTTP, sessions in memory', {
    'bare node:http': 'bare',
    ...servers,
    'Albatross, 20-field hidden-state form': 'hidden-state',
  });
  await compare('HTTP, sessions in Redis', servers, { REDIS_PORT: await startRedis() });
  await runPostgres();
}

/** Both have ten connections, and wait for the disk at each save. */
export async function runPostgres() {
  const { url, dispose } = await startPostgres();
  const servers = { Albatross: 'albatross', [EXPRESS]: 'express' };
  await compare('HTTP, sessions in PostgreSQL', servers, { POSTGRES_URL: url }, EXPRESS).finally(dispose);
}

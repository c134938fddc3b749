// Requests a second and CPU time of the three admins, for each screen.
import assert from 'node:assert/strict';
import { computeMedians, report, whole } from '../support/measure.mjs';
import { stopServers } from '../support/servers.mjs';
import { CONTENDER_STARTERS, SEARCH_TEXT } from './contenders.mjs';
import { createNames, PAGE_SIZE } from './schema.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const ROUND_MS = 300;
/** For each screen, and the same for both servers on Node. */
const WARM_UP_MS = Number(process.env.BENCH_WARM_UP_MS ?? 5000);
const USER_COUNT = 4;
const SCREENS = process.env.BENCH_SCREENS?.split(',') ?? ['list', 'search', 'detail', 'edit', 'save'];
/** The second table has the first one's code paths, which are warm by then. */
const TABLES = [
  { table: 'track', title: 'Chinook', rowCount: 3503, warmUpMs: WARM_UP_MS },
  { table: 'large_track', title: 'a million rows', rowCount: 1_000_000, warmUpMs: 200 },
];
const PEER_TARGETS = { Django: 10, AdminJS: 2 };
let requestNumber = 0;

/** Each user sends requests one after another, for records all over the table. */
async function measureLoad({ users, getCpuTime }, screen, { table, rowCount }, durationMs) {
  const [cpuTime, firstNumber, start] = [await getCpuTime(), requestNumber, performance.now()];
  async function sendRequests(user) {
    while (performance.now() < start + durationMs)
      await user[screen](table, ((++requestNumber * 7919) % rowCount) + 1, requestNumber);
  }
  await Promise.all(users.map(sendRequests));
  const [count, seconds] = [requestNumber - firstNumber, (performance.now() - start) / 1000];
  return { rate: count / seconds, cpu: ((await getCpuTime()) - cpuTime) / count / 1000 };
}

/** Checks that a contender shows the expected rows with the titles of their albums, and that it saves. */
async function checkContender({ name, users: [user] }, { source, query }, { table }) {
  const toName = createNames(source);
  const readColumn = async (column, clauses) =>
    (await query(`SELECT ${toName(column)} AS value FROM ${toName(table)} ${clauses}`)).map(({ value }) => value);
  for (const [screen, text] of Object.entries({ list: '', search: SEARCH_TEXT })) {
    const clauses = `WHERE lower(${toName('name')}) LIKE '%${text}%' ORDER BY ${toName('track_id')} LIMIT ${PAGE_SIZE}`;
    const response = await user[screen](table);
    for (const trackName of await readColumn('name', clauses))
      assert(response.includes(/^[\w ]*/.exec(trackName)[0]), `the ${screen} of ${name} lacks ${trackName}`);
  }
  for (const screen of ['list', 'detail', 'edit']) assert.match(await user[screen](table, 5), /Restless and Wild/);
  await user.save(table, 5, ++requestNumber);
  assert.deepEqual(
    await readColumn('bytes', `WHERE ${toName('track_id')} = 5`),
    [requestNumber],
    `${name} did not save`,
  );
}

async function compareScreen(contenders, screen, table) {
  // The servers alternate, because V8 shrinks the heap of one that is idle for seconds. Python has no JIT compiler to warm up.
  for (let elapsedMs = 0; elapsedMs < table.warmUpMs; elapsedMs += ROUND_MS)
    for (const contender of contenders)
      if (contender.name !== 'Django' || elapsedMs === 0) await measureLoad(contender, screen, table, ROUND_MS);
  const rounds = Array.from({ length: ROUNDS }, () => ({ rate: {}, cpu: {} }));
  for (const { rate, cpu } of rounds)
    for (const { name, ...contender } of contenders)
      ({ rate: rate[name], cpu: cpu[name] } = await measureLoad(contender, screen, table, ROUND_MS));
  const [rates, cpus] = ['rate', 'cpu'].map((key) => computeMedians(rounds.map((round) => round[key])));
  const ratios = Object.entries(PEER_TARGETS).map(([peer, target]) => {
    const ratio = rates[contenders[0].name] / rates[peer];
    return `${ratio < target ? 'below target: ' : ''}${ratio.toFixed(1)}`;
  });
  return [screen, ...contenders.map(({ name }) => `${whole(rates[name])} (${cpus[name].toFixed(2)})`), ...ratios];
}

export async function compareRequests(databaseName, database) {
  const contenders = [];
  try {
    for (const start of CONTENDER_STARTERS) contenders.push(await start(database.source));
    for (const contender of contenders)
      contender.users = await Array.fromAsync({ length: USER_COUNT }, () => contender.signIn());
    for (const table of TABLES) {
      for (const contender of contenders) await checkContender(contender, database, table);
      const rows = await Array.fromAsync(SCREENS, (screen) => compareScreen(contenders, screen, table));
      const header = [
        'Screen',
        ...contenders.map(({ name }) => name),
        ...Object.keys(PEER_TARGETS).map((peer) => `x ${peer}`),
      ];
      report(`${databaseName}, ${table.title}: screens a second (server CPU ms for each)`, header, rows);
    }
  } finally {
    stopServers();
    for (const { stop } of contenders) await stop?.();
  }
}

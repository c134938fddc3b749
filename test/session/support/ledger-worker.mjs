// Runs seeded operations on one session of a shared store, and prints the writes that were acknowledged.
import { setTimeout as sleep } from 'node:timers/promises';
import { FileSessionStore } from 'albatross-ts';
import { PostgresSessionStore } from 'albatross-ts/postgres';
import { RedisSessionStore } from 'albatross-ts/redis';
import { createChange, createClaim } from './claims.mjs';

const { sessionDir, sessionServer, seed, submissionCount } = JSON.parse(process.argv[2]);
const ServerStore = sessionServer?.url?.startsWith('postgres') ? PostgresSessionStore : RedisSessionStore;
const store = sessionDir ? new FileSessionStore(sessionDir) : new ServerStore(sessionServer);
const KEY = 'shared';
const BRANCH_ID = 'c'.repeat(32);
const report = { writes: [], startedEntries: [], inconsistentReads: [] };

/** Each write appends a token to the data. A save's token starts with "s", and is also the branch. */
function checkConsistency({ version, data, branch }) {
  const tokens = data.split(' ');
  if (tokens.length === version && tokens.findLast((token) => token.startsWith('s')) === branch) return;
  report.inconsistentReads.push({ version, data, branch });
}

async function appendUnlocked(token) {
  const claim = createClaim(KEY);
  const session = await store.readUnlocked(claim, BRANCH_ID);
  checkConsistency(session);
  if (await store.compareAndSet(claim, session.version, `${session.data} ${token}`)) report.writes.push(token);
}

/** `outcome` is 'save', 'saveLedger', 'release', or 'late', which outlasts its lease. */
async function submitEntry(ledgerEntry, token, outcome) {
  const claim = createClaim(KEY, { ledgerEntry, leaseMs: outcome === 'late' ? 1 : 5000 });
  let session = await store.acquire(claim, BRANCH_ID);
  while (session === 'busy') session = await sleep(2).then(() => store.acquire(claim, BRANCH_ID));
  checkConsistency(session);
  const { version, data, ledger = '' } = session;
  const isFirst = !ledger.includes(ledgerEntry);
  if (isFirst) report.startedEntries.push(ledgerEntry);
  if (outcome === 'release') return store.release(claim);
  if (outcome === 'late') await sleep(4);
  const change = createChange(version, `${data} ${token}`, { branch: { id: BRANCH_ID, data: token } });
  if (outcome !== 'save') change.ledger = isFirst ? ledger + ledgerEntry : ledger;
  if ((await store.save(claim, change)) === 'saved') report.writes.push(token);
}

async function runClient(clientIndex) {
  let state = seed * 7919 + clientIndex;
  const getRandomInteger = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return (state >> 4) % limit;
  };
  for (let index = 0; index < submissionCount; index++) {
    const suffix = `${seed}.${clientIndex}.${index}`;
    if (getRandomInteger(3) > 0) await appendUnlocked(`c${suffix}`);
    const ledgerEntry = `f${String(index).padStart(14, '0')}e`;
    await submitEntry(ledgerEntry, `s${suffix}`, ['save', 'saveLedger', 'release', 'late'][getRandomInteger(4)]);
  }
}

await store.reserve(createClaim(KEY), createChange(0, 'initial'));
await new Promise((resolve) => process.once('message', resolve).send('ready'));
await Promise.all([0, 1].map(runClient));
await new Promise((resolve) => process.once('message', resolve).send('finished'));
report.finalData = (await store.readUnlocked(createClaim(KEY))).data;
await store.close();
process.send(report, () => process.disconnect());

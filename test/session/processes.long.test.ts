// Real applications in processes of their own, reached over HTTP. Faults under load are in faults.long.test.ts.
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { kill, waitForAssertion } from './support/servers.js';
import { BACK_ENDS, signIn, startWorker, visit } from './support/workers.js';

const SHORT_LEASE = { sessionLimits: { leaseMs: 300 } };

/** Starts a request, and waits until it holds the session. `finish` lets it go on and gives its response. */
async function pausedVisit(worker, cookie, note) {
  const response = visit(worker, cookie, `pause=1&note=${note}`).catch(() => 'cut off');
  await once(worker.child, 'message');
  return { response, finish: () => worker.child.send('go on') && response };
}

for (const kind of ['Files', 'Redis', 'Redis Cluster', 'PostgreSQL']) {
  const { start, isInstalled } = BACK_ENDS[kind];
  describe.skipIf(!isInstalled)(kind, () => {
    let backEnd = null;
    beforeAll(async () => {
      backEnd = await start();
    });
    afterAll(() => backEnd.dispose());
    const twoWorkers = (options) => Promise.all([1, 2].map(() => startWorker({ ...backEnd.options, ...options })));

    test('S1: two processes keep 200 of 200 overlapping writes', async () => {
      const workers = await twoWorkers();
      const cookie = await signIn(workers[0]);
      const sent = Array.from({ length: 200 }, (_, index) => `n${index}`);
      const responses = await Promise.all(sent.map((note, index) => visit(workers[index % 2], cookie, `note=${note}`)));
      expect(responses.filter(({ status }) => status !== 200)).toEqual([]);
      expect((await visit(workers[1], cookie)).notes.sort()).toEqual(['first', ...sent].sort());
    });

    test('a holder that stalls or dies frees the session, and the late one cannot overwrite or revive it', async () => {
      const [unlucky, healthy] = await twoWorkers(SHORT_LEASE);
      const overtaken = async (cookie, query) => {
        const late = await pausedVisit(unlucky, cookie, 'late');
        unlucky.child.kill('SIGSTOP');
        expect((await visit(healthy, cookie, query)).status).toBe(200);
        unlucky.child.kill('SIGCONT');
        return late.finish();
      };
      const [cookie, leaving] = [await signIn(healthy), await signIn(healthy)];
      expect((await overtaken(cookie, 'note=second')).status).toBe(409);
      expect((await overtaken(leaving, 'leave=1')).status).toBe(410);
      expect((await visit(healthy, leaving)).notes).toEqual([]);

      const doomed = await pausedVisit(unlucky, cookie, 'never');
      await kill(unlucky.child);
      expect(await doomed.response).toBe('cut off');
      expect((await visit(healthy, cookie, 'note=third')).notes).toEqual(['first', 'second', 'third']);
    });

    if (kind === 'Files') return;
    test('in an outage visitors get a 503 and stay signed in', async () => {
      const workers = await twoWorkers({ sessionLimits: { leaseMs: 2000 } });
      const [cookie, interruptedCookie] = [await signIn(workers[0]), await signIn(workers[0])];
      const interrupted = await pausedVisit(workers[0], interruptedCookie, 'unsaved');
      await Promise.all(backEnd.servers.map((server) => server.kill()));

      const refusal = { status: 503, setCookie: undefined, notes: undefined };
      expect(await interrupted.finish()).toEqual(refusal);
      expect(await visit(workers[1], cookie)).toEqual(refusal);
      expect(await visit(workers[1], undefined)).toEqual(refusal);

      await Promise.all(backEnd.servers.map((server) => server.start()));
      await waitForAssertion(async () => expect((await visit(workers[1], cookie)).notes).toEqual(['first']));
      await waitForAssertion(async () => expect((await visit(workers[0], interruptedCookie)).notes).toEqual(['first']));
    });
  });
}

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { kill } from './support/servers.js';
import { BACK_ENDS } from './support/workers.js';

const SUBMISSION_COUNT = 40;

for (const kind of ['Files', 'Redis', 'Redis Cluster', 'PostgreSQL']) {
  const { start, isInstalled } = BACK_ENDS[kind];
  test.skipIf(!isInstalled)(
    `${kind}: three processes keep every acknowledged write and start each entry once`,
    async () => {
      const { options, dispose } = await start();
      onTestFinished(dispose);
      const workers = [1, 2, 3].map((seed) => {
        const settings = JSON.stringify({ ...options, seed, submissionCount: SUBMISSION_COUNT });
        const child = fork(new URL('support/ledger-worker.mjs', import.meta.url), [settings], { execArgv: [] });
        onTestFinished(() => kill(child));
        return child;
      });
      const receiveMessages = () => Promise.all(workers.map(async (child) => (await once(child, 'message'))[0]));
      const runNextPhase = () => {
        for (const child of workers) child.send('continue');
        return receiveMessages();
      };
      await receiveMessages();
      await runNextPhase();
      const reports = await runNextPhase();

      expect(reports.flatMap(({ inconsistentReads }) => inconsistentReads)).toEqual([]);
      const startedEntries = reports.flatMap((report) => report.startedEntries);
      expect([startedEntries.length, new Set(startedEntries).size]).toEqual([SUBMISSION_COUNT, SUBMISSION_COUNT]);
      const writes = reports.flatMap((report) => report.writes);
      expect(new Set(writes.map((token) => token[0]))).toEqual(new Set('cs'));
      expect(reports[0].finalData.split(' ').sort()).toEqual(['initial', ...writes].sort());
    },
  );
}

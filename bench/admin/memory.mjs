// The memory of a server during an export and an import.
import assert from 'node:assert/strict';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { report, whole } from '../support/measure.mjs';
import { createOffice, createSignedInClient } from './office.mjs';
import { createNames, GENERATED_TABLES } from './schema.mjs';

const IMPORT_ROW_COUNT = 100_000;
const SAMPLE_INTERVAL_MS = 400;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

function getLiveMegabytes() {
  collectGarbage();
  return process.memoryUsage().heapUsed / 1e6;
}

/** The longest pause of the event loop includes the collections that the samples force. */
async function measureOperation(name, operation) {
  const samples = [getLiveMegabytes()];
  const timer = setInterval(() => samples.push(getLiveMegabytes()), SAMPLE_INTERVAL_MS);
  const delays = monitorEventLoopDelay();
  delays.enable();
  const start = performance.now();
  await operation().finally(() => clearInterval(timer));
  const seconds = (performance.now() - start) / 1000;
  delays.disable();
  return [
    name,
    ...[seconds, samples[0], Math.max(...samples)].map((value) => value.toFixed(1)),
    whole(delays.max / 1e6),
  ];
}

async function waitForOutcome(firstPage) {
  let page = firstPage;
  while (page.headers.has('refresh')) page = await sleep(200).then(() => page.reload());
  return page;
}

/** Returns the first rows of an export as a file. */
async function readExport(app, cookie, table) {
  const response = await app.fetch(new Request(`http://localhost/${table}?export=csv`, { headers: { cookie } }));
  const chunks = [];
  let lineCount = 0;
  for await (const chunk of response.body) {
    const bytes = Buffer.from(chunk);
    let end = 0;
    for (let index = bytes.indexOf(10); index >= 0; index = bytes.indexOf(10, index + 1))
      if (lineCount++ <= IMPORT_ROW_COUNT) end = index + 1;
    if (end > 0) chunks.push(bytes.subarray(0, end));
  }
  assert.equal(lineCount, GENERATED_TABLES.large_track + 1);
  return new File(chunks, 'tracks.csv');
}

export async function measureMemory(databaseName, { source, query }) {
  const toName = createNames(source);
  const app = await createOffice(source);
  let cookie;
  const client = await createSignedInClient({
    fetch(request, ...rest) {
      cookie = request.headers.get('cookie');
      return app.fetch(request, ...rest);
    },
  });
  await client.open(`/${toName('track')}`);
  let page = await client.open(`/${toName('imported_track')}/import`);
  let file;
  const rows = [
    await measureOperation('Export of 1,000,000 rows', async () => {
      file = await readExport(app, cookie, toName('large_track'));
    }),
    await measureOperation('Preview of 100,000 rows', async () => {
      page = await waitForOutcome(await page.fill({ files: file }).press('Upload'));
    }),
    await measureOperation('Import of 100,000 rows', async () => {
      page = await waitForOutcome(await page.press('Import'));
    }),
  ];
  const [{ count }] = await query(`SELECT count(*) AS count FROM ${toName('imported_track')}`);
  assert.equal(Number(count), IMPORT_ROW_COUNT);
  await app.close();
  report(`${databaseName}: live heap in MB`, ['Operation', 'Seconds', 'Before', 'Peak', 'Longest pause, ms'], rows);
}

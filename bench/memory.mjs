import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { report, whole } from './support/measure.mjs';
import { load, sessionLoad, startServer, stopServers } from './support/servers.mjs';

const SAMPLE_COUNT = 10;
const SAMPLE_SECONDS = 4;

const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

async function streamed(template) {
  const { url, ask } = await startServer('stream');
  const open = async () => (await once(get(`${url}?template=${template}`), 'response'))[0];

  const response = await open();
  await setTimeout(2000);
  const whileStalled = (await ask()).made;
  let lines = 0;
  for await (const chunk of response) {
    for (const byte of chunk) if (byte === 10) lines++;
    await setTimeout(2);
  }
  assert.equal(lines, 1e6);

  (await open()).destroy();
  await setTimeout(2000);
  const { made, peakBytes } = await ask();
  return [template, megabytes(peakBytes), whole(whileStalled), whole(made)];
}

async function heapOverTime() {
  const { url, ask } = await startServer('albatross');
  const { script } = await sessionLoad(url);
  const rows = [];
  for (let total = 0; rows.length < SAMPLE_COUNT;) {
    total += (await load(url, script, SAMPLE_SECONDS)).requests;
    rows.push([whole(total), megabytes(await ask())]);
  }
  return rows;
}

export async function run() {
  const header = [
    'Template',
    'Peak resident MB',
    'Rows made while the client stalls',
    'Rows made for a client that leaves',
  ];
  report('A million rows to a slow client', header, [await streamed('rows.html'), await streamed('rows.tmpl')]);
  report('Heap after garbage collection, 1,000 sessions', ['Requests', 'MB'], await heapOverTime());
  stopServers();
}

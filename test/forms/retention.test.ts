import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { formFor } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { messages, pageWith } from './pages.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

async function measureHeap() {
  // A WeakRef protects its target until the end of the job that used it.
  await setImmediate();
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

async function sendRequests(app, count) {
  for (let index = 0; index < count; index++) await (await app.fetch(new Request('http://localhost/?max=9'))).text();
}

function createLimitedForm(ctx) {
  const payload = new Array(25_000).fill(0.5);
  const isAllowed = (value) => value + payload[0] <= Number(ctx.query.max);
  return formFor(z.object({ value: z.int().refine(isAllowed, `Over ${ctx.query.max}.`) }));
}

test('anonymous requests do not accumulate the closures of their schemas, and each user still gets their own', async () => {
  const { app, open } = pageWith(createLimitedForm);
  const pages = [await open('/?max=1'), await open('/?max=2')];
  await sendRequests(app, 50);
  const heapBefore = await measureHeap();
  await sendRequests(app, 200);
  const bytesPerRequest = ((await measureHeap()) - heapBefore) / 200;
  // Each closure has a payload of 200 KB.
  expect(bytesPerRequest).toBeLessThan(10_000);
  for (const [index, page] of pages.entries())
    expect(messages(await page.fill({ Value: '5' }).press('Save'))).toEqual([`Value: Over ${index + 1}.`]);
});

test('a schema that a module owns survives garbage collection, so that state does not run again', async () => {
  const schema = z.object({ value: z.int() });
  let runCount = 0;
  const { app, open, saved } = pageWith(() => ++runCount && formFor(schema));
  const page = await open();
  await sendRequests(app, 50);
  await measureHeap();
  await page.fill({ Value: '5' }).press('Save');
  expect([runCount, saved]).toEqual([51, [{ value: 5 }]]);
});

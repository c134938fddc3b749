import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { TestClient } from 'albatross-ts/testing';
import { expect, onTestFinished, test } from 'vitest';
import { BACK_ENDS, startWorker } from '../../session/support/workers.js';
import { createTempDirectory } from '../../support/files.js';
import { DOSSIER } from './dossier.mjs';
import { file } from './support.js';

const described = (name, content) => `${name} ${createHash('md5').update(content).digest('hex')}`;

/** A visitor whose requests go to each of the processes in turn. */
async function visitorOf(count, options) {
  const settings = { templatePath: createTempDirectory({ 'dossier.html': DOSSIER }), ...options };
  const program = new URL('dossier.mjs', import.meta.url);
  const workers = await Promise.all(Array.from({ length: count }, () => startWorker(settings, program)));
  let turn = 0;
  async function pass(request) {
    const { pathname, search } = new URL(request.url);
    const { method, headers, body } = request;
    const url = new URL(pathname + search, workers[turn++ % count].url);
    return fetch(url, { method, headers, body, duplex: 'half', redirect: 'manual' });
  }
  return new TestClient({ fetch: pass });
}

for (const name of ['Files', 'Redis']) {
  const { isInstalled, start } = BACK_ENDS[name];
  test.skipIf(!isInstalled)(`two processes with sessions in ${name} share files`, { timeout: 60_000 }, async () => {
    const backEnd = await start();
    onTestFinished(backEnd.dispose);
    const dir = createTempDirectory();
    const client = await visitorOf(2, { ...backEnd.options, uploads: { dir } });
    let page = await (await client.open()).fill({ plain: file('a', '1'), Many: file('b', '2') }).doublePress('keep');
    page = await page.fill({ Many: file('c', '3'), Scan: file('d', '4') }).doublePress('keep');
    const expected = [...'abcd'].map((each, at) => described(each, String(at + 1)));
    for (const _ of [1, 2]) expect((await (await page.reload()).press('read')).json()).toEqual(expected);
    expect(readdirSync(dir)).toHaveLength(4);
  });
}

test('a large file is kept and read without being held in memory', { timeout: 120_000 }, async () => {
  const content = Buffer.alloc(300 * 2 ** 20, 'albatross');
  const limit = content.length * 2;
  const client = await visitorOf(1, {
    limits: { uploadBytes: limit },
    uploads: { dir: createTempDirectory(), maxBytes: limit },
  });
  const peak = async () => (await client.open('/peak')).json();
  const first = await client.open();
  const before = await peak();
  const page = await first.fill({ Scan: new File([content], 'big') }).press('keep');
  expect((await page.press('read')).json()).toEqual([described('big', content)]);
  const growth = (await peak()) - before;
  expect(growth).toBeLessThan(content.length / 2);
});

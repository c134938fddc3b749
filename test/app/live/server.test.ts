import { gzipSync } from 'node:zlib';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { ask } from '../routed/support.js';
import { CookieClient } from '../support.js';
import { liveDesk } from './desk.js';

test('a live page loads one script of at most 16 KB gzipped, which can be cached for good', async () => {
  const { app } = liveDesk({ baseUrl: '/desk' });
  const client = new TestClient(app);
  const scripts = (await client.open('/desk/')).find('script');
  expect(scripts.map(({ attributes }) => attributes.src)).toEqual([
    expect.stringMatching(/^\/desk\/_albatross\/live\.\w{12}\.js$/),
  ]);
  const answer = await ask(app, scripts[0].attributes.src);
  expect(answer.headers.get('cache-control')).toContain('immutable');
  expect(gzipSync(await answer.text()).length).toBeLessThanOrEqual(16 * 1024);
  expect((await client.open('/desk/other')).find('script')).toEqual([]);
});

test('a submission is a repeat whether or not the script had loaded, and only the script gets a receipt', async () => {
  const { app, saved } = liveDesk();
  const client = new CookieClient(app);
  const page = await client.get('/');
  const [, record] = /name="__albform__" value="([^"]*)"/.exec(page.text);
  const submit = (fields) => client.submit(page, { __albform__: record, title: 't', save: '', ...fields });
  const responses = [await submit({}), await submit({ __albreceipt__: '1' })];
  const hasReceipt = ({ headers }) => headers.getSetCookie().some((line) => line.startsWith('albatross-receipt='));
  expect([saved.length, responses.map(hasReceipt)]).toEqual([1, [false, true]]);
});

describe.each([{}, { files: true }])('a change, with %j', ({ files }) => {
  const desk = (options) => liveDesk({ ...(files && { sessionDir: createTempDirectory() }), ...options });

  test('runs `changed` and no action, and Reload shows its result', async () => {
    const { app, seen } = desk();
    const page = await (await new TestClient(app).open('/')).fill({ Title: 'a' }).change({ Building: 'South' });
    expect([seen, page.values('Room')]).toEqual([['building=South'], ['Yew']]);
    expect([(await page.reload()).values('Title'), seen.length]).toEqual([['a'], 1]);
    await expect(page.change({ Title: 'b' })).rejects.toThrow('"Title" is not live');
  });

  test('uses up neither versions nor remembered submissions', async () => {
    const { app, saved } = desk({ sessionLimits: { maxBranches: 2, maxSubmissions: 2 } });
    const first = (await new TestClient(app).open('/')).fill({ Title: 'a' });
    const version = await first.press('Save');
    let page = version;
    for (let count = 0; count < 30; count++) page = await page.change({ Search: `q${count}` });
    expect([(await version.reload()).values('Title'), (await page.reload()).values('Search')]).toEqual([
      ['A'],
      ['q29'],
    ]);
    expect([(await first.press('Save')).status, saved.length]).toEqual([200, 1]);
  });

  test('does not reach a second tab that was opened at the same address', async () => {
    const client = new TestClient(desk().app);
    const one = await (await client.open('/')).change({ Search: 'both' });
    const other = await client.open(String(one.url));
    const later = await one.change({ Search: 'one' });
    expect([await other.reload(), await later.reload()].map((page) => page.values('Search'))).toEqual([
      ['both'],
      ['one'],
    ]);
  });
});

import { SimpleApp, SimpleSessionApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freezeClock } from '../support/clock.js';
import { createTempDirectory } from '../support/files.js';
import { createRoutedApp, getReviewNotice } from './routed/support.js';
import { gate, secret } from './support.js';

const FORM = '<al-form method="post"><al-input type="submit" name="export" value="Export"></al-form>';

const createClassApp = (Application) => (action) => {
  const templatePath = createTempDirectory({ 'page.html': FORM });
  const app = new Application({ templatePath, startPage: 'page', secret, logger: false });
  app.registerPage('page', {
    pageProcess: (ctx) => ctx.reqEquals('export') && action(ctx),
    pageDisplay: (ctx) => ctx.runTemplate('page.html'),
  });
  onTestFinished(() => app.close());
  return app;
};

function createPageApp(action) {
  const app = createRoutedApp({ 'page.html': FORM });
  app.page('/', { template: 'page.html', actions: { export: action } });
  return app;
}

describe.each([
  ['createApp', createPageApp],
  ['a stored session', createClassApp(SimpleSessionApp)],
  ['hidden state', createClassApp(SimpleApp)],
])('a download from %s', (_, createApplication) => {
  test.each([
    ['short text', (text) => text],
    ['long bytes', (text) => Buffer.from(text.padEnd(5000))],
  ])('of %s runs once on a double click, and again when it is requested later', async (_, encode) => {
    const advanceClock = freezeClock();
    let runCount = 0;
    const app = createApplication((ctx) => ctx.sendDownload(encode(`file ${++runCount}`), { filename: 'a.txt' }));
    const page = await new TestClient(app).open('/');
    for (const expected of ['file 1', 'file 2']) {
      const files = [...(await Promise.all([page.press('Export'), page.press('Export')])), await page.press('Export')];
      for (const { html, headers } of files)
        expect([html.trim(), headers.get('content-disposition')]).toEqual([expected, expect.stringContaining('a.txt')]);
      advanceClock(2001);
    }
  });

  test('that is streamed runs once on a double click, and again when it is requested later', async () => {
    const advanceClock = freezeClock();
    let runCount = 0;
    const app = createApplication((ctx) => ctx.sendDownload(['file ', String(++runCount)]));
    const page = await new TestClient(app).open('/');
    expect((await page.press('Export')).html).toBe('file 1');
    const repeat = await page.press('Export');
    if (createApplication === createPageApp) expect(getReviewNotice(repeat)).toMatch(/already/);
    advanceClock(2001);
    expect((await page.press('Export')).html).toBe('file 2');
  });
});

describe('a change to the session', () => {
  function createSessionApp(download) {
    const app = createRoutedApp({});
    app.page('/set', { data: (ctx) => Response.json(Object.assign(ctx.session, ctx.query)) });
    app.page('/download', { data: download });
    return app;
  }

  test.each([['content'], [['con', 'tent']]])('after a download of %j is stored', async (content) => {
    const app = createSessionApp(async (ctx) => {
      await ctx.sendDownload(content);
      ctx.session.isDownloaded = true;
    });
    const client = new TestClient(app);
    await client.open('/set?user=Ida');
    expect((await client.open('/download')).html).toBe('content');
    expect((await client.open('/set')).json()).toEqual({ user: 'Ida', isDownloaded: true });
  });

  test('during a download is merged with those of other requests', async () => {
    const [started, finished] = [gate(), gate()];
    async function* generateRows({ session }) {
      yield 'first';
      started.open();
      await finished.passed;
      session.rowCount = 2;
      delete session.pending;
      yield 'second';
    }
    const client = new TestClient(createSessionApp((ctx) => ctx.sendDownload(generateRows(ctx))));
    await client.open('/set?user=Ida&theme=light&pending=1');
    const downloading = client.open('/download');
    await started.passed;
    await client.open('/set?theme=dark');
    finished.open();
    await downloading;
    expect((await client.open('/set')).json()).toEqual({ user: 'Ida', theme: 'dark', rowCount: 2 });
  });
});

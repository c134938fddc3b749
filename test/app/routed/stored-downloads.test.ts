import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { freezeClock } from '../../support/clock.js';
import { createTempDirectory } from '../../support/files.js';
import { CookieClient } from '../support.js';
import { createRoutedApp } from './support.js';

const FORM = `<p><al-value expr="len(padding)"></p>
  <al-form><button name="grow">Grow</button><button name="text">Text</button><button name="stream">Stream</button></al-form>`;

function createDownloadApp(secret, sessionDir) {
  const runs = [];
  const app = createRoutedApp({ 'page.html': FORM }, { secret, sessionDir, sessionServer: undefined });
  const download = (ctx, content) => runs.push(content) && ctx.sendDownload(content, { filename: 'a.txt' });
  app.page('/', {
    template: 'page.html',
    state: () => ({ padding: '' }),
    actions: {
      grow: ({ state }) => void Object.assign(state, { padding: 'x'.repeat(60_000) }),
      text: (ctx) => download(ctx, 'the file'),
      stream: (ctx) => download(ctx, Readable.from(['the stream'])),
    },
  });
  return { app, runs };
}

test('stored downloads, and a large version that two tabs show, still open', async () => {
  const { recordedAt, secret, cookie, url, page } = JSON.parse(
    readFileSync('test/fixtures/session/downloads-1.json', 'utf8'),
  );
  freezeClock();
  vi.setSystemTime(recordedAt);
  const sessionDir = createTempDirectory({
    'albatross-sessions.sqlite': readFileSync('test/fixtures/session/downloads-1.sqlite'),
  });
  const { app, runs } = createDownloadApp(secret, sessionDir);
  const client = Object.assign(new CookieClient(app), { cookies: new Map([cookie.split('=')]) });
  expect((await client.get(url)).shown).toBe('60000');
  expect((await client.submit(page, { text: '' })).text).toBe('the file');
  expect([(await client.submit(page, { stream: '' })).status, runs]).toEqual([409, []]);
});

import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CookieClient } from '../../app/support.js';
import { createTempDirectory } from '../../support/files.js';
import { createSelectionApp, guests } from './support.js';

test('a stored selection of format 1 is rendered, confirmed and processed', async () => {
  const { recordedAt, secret, cookie, url } = JSON.parse(
    readFileSync('test/fixtures/session/selection-1.json', 'utf8'),
  );
  vi.useFakeTimers({ toFake: ['Date'], now: recordedAt });
  onTestFinished(() => vi.useRealTimers());
  const sessionDir = createTempDirectory({
    'albatross-sessions.sqlite': readFileSync('test/fixtures/session/selection-1.sqlite'),
  });
  const options = { ...guests(36).options, actions: { approve: { confirm: 'Approve {count} guests?' } } };
  const { app, calls } = createSelectionApp(options, { secret, sessionDir });
  const client = Object.assign(new CookieClient(app), { cookies: new Map([cookie.split('=')]) });
  const page = await client.get(url);
  expect(page.text).toContain('Approve 12 guests?');
  await client.submit(page, [...['1', '6', '9'].map((key) => ['__albrow__', key]), ['approve:', 'confirmed']]);
  expect(calls).toEqual([[6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 1]]);
});

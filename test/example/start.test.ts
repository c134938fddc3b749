import { expect, onTestFinished, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { startDesk } from './server.js';

test('the example runs under plain node, and prints no warning', async () => {
  const desk = await startDesk({ BOOKING_DATA: createTempDirectory() });
  onTestFinished(() => desk.stop());
  expect(await (await fetch(desk.url)).text()).toContain('<h1>Sign in</h1>');
  expect(desk.getStderr()).toBe('');
});

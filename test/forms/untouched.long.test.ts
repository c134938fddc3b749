import { serve } from 'albatross-ts/node';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchBrowser, waitForLoad } from '../support/browser.js';
import { cases, trialApp, unchanged } from './generated.js';

test.skipIf(!chromiumPath)(
  'in Chromium too, fields that are saved untouched change nothing',
  { timeout: 180_000 },
  async () => {
    const trial = {};
    const server = await serve(trialApp(trial), { port: 0, host: '127.0.0.1' });
    const browser = await launchBrowser();
    onTestFinished(async () => {
      await browser.close();
      await server.close();
    });
    const page = await browser.newPage({ locale: 'de' });
    for (const given of await fc.sample(cases(60), {
      seed: Number(process.env.SEED ?? 13),
      numRuns: Number(process.env.RUNS ?? 25),
    })) {
      Object.assign(trial, { given, outcome: undefined });
      await page.goto(server.url);
      await waitForLoad(page, () => page.locator('input[name=save]').dispatchEvent('click'));
      expect(trial.outcome).toStrictEqual(unchanged(given));
    }
  },
);

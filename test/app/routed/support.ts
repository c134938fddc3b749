import { createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { secret } from '../support.js';
import { addOffice, OFFICE_TEMPLATES } from './office.mjs';

/** An application over `templates`, whose log is kept in `app.logged`. */
export function createRoutedApp(templates, options = {}) {
  const logged = [];
  const note = (level) => (message, details) => logged.push({ level, message, ...details });
  const logger = { info: note('info'), warn: note('warn'), error: note('error') };
  const app = createApp({ templatePath: createTempDirectory(templates), secret, logger, ...options });
  onTestFinished(() => app.close());
  return Object.assign(app, { logged });
}

export const ask = (app, path, init) => app.fetch(new Request(new URL(path, 'http://localhost'), init));

export const shown = (page) => page.find('#shown')[0]?.text;

export const getFlashTexts = (page) => page.find('.flash').map(({ text }) => text);

export function office(options = {}, templates = {}) {
  const app = createRoutedApp({ ...OFFICE_TEMPLATES, ...templates }, options);
  const ran = [];
  addOffice(app, async (entry) => {
    await null;
    ran.push(entry);
  });
  const signIn = async (name = 'Ida', client = new TestClient(app)) => {
    await (await client.open('/sign-in')).fill({ Name: name }).press('Sign in');
    return client;
  };
  return { app, ran, signIn, saved: () => ran.filter(({ text }) => text !== undefined).map(({ text }) => text) };
}

/** The texts that a page offers to copy, because they were not saved. */
export const getReturnedInput = (page) => page.find('.albatross-unsent textarea').map(({ text }) => text);

export const getReviewNotice = (page) => page.find('.albatross-review-notice')[0]?.text;

import { createApp } from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { onTestFinished } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { SECRET } from './support.js';

/** A `createApp` application of one page, whose `save` puts what `validated` gives in `saved`. */
export function pageWith(
  makeForm,
  { template = '<al-form><alx-form name="form"></al-form>', page = {}, ...options } = {},
) {
  const faults = [];
  const logger = { info() {}, warn() {}, error: (message, { error } = {}) => faults.push(error ?? message) };
  const app = createApp({
    templatePath: createTempDirectory({ 'page.html': template }),
    secret: SECRET,
    logger,
    ...options,
  });
  onTestFinished(() => app.close());
  const saved = [];
  app.page('/', {
    template: 'page.html',
    state: (ctx) => ({ form: makeForm(ctx) }),
    actions: {
      async save(ctx) {
        const value = await ctx.state.form.validated();
        if (value) saved.push(value);
      },
    },
    ...page,
  });
  async function open(path = '/') {
    const opened = await new TestClient(app).open(path);
    if (faults.length > 0) throw faults[0];
    return opened;
  }
  return { app, saved, faults, open };
}

export const messages = (page) => page.find('.error-summary li').map(({ text }) => text);
export const focused = (page) => page.find('[autofocus]').map(({ attributes }) => attributes.id ?? attributes.class);

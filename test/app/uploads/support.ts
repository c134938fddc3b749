import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TestClient } from 'albatross-ts/testing';
import { freezeClock } from '../../support/clock.js';
import { createTempDirectory } from '../../support/files.js';
import { createRoutedApp } from '../routed/support.js';

export const file = (name, content = `content of ${name}`, type = 'text/plain') => new File([content], name, { type });

export const getElementTexts = (page, selector) => page.find(selector).map(({ text }) => text);

export const getUploadNotices = (page) => getElementTexts(page, '.albatross-upload-notice p');

export const readFileContents = (files) =>
  Promise.all(files.map(async (each) => `${each.filename}: ${await each.text()}`));

export function advanceSeconds(seconds) {
  freezeClock()(seconds * 1000);
}

/** An application that keeps uploads in a folder of its own. */
export function createUploadApp(templates, { uploads, ...options } = {}) {
  const dir = uploads?.dir ?? join(createTempDirectory(), 'kept');
  const app = createRoutedApp(templates, { uploads: uploads?.store ? uploads : { dir, ...uploads }, ...options });
  return { app, dir, client: new TestClient(app), stored: () => (existsSync(dir) ? readdirSync(dir) : []) };
}

const CLAIM = `<!doctype html><html lang="en"><title>Claim</title><main><al-form live>
  <label>Purpose <al-input name="purpose" live="change"></label>
  <label>Receipts <al-input type="file" name="receipts" multiple></label>
  <al-for vars="file" expr="receipts"><p class="kept"><al-value expr="file.filename"></p></al-for>
  <al-for vars="name" expr="['save', 'stay', 'clear', 'fail', 'share', 'send', 'signIn', 'signOut']">
    <al-input type="submit" nameexpr="name" valueexpr="name">
  </al-for>
</al-form></main>`;

/** A page with a plain file input, whose `save` needs a purpose. */
export function claims(options) {
  const kept = createUploadApp({ 'claim.html': CLAIM, 'done.html': '<h1>Done</h1>' }, options);
  const saved = [];
  kept.app.page('/claim', {
    template: 'claim.html',
    state: (ctx) => ({ purpose: '', receipts: ctx.session.receipts ?? [] }),
    actions: {
      async save(ctx) {
        if (ctx.state.purpose === '') return;
        saved.push([ctx.state.purpose, ...(await readFileContents(ctx.state.receipts))]);
        ctx.redirect('/done');
      },
      clear: (ctx) => void ctx.state.receipts.splice(0),
      fail: () => Promise.reject(new Error('The database is down')),
      share(ctx) {
        ctx.session.receipts = ctx.request.fieldFile('receipts');
        ctx.redirect('/done');
      },
      send: (ctx) => ctx.sendDownload(ctx.state.receipts[0].file, { filename: ctx.state.receipts[0].filename }),
      signIn: (ctx) => ctx.renewSessionId(),
      async signOut(ctx) {
        await ctx.removeSession();
        ctx.redirect('/done');
      },
    },
  });
  kept.app.page('/done', { template: 'done.html' });
  kept.app.page('/session', { template: 'done.html', data: (ctx) => Response.json(Object.keys(ctx.session)) });
  /** A new visit, at which these files have been chosen and not saved. */
  const attach = async (files, client = kept.client) =>
    (await client.open('/claim')).fill({ Receipts: files }).press('stay');
  return { ...kept, saved, attach };
}

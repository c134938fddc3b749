import { STATUS_CODES } from 'node:http';
import * as albatross from 'albatross-ts';
import { TestClient } from 'albatross-ts/testing';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { createAppWithPages, createSinglePageApp } from './support.js';

const { ModularApp, RandomModularApp, SimpleApp } = albatross;
const warnings = (app) => app.logged.filter(({ level }) => level === 'warn').map(({ message }) => message);
const open = (app) => new TestClient(app).open('/');
const GO = '<al-input type="submit" name="go" value="Go">';

test.each([
  ['base_url', 'baseUrl'],
  ['sesionAge', 'sessionAge'],
  ['trustedProxy', 'trustProxy'],
])('the option %s is taken for a slip', (given, meant) => {
  expect(warnings(createSinglePageApp('', {}, { [given]: 1 }))).toEqual([
    `There is no option "${given}"; did you mean "${meant}"?`,
  ]);
});

test.each(['page_process', 'pageProccess', 'pageprocess'])('the hook %s is taken for a slip', (hook) => {
  expect(warnings(createSinglePageApp('', { [hook]() {} }))).toEqual([
    expect.stringContaining('did you mean "pageProcess"'),
  ]);
});

test('so is one in a class, or in a page module', async () => {
  class Start {
    pageDisplay() {}
    page_enter() {}
  }
  expect(warnings(createAppWithPages({}, { start: new Start() })).join()).toContain('"pageEnter"');
  const modulePath = createTempDirectory({
    'start.mjs': 'export function pageDisplay() {} export function pageLeeve() {}',
  });
  const app = createAppWithPages({}, {}, { modulePath, development: true }, ModularApp);
  await open(app);
  expect(warnings(app).join()).toContain('"pageLeave"');
});

test('options and helpers of your own, and a sound form, get no warning', async () => {
  const form = `<al-form method="post"><al-input type="file" name="photo">${GO}</al-form>`;
  const app = createSinglePageApp(
    form,
    { pageHeader() {}, pageSize: 5, pageSave() {} },
    { database: 1, development: true },
  );
  expect((await (await open(app)).press('Go')).status).toBe(200);
  expect(warnings(app)).toEqual([]);
});

test.each([
  ['', { pageDisplay: async () => '<p>Hello' }, 'returns is not sent'],
  ['', { pageDisplay: () => new Response('Hello') }, 'returns is not sent'],
  [`<form>${GO}</form>`, {}, 'outside <al-form>'],
  [`<al-form><al-input type="file" name="photo">${GO}</al-form>`, {}, 'method="post"'],
])('only in development, %j %o is warned of once', async (template, hooks, advice) => {
  for (const development of [true, false]) {
    const app = createSinglePageApp(template, hooks, { development });
    for (const page of [await open(app), await open(app)]) if (template) await page.press('Go');
    expect(warnings(app)).toEqual(development ? [expect.stringContaining(advice)] : []);
  }
});

test('an upload that lands in the session says what to keep instead', async () => {
  const form = `<al-form method="post"><al-input type="file" name="draft.photo">${GO}</al-form>`;
  const app = createSinglePageApp(form, { pageEnter: (ctx) => ctx.defaultSessionVar('draft', {}) });
  await (await open(app)).fill({ 'draft.photo': new File(['x'], 'a.png') }).press('Go');
  expect(app.logged[0].message).toMatch(/locals.draft.photo\[0\]: it is an upload.*saveTo/);
});

test('arguments by position, or none, are refused with the way to give them', () => {
  for (const App of [SimpleApp, ModularApp, RandomModularApp]) {
    for (const args of [[], ['/', 'templates']]) expect(() => new App(...args)).toThrow('one object of options');
  }
});

test('statuses have their standard names', () => {
  const statuses = Object.entries(albatross).filter(([name]) => name.startsWith('HTTP_'));
  expect(statuses).toContainEqual(['HTTP_INTERNAL_SERVER_ERROR', 500]);
  for (const [name, code] of statuses)
    expect(`HTTP_${STATUS_CODES[code].toUpperCase().replaceAll(' ', '_')}`).toBe(name);
});

test('the application holds the macros and lookups that its templates define', async () => {
  const source = '<al-macro name="m">M</al-macro><al-lookup name="l">L</al-lookup>';
  const templates = { 'shared.html': source, 'a.html': '<al-expand name="m2"/><al-value expr="1" lookup="l2">' };
  const pageDisplay = (ctx) => {
    app.loadTemplateOnce('shared.html').toHtml(ctx);
    app.registerMacro('m2', app.getMacro('m'));
    app.registerLookup('l2', app.getLookup('l'));
    ctx.runTemplate('a.html');
  };
  const app = createAppWithPages(templates, { start: { pageDisplay } });
  expect((await open(app)).html).toBe('ML');
  expect([app.loadTemplateOnce('shared.html'), app.getMacro('other')]).toEqual([undefined, undefined]);
});

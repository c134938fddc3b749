import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ask, createRoutedApp } from './support.js';

const renderText = async (app, path = '/') => (await ask(app, path)).text();
const LAYOUT = '<al-macro name="layout">[<al-usearg>]</al-macro>';

test('a page that meets no promise renders before any microtask runs', async () => {
  const app = createRoutedApp({
    'layout.html': LAYOUT,
    'page.html': '<al-include name="layout.html"/><al-expand name="layout">a</al-expand><al-value expr="events">',
  });
  app.page('/', {
    template: 'page.html',
    data() {
      const events = [];
      queueMicrotask(() => events.push('microtask'));
      return { events };
    },
  });
  expect(await renderText(app)).toBe('[a][]');
});

test('rendering resumes inside a macro and a namespace after a promise, and reports a rejection', async () => {
  const app = createRoutedApp({
    'page.html': `${LAYOUT}<al-expand name="layout"><al-namespace expr="inner"><al-value expr="load()"><al-value expr="name"></al-namespace></al-expand><al-value expr="name">`,
  });
  const names = { name: 'outer', inner: { name: 'inner' } };
  app.page('/', { template: 'page.html', data: () => ({ ...names, load: async () => 'loaded ' }) });
  app.page('/failing', {
    template: 'page.html',
    data: () => ({ ...names, load: () => Promise.reject(new Error('offline')) }),
  });
  expect(await renderText(app)).toBe('[loaded inner]outer');
  expect((await ask(app, '/failing')).status).toBe(500);
  expect(app.logged[0].message).toMatch(/offline/);
});

test('url() with a constant pattern equals url() with a computed one, under each base path', async () => {
  const calls = [
    ['/orders/:id', 'id=a'],
    ['/orders/:id/lines/:line#top', 'id=a, line=b'],
    ['/orders/:id/lines/:line', 'line=a, id=b'],
    ['/orders/:id/édit', 'id=a, größe=b'],
    ['/', 'q=a, page=b'],
    ['/*path', 'path=a'],
  ];
  const renderCalls = (suffix) =>
    calls.map(([pattern, values]) => `<al-value expr="url('${pattern}'${suffix}, ${values})"> `).join('');
  const templates = { 'page.html': `${renderCalls('')}|${renderCalls('.strip()')}` };
  const value = fc.oneof(
    fc.integer(),
    fc.stringMatching(/^[\w-]{1,4}$/),
    fc.constantFrom('a b', 'x/y', 'é', 1.5, true),
  );
  for (const basePath of ['', '/shop']) {
    const app = createRoutedApp(templates, { baseUrl: `${basePath}/` });
    let values = {};
    app.page('/', { template: 'page.html', data: () => values });
    const property = fc.asyncProperty(fc.record({ a: value, b: value }), async (sample) => {
      values = sample;
      const [inlined, called] = (await renderText(app, `${basePath}/`)).split('|');
      expect(inlined).toBe(called);
      expect(inlined.startsWith(`${basePath}/orders/`)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  }
});

test("a page's own url function is called in place of the application's", async () => {
  const app = createRoutedApp({ 'page.html': `<al-value expr="url('/orders/:id', id=7)">` });
  app.page('/', { template: 'page.html' });
  app.page('/own', { template: 'page.html', data: () => ({ url: async (_, { id }) => `own ${id}` }) });
  expect([await renderText(app), await renderText(app, '/own'), await renderText(app)]).toEqual([
    '/orders/7',
    'own 7',
    '/orders/7',
  ]);
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApp } from 'albatross-ts';
import { formFor, LookupField } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import { afterAll, expect, test } from 'vitest';
import { z } from 'zod';

const folder = mkdtempSync(join(tmpdir(), 'forms-in-pages-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;

function createAppWithPages(html, page, options = {}) {
  const template = `${++count}.html`;
  writeFileSync(join(folder, template), html);
  const app = createApp({ templatePath: folder, secret: 'x'.repeat(32), logger: false, ...options });
  app.page('/', { template, ...page });
  return app;
}

const FORM = '<al-form live><alx-form name="form" live></al-form>';
const claim = z.object({
  owner: z.object({ centreId: z.int().optional() }),
  lines: z.array(z.object({ kind: z.string(), amount: z.string() })),
});
const state = () => ({
  form: formFor(claim, {
    fields: {
      'owner.centreId': new LookupField('Centre', null, { search: () => [[7, 'Sales']], textOf: () => 'Sales' }),
      'lines.kind': { choices: ['Taxi', 'Train'] },
      'lines.amount': { decimals: 2 },
    },
  }).load({ lines: ['1.00', '2.00', '3.00'].map((amount) => ({ kind: 'Taxi', amount })) }),
});

test('an error page links a stylesheet that the failed page had linked', async () => {
  const table = `<alx-table expr="[['Total'], [1]]"/>`;
  const templatePath = mkdtempSync(join(folder, 'errors-'));
  writeFileSync(join(templatePath, 'page.html'), `${table}<al-value expr="1 / 0">`);
  writeFileSync(join(templatePath, 'uncaught_exception.html'), table);
  const app = createApp({ templatePath, secret: 'x'.repeat(32), logger: false });
  app.page('/', { template: 'page.html' });
  const response = await app.fetch(new Request('http://localhost/'));
  expect([response.status, (await response.text()).match(/<link rel="stylesheet"|<table/g)]).toEqual([
    500,
    ['<link rel="stylesheet"', '<table'],
  ]);
});

test('forms and lists link their stylesheets once, and the application serves them under its prefix', async () => {
  const app = createAppWithPages(`${FORM}<alx-form name="form" static><alx-list expr="rows"/><alx-list expr="rows"/>`, {
    state,
    data: async (ctx) => ({ rows: await listFor(ctx, { caption: 'Rows', source: () => [{ a: 1 }], columns: ['a'] }) }),
  });
  const get = (path) => app.fetch(new Request(`http://localhost${path}`), { prefix: '/desk' });
  const html = await (await get('/desk/')).text();
  const links = Array.from(html.matchAll(/<link rel="stylesheet" href="([^"]+)"/g), ([, href]) => href);
  expect(html).not.toContain('<style');
  expect(links).toHaveLength(2);
  for (const [index, rule] of ['.alx-form', '.alx-list'].entries()) {
    const answer = await get(links[index]);
    expect(answer.headers.get('content-type')).toMatch(/^text\/css/);
    expect(answer.headers.get('cache-control')).toContain('immutable');
    expect(await answer.text()).toContain(rule);
  }
  const older = await get('/desk/_albatross/css/forms.0.css');
  expect([older.status, older.headers.get('cache-control')]).toEqual([200, 'no-store']);
  expect((await get('/desk/_albatross/css/other.css')).status).toBe(404);
});

test('"unstyled" leaves the stylesheet out', async () => {
  const page = await new TestClient(createAppWithPages('<alx-form name="form" static unstyled>', { state })).open('/');
  expect([page.status, page.find('link')]).toEqual([200, []]);
});

test('"changed" gets the path of the field, whatever has happened to the rows', async () => {
  const paths = [];
  let page = await new TestClient(
    createAppWithPages(FORM, { state, changed: (_, path) => void paths.push(path) }),
  ).open('/');
  page = await (await page.press('Remove row 1')).change({ 'Kind, row 2': 'Train' });
  page = await page.change({ Centre: 'Sa' });
  await page.change({ 'form.inputs.owner_centreId__pick': 'Sales' });
  expect(paths).toEqual(['form.lines[1].kind', 'form.owner.centreId', 'form.owner.centreId']);
});

test('one cell can have choices of its own, which last', async () => {
  const changed = ({ state }) => state.form.setChoices('lines[1].kind', ['Taxi', 'Ferry']);
  let page = await new TestClient(createAppWithPages(FORM, { state, changed })).open('/');
  page = await (await page.change({ 'Amount, row 1': '4' })).press('Add a row');
  expect(page.find('option').filter(({ text }) => text === 'Ferry')).toHaveLength(1);
  expect((await page.fill({ 'Kind, row 2': 'Ferry' }).press('Save')).values('Kind, row 2')).toEqual(['Ferry']);
});

test('a fallback stands for text that cannot be read, and for nothing else', async () => {
  const data = ({ state: { form } }) => {
    const table = form.getField('lines');
    expect(() => form.getValue('nothing', 0)).toThrow('There is no field');
    const read = [table.total('amount', '?'), table.exactTotal('amount', '?'), table.rows[0].getValue('amount', '?')];
    return { read: read.join(' ') };
  };
  const page = await new TestClient(
    createAppWithPages(`${FORM}<output><al-value expr="read"></output>`, { state, data }),
  ).open('/');
  expect(page.find('output')[0].text).toBe('6 6.00 1.00');
  expect((await page.change({ 'Amount, row 1': '1x' })).find('output')[0].text).toBe('? ? ?');
});

test('edited text that is given back is labelled by field and row number', async () => {
  const save = () => {
    throw new Error('The database is down');
  };
  let page = await new TestClient(createAppWithPages(FORM, { state, actions: { save } })).open('/');
  page = await (await page.press('Remove row 1')).fill({ Centre: 'Sa', 'Amount, row 2': '4.00' }).press('Save');
  expect(page.find('.albatross-unsent label').map(({ text }) => text)).toEqual(['Centre Sa', 'Amount, row 2 4.00']);
});

test('validating in "changed" gives the verdict, and scolds only the field that was left', async () => {
  const verdicts = [];
  const trip = z.object({ town: z.string().trim().min(2), nights: z.int() });
  const app = createAppWithPages(FORM, {
    state: () => ({ form: formFor(trip), model: {} }),
    changed: async ({ state }) => void verdicts.push([await state.form.submit(state.model), { ...state.model }]),
    actions: { save: ({ state }) => state.form.validated() },
  });
  const shown = (page) => [page.find('.error-summary li').length, page.find('.field-error').length];
  let page = await (await new TestClient(app).open('/')).change({ Town: 'A' });
  expect(shown(page)).toEqual([0, 1]);
  page = await page.press('Save');
  expect(shown(page)).toEqual([2, 2]);
  page = await page.change({ Town: ' Ayr ' });
  expect(shown(page)).toEqual([1, 1]);
  expect(shown(await page.change({ Nights: 2 }))).toEqual([0, 0]);
  expect(verdicts).toEqual([
    [false, {}],
    [false, {}],
    [true, { town: 'Ayr', nights: 2 }],
  ]);
});

test('the matches of a lookup go once the form is accepted, and the choice stays', async () => {
  const saved = [];
  const save = async ({ state }) => void saved.push((await state.form.validated()).owner.centreId);
  let page = await new TestClient(createAppWithPages(FORM, { state, actions: { save } })).open('/');
  page = await (await page.change({ Centre: 'Sa' })).change({ 'form.inputs.owner_centreId__pick': 'Sales' });
  expect(page.find('[type=radio]')).toHaveLength(1);
  page = await page.press('Save');
  expect([page.find('[type=radio]'), page.values('Centre')]).toEqual([[], ['Sales']]);
  await page.press('Save');
  expect(saved).toEqual([7, 7]);
});

test('texts that come from a schema or from the keys of a list are translated, and given ones are not', async () => {
  const schema = z.object({
    dueDate: z.string().describe('Soon'),
    own: z.string(),
    lines: z.array(z.object({ kind: z.enum(['taxi', 'train']) })).min(1),
  });
  const translations = { gettext: (text) => `«${text}»`, ngettext: (text) => text };
  const app = createAppWithPages(
    `${FORM}<alx-list expr="rows"/>`,
    {
      state: (ctx) => ({
        form: formFor(schema, { translate: (text) => ctx._(text), fields: { own: { label: 'Mine' } } }),
      }),
      data: async (ctx) => ({
        rows: await listFor(ctx, {
          caption: 'Rows',
          source: () => [],
          columns: ['paidOn', { key: 'a', label: 'Given' }],
        }),
      }),
    },
    { translations },
  );
  const page = await new TestClient(app).open('/');
  const texts = page.find('label, legend, .hint, th, option').flatMap(({ text }) => text || []);
  expect(texts).toEqual([
    '«Due date»',
    '«Soon»',
    'Mine',
    '«Lines»',
    '«Kind»',
    '«taxi»',
    '«train»',
    '«Paid on»',
    'Given',
  ]);
});

test('the buttons of a live form stay the same when a file arrives, so that the focus stays on Save', async () => {
  const app = createAppWithPages(FORM, { state: () => ({ form: formFor(z.object({ scan: z.file() })) }) });
  const before = await new TestClient(app).open('/');
  const after = await before.change({ Scan: new File(['A'], 'a.txt') });
  expect(after.text).toContain('a.txt');
  expect(after.find('[name=save]').length).toBe(before.find('[name=save]').length);
  await app.close();
});

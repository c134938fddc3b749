import { createApp, MemorySessionStore } from 'albatross-ts';
import { Button, Form, formFor, IntegerField, IteratorTable, TextField } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { createTempDirectory } from '../support/files.js';
import { SECRET } from './support.js';

const REVIEW_NOTICE = 'nothing was saved';

/** Two applications on one store. `createState` receives whether it runs in the second, to which `deploy` switches. */
async function openBeforeDeploy(createState, actions = {}) {
  const directory = createTempDirectory({ 'page.html': '<al-form><alx-form name="form"></al-form>' });
  const [store, saved, errors] = [new MemorySessionStore(), [], []];
  const logger = { info() {}, warn() {}, error: (message, { error } = {}) => errors.push(error ?? message) };
  async function save({ state }) {
    const value = await state.form.validated();
    if (value) saved.push(value.scan ? { ...value, scan: await value.scan.text() } : value);
  }
  const apps = [false, true].map((isDeployed) => {
    const app = createApp({
      templatePath: directory,
      secret: SECRET,
      sessionServer: store,
      logger,
      uploads: { dir: `${directory}/uploads` },
    });
    app.page('/', { template: 'page.html', state: () => createState(isDeployed), actions: { save, ...actions } });
    onTestFinished(() => app.close());
    return app;
  });
  async function fetch(request) {
    const response = await apps[0].fetch(request);
    if (errors.length > 0) throw errors[0];
    return response;
  }
  return { page: await new TestClient({ fetch }).open('/'), saved, deploy: () => apps.shift() };
}

const createOrder = (fields = {}, columns = {}) =>
  z.object({ title: z.string(), lines: z.array(z.object({ item: z.string(), ...columns })), ...fields });
const ORDER = {
  title: 'Old',
  note: 'Stored',
  lines: [
    { id: 1, item: 'Nut', count: 5 },
    { id: 2, item: 'Bolt', count: 7 },
  ],
};
const switchSchema = (before, after) => (isDeployed) => ({ form: formFor(isDeployed ? after : before).load(ORDER) });

async function editRows(page) {
  const shortened = await page.press('Remove row 1');
  return (await shortened.press('Add a row')).fill({ Title: 'New', 'Item, row 2': 'Washer' });
}

test.each(['Save', 'Reload'])(
  'adds a field and a column, with the input, rows and upload intact, at %s',
  async (action) => {
    const scan = z.file();
    const { page, saved, deploy } = await openBeforeDeploy(
      switchSchema(createOrder({ scan }), createOrder({ scan, note: z.string() }, { count: z.int().optional() })),
    );
    let edited = (await editRows(page)).fill({ Scan: new File(['content'], 'a.txt') });
    if (action === 'Reload') edited = await (await edited.press('Add a row')).press('Remove row 3');
    deploy();
    if (action === 'Reload') {
      edited = await edited.reload();
      expect([edited.values('Note'), edited.values('Count, row 1')]).toEqual([['Stored'], ['7']]);
    }
    await edited.press('Save');
    expect(saved).toEqual([
      { title: 'New', note: 'Stored', scan: 'content', lines: [{ item: 'Bolt', count: 7 }, { item: 'Washer' }] },
    ]);
  },
);

test('validates a new required field', async () => {
  const { page, saved, deploy } = await openBeforeDeploy(switchSchema(createOrder(), createOrder({ code: z.int() })));
  deploy();
  const rejected = await page.fill({ Title: 'New' }).press('Save');
  expect([saved, rejected.text]).toEqual([[], expect.stringContaining('Code: This is required')]);
  await rejected.fill({ Code: '3' }).press('Save');
  expect(saved).toMatchObject([{ title: 'New', code: 3 }]);
});

test.each([
  [{}, false],
  [{ Note: 'Typed' }, true],
  [{ 'Count, row 1': '9' }, true],
])('removes a field and a column after the input %j; review is %s', async (input, needsReview) => {
  const { page, saved, deploy } = await openBeforeDeploy(
    switchSchema(createOrder({ note: z.string() }, { count: z.int() }), createOrder()),
  );
  deploy();
  const response = await page.fill({ Title: 'New', ...input }).press('Save');
  expect([response.text.includes(REVIEW_NOTICE), saved.length]).toEqual([needsReview, needsReview ? 0 : 1]);
  if (needsReview) await response.press('Save');
  expect(saved).toEqual([{ title: 'New', lines: [{ item: 'Nut' }, { item: 'Bolt' }] }]);
});

test.each([
  ['text to a number', z.string(), z.int(), '12', 12],
  ['a number to text', z.int(), z.string(), '12', '12'],
  ['text to a choice', z.string(), z.enum(['Air', 'Sea']), 'Sea', 'Sea'],
  ['a choice to text', z.enum(['Air', 'Sea']), z.string(), 'Sea', 'Sea'],
  ['a choice to a list', z.enum(['Air', 'Sea']), z.array(z.enum(['Air', 'Sea'])), 'Sea', ['Sea']],
])('converts %s in a field and a column, and saves after a review', async (_, before, after, text, expected) => {
  const { page, saved, deploy } = await openBeforeDeploy((isDeployed) => {
    const mode = isDeployed ? after : before;
    return { form: formFor(z.object({ mode, lines: z.array(z.object({ via: mode })).min(1) })) };
  });
  deploy();
  const review = await page.fill({ Mode: text, 'Via, row 1': text }).press('Save');
  expect([saved, review.text]).toEqual([[], expect.stringContaining(REVIEW_NOTICE)]);
  await review.press('Save');
  expect(saved).toEqual([{ mode: expected, lines: [{ via: expected }] }]);
});

test('does not write a password into a field that has become text', async () => {
  const { page, deploy } = await openBeforeDeploy((isDeployed) => ({
    form: formFor(z.object({ pin: z.string().meta(isDeployed ? {} : { format: 'password' }) })),
  }));
  deploy();
  const review = await page.fill({ Pin: 'swordfish' }).press('Save');
  expect([review.values('Pin'), review.text.includes('swordfish')]).toEqual([[''], false]);
});

test('merges into items without a key after a column was added to them', async () => {
  const model = { title: 'Old', lines: [{ item: 'Nut' }, { item: 'Bolt' }] };
  const { page, deploy } = await openBeforeDeploy(
    (isDeployed) => ({ form: formFor(createOrder({}, isDeployed ? { count: z.int().optional() } : {})).load(model) }),
    { save: async ({ state }) => void (await state.form.submit(model)) },
  );
  const edited = await editRows(page);
  for (const line of model.lines) line.count = line.item.length;
  deploy();
  await (await edited.press('Save')).press('Save');
  expect(model).toEqual({ title: 'New', lines: [{ item: 'Bolt', count: 4 }, { item: 'Washer' }] });
});

test('a hand-built table stays bound to the list in the state, and a removed validator is not needed', async () => {
  const merged = [];
  const { page, deploy } = await openBeforeDeploy(
    (isDeployed) => {
      const model = { lines: structuredClone(ORDER.lines) };
      const columns = isDeployed
        ? [new TextField('Item', 'item'), new IntegerField('Count', 'count')]
        : [new TextField('Item', 'item', { schema: () => 'Rejected' })];
      const table = new IteratorTable('lines', null, columns, [], { key: 'id', removable: true });
      return { model, form: new Form('', [table], { buttons: [new Button('Save', 'save')] }).load(model) };
    },
    { save: async ({ state }) => void merged.push(await state.form.submit(state.model), state.model) },
  );
  const edited = (await page.press('Remove row 1')).fill({ 'Item, row 1': 'Screw' });
  deploy();
  await edited.press('Save');
  expect(merged).toEqual([true, { lines: [{ id: 2, item: 'Screw', count: 7 }] }]);
});

test('asks for a review of a new field if an action has loaded another record', async () => {
  const { page, saved, deploy } = await openBeforeDeploy(
    switchSchema(createOrder(), createOrder({ note: z.string() })),
    {
      save: ({ state }) => void (saved.push(state.form.getValue('title')) && state.form.load({ title: 'Other' })),
    },
  );
  const other = await page.press('Save');
  deploy();
  const review = await other.press('Save');
  expect([saved, review.values('Title'), review.text]).toEqual([
    ['Old'],
    ['Other'],
    expect.stringContaining(REVIEW_NOTICE),
  ]);
});

test('leaves the changes of an action alone when only another key of the state is new', async () => {
  const { page, deploy } = await openBeforeDeploy(
    (isDeployed) => ({ form: formFor(createOrder()), ...(isDeployed && { added: 1 }) }),
    { save: ({ state }) => void state.form.children.push(new TextField('Extra', 'extra')) },
  );
  const extended = await page.press('Save');
  deploy();
  expect((await extended.reload()).values('Extra')).toEqual(['']);
});

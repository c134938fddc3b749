import { compile } from 'albatross-ts';
import { Form, FormTag, formFor, LookupField } from 'albatross-ts/forms';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { focused, messages, pageWith } from './pages.js';

const nameOf = (id) => (id <= 2 ? 'Ann Lee' : `Customer ${id}`);

function customers(model = {}) {
  const calls = { read: 0, named: 0 };
  function* search(text) {
    for (let id = 1; id <= 100_000; id++) {
      if (!nameOf(id).toLowerCase().includes(text.toLowerCase())) continue;
      calls.read++;
      yield [id, nameOf(id)];
    }
  }
  const field = new LookupField('Customer', null, {
    search: async (text) => search(text),
    textOf: async (id) => ++calls.named && nameOf(id),
  });
  return { calls, ...pageWith(() => formFor(z.object({ id: z.int() }), { fields: { id: field } }).load(model)) };
}

const PICK = 'form.inputs.id__pick';
const tokens = (page) => page.find('.matches input').map(({ attributes }) => attributes.value);
const status = (page) => page.find('[role=status]')[0].text;

test('one of 100,000 is found and chosen by plain posts, and no more are read than are shown', async () => {
  const { open, saved, calls } = customers();
  let page = await (await open()).fill({ Customer: 'cust' }).press('Search');
  expect([status(page), tokens(page).length, calls.read, focused(page)]).toEqual([
    expect.stringMatching(/first 10/),
    10,
    11,
    ['form-id'],
  ]);
  page = await page.fill({ Customer: 'r 9999' }).press('Search');
  page = await page.fill({ [PICK]: '99991' }).press('Save');
  expect([saved, page.values('Customer')]).toEqual([[{ id: 99991 }], ['Customer 99991']]);
  await page.press('Save');
  expect(saved[1]).toEqual({ id: 99991 });
});

test('a loaded value is named once and kept, though it has a namesake', async () => {
  const { open, saved, calls } = customers({ id: 2 });
  let page = await (await (await open()).press('Search')).press('Save');
  expect([page.values('Customer'), tokens(page), calls.named]).toEqual([['Ann Lee'], ['1', '2'], 1]);
  page = await page.fill({ [PICK]: '1' }).press('Save');
  expect(saved).toEqual([{ id: 2 }, { id: 1 }]);
  expect(messages(await page.fill({ Customer: '' }).press('Save'))).toEqual(['Customer: This is required.']);
});

test.each([
  ['customer 54321 ', 54321, [], 'Customer 54321'],
  ['54321', undefined, ['Customer: Search, and choose one of the matches.']],
  ['Ann Lee', undefined, ['Customer: Search, and choose one of the matches.']],
  ['<nobody>', undefined, ['Customer: Nothing matches.']],
])('saving the text %j makes no guess', async (text, id, errors, label = text) => {
  const { open, saved } = customers({ id: 7 });
  const page = await (await open()).fill({ Customer: text }).press('Save');
  expect([saved[0]?.id, messages(page), page.values('Customer')]).toEqual([id, errors, [label]]);
});

// The first button of that name is the hidden one that Enter presses.
const enter = (page) => page.press('save');

test.each([
  ['54321', 'Customer 54321', 1, 54321],
  ['customer 10000', 'Customer 10000', 2, 10000],
  ['Ann Lee', 'Ann Lee', 2, undefined],
  ['nobody', 'nobody', 0, undefined],
])('Enter after %j searches, and saves only once there is a choice', async (text, shown, count, id) => {
  const { open, saved } = customers({ id: 7 });
  const page = await enter((await open()).fill({ Customer: text }));
  expect([saved, messages(page), focused(page)]).toEqual([[], [], ['form-id']]);
  expect([page.values('Customer'), tokens(page).length]).toEqual([[shown], count]);
  await enter(page);
  expect(saved[0]?.id).toBe(id);
});

test('Enter saves when the box is untouched, emptied or has its choice', async () => {
  const { open, saved } = customers({ id: 7 });
  await enter(await open());
  await enter((await enter((await open()).fill({ Customer: 'Ann' }))).fill({ [PICK]: '2' }));
  expect(saved).toEqual([{ id: 7 }, { id: 2 }]);
  expect(messages(await enter((await open()).fill({ Customer: '' })))).toEqual(['Customer: This is required.']);
});

test('Enter that searches scolds no other field, however often the action validates', async () => {
  const answers = [];
  const id = () => new LookupField('Customer', null, { search: () => [[1, 'One']], textOf: String });
  const save = async ({ state: { form } }) => void answers.push(await form.submit({}), await form.submit({}));
  const schema = z.object({ id: z.int(), note: z.string().min(1) });
  const { open } = pageWith(() => formFor(schema, { fields: { id: id() } }), { page: { actions: { save } } });
  expect(messages(await enter((await open()).fill({ Customer: 'o' })))).toEqual([]);
  await enter((await open()).fill({ Customer: 'o', Note: 'x' }));
  expect(answers).toEqual([false, false, false, false]);
});

test('an edit undoes a choice, and only a match that was offered can be chosen', async () => {
  const { open, saved } = customers();
  const found = await (await open()).fill({ Customer: 'Ann' }).press('Search');
  const chosen = await found.fill({ [PICK]: '2' }).press('Search');
  expect(messages(await chosen.fill({ Customer: 'Ann L' }).press('Save'))).toHaveLength(1);
  expect(saved).toEqual([]);

  const form = new Form('', [new LookupField('A', 'a', { search: () => [[1, 'One']], textOf: String })]);
  form.inputs.set('a', 'o');
  await form.submit({});
  form.inputs.set('a', 'o').set('a__pick', '2');
  expect(await form.submit({})).toBe(false);
});

test('functions that give promises need a drawing that awaits', async () => {
  const form = new Form('', [new LookupField('A', 'a', { search: () => [], textOf: async () => '<One>' })]).load({
    a: 1,
  });
  const template = compile('<alx-form name="form" static>', { tags: [FormTag] });
  expect(() => template.render({ form })).toThrow('renderAsync');
  expect(await template.renderAsync({ form })).toContain('&lt;One&gt;');
  expect(() => new LookupField('A', 'a', {})).toThrow('search(text, limit)');
});

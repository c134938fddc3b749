import { formFor } from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { pageWith } from './pages.js';

const SCHEMA = z.object({
  name: z.string(),
  quantity: z.int().default(5),
  isActive: z.boolean().default(true),
  code: z.string().default('hidden'),
  address: z.object({ city: z.string().min(1), floor: z.int() }).default({ city: 'Ulm', floor: 1 }),
  parts: z.array(z.object({ text: z.string() })).default([{ text: 'Bolt' }]),
  lines: z
    .array(z.object({ id: z.int(), count: z.int().default(1) }))
    .transform((lines) => lines.toSorted((left, right) => left.id - right.id)),
});

const createRecord = () => ({
  name: 'Old',
  quantity: null,
  isActive: null,
  code: null,
  address: null,
  parts: null,
  lines: [
    { id: 1, count: null },
    { id: 2, count: 1 },
  ],
});

const SAVE_METHODS = {
  validated: async (form, record) => Object.assign(record, await form.validated()),
  submit: (form, record) => form.submit(record),
  saveChanges: (form, record) =>
    form.saveChanges(
      () => record,
      ({ value }) => Object.assign(record, value),
    ),
};

describe.each(Object.entries(SAVE_METHODS))('with %s, null under a key that has a default', (_, saveForm) => {
  async function openRecord() {
    const record = createRecord();
    const { open } = pageWith(() => formFor(SCHEMA, { fields: { code: false } }).load(record), {
      page: { actions: { save: ({ state }) => saveForm(state.form, record) } },
    });
    return { record, page: await open() };
  }

  test('is shown as blank, and stays null through two saves', async () => {
    const { record, page } = await openRecord();
    expect(['Quantity', 'City', 'Count, row 1'].flatMap((label) => page.values(label))).toEqual(['', '', '']);
    expect(page.html).not.toContain('Bolt');
    const saved = await page.fill({ Name: 'New' }).press('Save');
    expect(record).toEqual({ ...createRecord(), name: 'New' });
    await saved.fill({ Name: 'Newer' }).press('Save');
    expect(record).toEqual({ ...createRecord(), name: 'Newer' });
  });

  test('takes what the user enters', async () => {
    const { record, page } = await openRecord();
    await page.fill({ Quantity: '5', 'Is active': true, City: 'Bonn', Floor: '2' }).press('Save');
    expect(record).toEqual({ ...createRecord(), quantity: 5, isActive: true, address: { city: 'Bonn', floor: 2 } });
  });

  test('stays in its row when the schema sorts the rows', async () => {
    const { record, page } = await openRecord();
    await page.fill({ 'ID, row 1': '3' }).press('Save');
    expect(Object.fromEntries(record.lines.map(({ id, count }) => [id, count]))).toEqual({ 2: 1, 3: null });
  });
});

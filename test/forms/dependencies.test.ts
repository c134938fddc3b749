import { ComputedField, Form, formFor, IntegerField, TextField } from 'albatross-ts/forms';
import { type } from 'arktype';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { messages, pageWith } from './pages.js';

const LIVE = { template: '<al-form live><alx-form name="form" live></al-form>' };
const getTexts = (page, selector) => page.find(selector).map(({ text }) => text);

describe('visible', () => {
  const fields = { carrier: { visible: (values) => values.isShipped } };

  test.each([
    ['a required key', z.object({ isShipped: z.boolean(), carrier: z.string().min(3) })],
    ['an optional key', z.object({ isShipped: z.boolean(), carrier: z.string().min(3).optional() })],
    ['a key with a default', z.object({ isShipped: z.boolean(), carrier: z.string().min(3).default('Post') })],
    ['ArkType', type({ isShipped: 'boolean', carrier: 'string >= 3' })],
  ])('a hidden field is not validated or saved, and keeps its text: %s', async (_, schema) => {
    const { open, saved } = pageWith(() => formFor(schema, { fields }), LIVE);
    let page = await open();
    expect(page.find('#form-carrier')).toEqual([]);
    page = await page.change({ 'Is shipped': true });
    page = await page.fill({ Carrier: 'x' }).press('Save');
    expect(messages(page)).toEqual(['Carrier: Use at least 3 characters.']);
    page = await page.change({ 'Is shipped': false });
    expect(messages(page)).toEqual([]);
    page = await page.press('Save');
    expect(saved).toStrictEqual([{ isShipped: false }]);
    expect((await page.change({ 'Is shipped': true })).values('Carrier')).toEqual(['x']);
  });

  test('hides objects, tables and cells, and a hidden field is undefined to other conditions', async () => {
    const line = z.object({ isTaxed: z.boolean(), tax: z.int().min(5) });
    const schema = z.object({
      note: z.email(),
      isOn: z.boolean(),
      address: z.object({ town: z.string().min(1), since: z.iso.date() }),
      extras: z.array(line).min(1),
      lines: z.array(line),
    });
    const visible = (values) => values.isOn;
    const options = {
      fields: {
        note: { visible: (values) => values.address.town },
        address: { visible },
        extras: { visible },
        lines: { totals: ['tax'] },
        'lines.tax': { visible: (row, form) => row.isTaxed || form.isOn },
      },
    };
    const lines = [
      { isTaxed: false, tax: 7 },
      { isTaxed: true, tax: 9 },
    ];
    const { open, saved } = pageWith(() => formFor(schema, options).load({ address: { town: 'Oslo' }, lines }));
    const page = await (await open()).press('Save');
    expect(saved).toStrictEqual([{ isOn: false, lines: [{ isTaxed: false }, lines[1]] }]);
    expect([getTexts(page, 'legend'), getTexts(page, '.totals .number-right')]).toEqual([['Lines'], ['9']]);
    expect(page.find('.rows tbody td')).toHaveLength(page.find('.rows thead tr > *').length * 2);
    expect(messages(await page.fill({ 'Is on': true }).press('Save'))).toContain('Note: This is required.');
  });

  test('merge leaves the attribute of a hidden field alone', async () => {
    const model = { count: 0, reason: 'old' };
    const reason = new TextField('Reason', 'reason', { required: true, visible: ({ count }) => count > 0 });
    const form = new Form('', [new IntegerField('Count', 'count'), reason]).load(model);
    reason.setValue('');
    expect([await form.submit(model), model.reason]).toEqual([true, 'old']);
    form.getField('count').setValue(1);
    expect(await form.submit(model)).toBe(false);
  });

  test.each([
    z.object({ isShipped: z.boolean(), carrier: z.string().regex(/^Z-\d$/) }),
    z.object({ isShipped: z.boolean(), carrier: z.string().min(1) }).transform(({ carrier }) => ({ name: carrier })),
  ])('names the fix if the schema cannot do without a hidden key (%#)', async (schema) => {
    await expect(formFor(schema, { fields }).validated()).rejects.toThrow(/"carrier".*optional/);
  });
});

describe('computed', () => {
  const order = z.object({
    discount: z.int().default(0),
    lines: z.array(z.object({ note: z.string(), quantity: z.int(), price: z.number() })),
  });
  const createOrder = (total = {}) =>
    formFor(order, {
      fields: { lines: { totals: ['total'] }, 'lines.price': { decimals: 2 }, 'lines.total': total },
      computed: {
        'lines.total': ({ quantity, price }, { discount }) => (quantity ?? 0) * (price ?? 0) * (1 - discount / 100),
        itemCount: ({ lines }) => lines.reduce((sum, { quantity }) => sum + (quantity ?? 0), 0),
      },
    });
  const lines = [
    { note: '', quantity: 3, price: 74.1 },
    { note: '', quantity: 1, price: 0.2 },
  ];

  test('is shown and totalled without rounding error, follows edits, and is not in the output', async () => {
    const { open, saved } = pageWith(() => createOrder().load({ lines }), LIVE);
    const getTotals = (page) => getTexts(page, 'td[data-label=Total]');
    let page = await open();
    expect([getTotals(page), getTexts(page, '.field').at(-1)]).toEqual([['222.30', '0.20', '222.50'], '4']);
    page = await page.change({ 'Quantity, row 1': 'x' });
    expect(getTotals(page)).toEqual(['0.00', '0.20', '0.20']);
    await (await page.change({ 'Quantity, row 1': '3' })).press('Save');
    expect(saved).toStrictEqual([{ discount: 0, lines }]);
  });

  test('marks only the controls that others depend on', async () => {
    const page = await pageWith(() => createOrder().load({ lines: lines.slice(1) })).open();
    const ids = page.find('[live-auto]').map(({ attributes }) => attributes.id);
    expect(ids).toEqual(['form-discount', 'form-lines_1_quantity', 'form-lines_1_price']);
  });

  test('a total equals the sum of the rounded rows in integer arithmetic', async () => {
    const row = fc.tuple(fc.integer({ min: 0, max: 9999 }), fc.integer({ min: 0, max: 999_999 }));
    const property = fc.property(fc.array(row, { minLength: 1 }), fc.constantFrom(0, 10, 25, 50), (rows, discount) => {
      const items = rows.map(([quantity, cents]) => ({ quantity, price: cents / 100 }));
      const form = createOrder({ decimals: 2 }).load({ discount, lines: items });
      const cents = rows.reduce(
        (sum, [count, price]) => sum + Math.floor((count * price * (100 - discount) + 50) / 100),
        0,
      );
      expect(form.getField('lines').total('total')).toBe(cents / 100);
    });
    await fc.assert(property, { seed: 29, numRuns: 100 });
  });

  test('is current for a row that the program appends, and is not merged', async () => {
    const form = createOrder();
    const row = form.getField('lines').append({ note: '', quantity: 2, price: 1.1 });
    row.getField('quantity').setValue(3);
    const model = {};
    expect([row.getValue('total'), await form.submit(model)]).toEqual([3.3, true]);
    expect(model).toEqual({ discount: 0, lines: [{ note: '', quantity: 3, price: 1.1 }] });
  });

  test('rejects a path of the schema, an unknown table and an asynchronous function', () => {
    expect(() => formFor(order, { computed: { discount: () => 1 } })).toThrow('key of the schema');
    expect(() => formFor(order, { computed: { 'line.total': () => 1 } })).toThrow('"line.total"');
    const form = new Form('', [new ComputedField('A', 'a', { compute: async () => 1 })]);
    expect(() => form.getValue('a')).toThrow('synchronous');
  });
});

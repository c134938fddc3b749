import { readFileSync } from 'node:fs';
import { DatabaseSync } from 'node:sqlite';
import { decodeState } from 'albatross-ts';
import { defineForm, Form, formFor, IntegerField, LookupField, TableForm, TextField } from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { chooseVersion, createEditor, getErrors, getVersions, orderSchema } from './concurrent-support.js';
import { stored } from './support.js';

const part = z.object({ name: z.string().min(1), stock: z.int() });
const createOrder = (hasIds = true) => ({
  ...(hasIds && { id: 1 }),
  title: 'Order',
  lines: [
    { ...(hasIds && { id: 1 }), item: 'Bolt', quantity: 1, note: 'zinc' },
    { ...(hasIds && { id: 2 }), item: 'Nut', quantity: 2, note: 'brass' },
  ],
});
const getLines = ({ lines }) => lines.map(({ item, quantity, note }) => `${item} ${quantity} ${note}`);

describe.each([
  ['submit to the object', 'object', true],
  ['submit to the object, without ids', 'object', false],
  ['submit to a fresh copy', 'copy', true],
  ['submit to a fresh copy, without ids', 'copy', false],
  ['saveChanges', 'changes', true],
  ['saveChanges, without ids', 'changes', false],
])('%s', (_, method, hasIds) => {
  const openPart = () => createEditor(part, { ...(hasIds && { id: 7 }), name: 'Bolt', stock: 10 }, method);
  const openOrder = () => createEditor(orderSchema, createOrder(hasIds), method);

  test('keeps edits of different fields, shows them, and does not revert them at the next save', async () => {
    const { store, first, second } = await openPart();
    await first.fill({ Stock: 3 }).press('Save');
    const page = await second.fill({ Name: 'Screw' }).press('Save');
    expect([getErrors(page), page.values('Stock')]).toEqual([[], ['3']]);
    expect(store.record).toMatchObject({ name: 'Screw', stock: 3 });
    expect(getErrors(await page.fill({ Name: 'Rivet' }).press('Save'))).toEqual([]);
    await second.fill({ Name: 'Rivet' }).press('Save');
    expect(store.record).toMatchObject({ name: 'Rivet', stock: 3 });
  });

  test.each([
    ['mine', 4],
    ['theirs', 3],
  ])('shows both versions of a field, and saves the choice "%s"', async (choice, stock) => {
    const { store, first, second } = await openPart();
    await first.fill({ Stock: 3 }).press('Save');
    const page = await second.fill({ Name: 'Screw', Stock: 4 }).press('Save');
    expect(getVersions(page)).toEqual(['Keep mine: 4', 'Use theirs: 3']);
    expect(getErrors(page)).toEqual([expect.stringMatching(/^Stock: This was changed elsewhere/)]);
    expect(store.record).toMatchObject({ name: 'Bolt', stock: 3 });
    const saved = await chooseVersion(page, choice).press('Save');
    expect([getVersions(saved), saved.values('Stock')]).toEqual([[], [String(stock)]]);
    expect(store.record).toMatchObject({ name: 'Screw', stock });
  });

  test('asks again after a third change, also when the older page is submitted again', async () => {
    const { store, first, second } = await openPart();
    const other = await first.fill({ Stock: 3 }).press('Save');
    const page = await second.fill({ Stock: 4 }).press('Save');
    await other.fill({ Stock: 5 }).press('Save');
    expect(getVersions(await page.press('Save'))).toEqual(['Keep mine: 4', 'Use theirs: 5']);
    expect(getVersions(await page.fill({ Stock: 6 }).press('Save'))).toEqual(['Keep mine: 6', 'Use theirs: 5']);
    expect(store.record.stock).toBe(5);
  });

  test('does not ask when both made the same edit', async () => {
    const { first, second } = await openPart();
    await first.fill({ Stock: 3 }).press('Save');
    expect(getErrors(await second.fill({ Stock: 3 }).press('Save'))).toEqual([]);
  });

  test('merges edits of one row, an added row and a removed one', async () => {
    const { store, first, second } = await openOrder();
    const edited = await (await first.press('Remove row 2')).press('Add a row');
    await edited.fill({ 'Quantity, row 1': 5, 'Item, row 2': 'Pin', 'Quantity, row 2': 9 }).press('Save');
    const page = await second.fill({ 'Note, row 1': 'steel' }).press('Save');
    expect([getErrors(page), page.values('Item, row 2')]).toEqual([[], ['Pin']]);
    await page.press('Save');
    expect(getLines(store.record)).toEqual(['Bolt 5 steel', 'Pin 9 ']);
  });

  test.each([
    ['mine', ['Bolt 1 zinc', 'Nut 8 brass']],
    ['theirs', ['Bolt 1 zinc']],
  ])('asks about an edited row that the other user removed: %s', async (choice, expected) => {
    const { store, first, second } = await openOrder();
    await (await first.press('Remove row 2')).press('Save');
    const page = await second.fill({ 'Quantity, row 2': 8 }).press('Save');
    expect(getVersions(page)).toEqual(['Keep mine: Nut, 8, brass', 'Use theirs: (row removed)']);
    await (await chooseVersion(page, choice).press('Save')).press('Save');
    expect(getLines(store.record)).toEqual(expected);
  });

  test.each([
    ['mine', ['Bolt 1 zinc']],
    ['theirs', ['Bolt 1 zinc', 'Nut 8 brass']],
  ])('asks about a removed row that the other user edited: %s', async (choice, expected) => {
    const { store, first, second } = await openOrder();
    await first.fill({ 'Quantity, row 2': 8 }).press('Save');
    const page = await (await second.press('Remove row 2')).press('Save');
    expect(getVersions(page)).toEqual(['Keep mine: (row removed)', 'Use theirs: Nut, 8, brass']);
    expect(store.record.lines).toHaveLength(2);
    await chooseVersion(page, choice).press('Save');
    expect(getLines(store.record)).toEqual(expected);
  });

  test('rejects two valid edits that make an invalid record', async () => {
    const range = z.object({ from: z.int(), to: z.int() }).refine(({ from, to }) => from < to, 'Not a range.');
    const { store, first, second } = await createEditor(range, { ...(hasIds && { id: 1 }), from: 1, to: 9 }, method);
    await first.fill({ From: 6 }).press('Save');
    const page = await second.fill({ To: 4 }).press('Save');
    expect([getErrors(page), page.values('From'), store.record.to]).toEqual([['Not a range.'], ['6'], 9]);
  });
});

describe('a conflict', () => {
  test('shows labels and escapes text, and never shows a password', async () => {
    const schema = z.object({ name: z.string(), password: z.string(), customer: z.int(), isOpen: z.boolean() });
    const customer = new LookupField('Customer', null, {
      search: async (text) => [[Number(text), text]],
      textOf: async (id) => `Customer ${id}`,
    });
    const record = { id: 1, name: 'a', password: 'hash1', customer: 1, isOpen: true };
    const { store, second } = await createEditor(schema, record, 'copy', { fields: { customer } });
    Object.assign(store.record, { name: '<b>$&</b>', password: 'hash2', customer: 2 });
    const page = await second.fill({ Name: '', Password: 'secret', Customer: '3' }).press('Save');
    expect(getVersions(page).map((text) => text.split(': ')[1])).toEqual([
      ...['(empty)', '<b>$&</b>', '••••••••', '••••••••', '3', 'Customer 2'],
    ]);
    expect(page.html).not.toMatch(/hash2|secret/);
  });

  test.each([
    ['first', { Kind: 'person', Born: 1990 }, { Vat: 'B' }],
    ['second', { Vat: 'B' }, { Kind: 'person', Born: 1990 }],
  ])('arises when the %s user replaces the variant that the other edited', async (_, ...edits) => {
    const schema = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('company'), vat: z.string() }),
      z.object({ kind: z.literal('person'), born: z.int() }),
    ]);
    const { store, first, second } = await createEditor(schema, { id: 1, kind: 'company', vat: 'A' }, 'copy');
    const save = async (page, { Kind, ...rest }) =>
      (Kind ? await page.fill({ Kind }).press('Update the fields: Kind') : page).fill(rest).press('Save');
    await save(first, edits[0]);
    const saved = structuredClone(store.record);
    const page = await save(second, edits[1]);
    expect([getErrors(page), store.record]).toEqual([[expect.stringMatching(/^Kind: /)], saved]);
    const isCompanyMine = 'Vat' in edits[1];
    await chooseVersion(page, isCompanyMine ? 'mine' : 'theirs').press('Save');
    expect(store.record).toEqual({ id: 1, kind: 'company', vat: 'B' });
  });

  test('does not arise from loading euros and merging into cents', async () => {
    const record = { id: 1, price: 500 };
    const form = formFor(z.object({ price: z.number().transform((euros) => euros * 100) })).load({ id: 1, price: 5 });
    form.getField('price').setValue(6);
    expect([await form.submit(record), record.price]).toEqual([true, 600]);
  });

  test("does not arise from the database's representation of the user's own save", async () => {
    const form = formFor(z.object({ price: z.number(), isOpen: z.boolean() })).load({
      id: 1,
      price: '1.00',
      isOpen: 0,
    });
    form.getField('price').setValue(2.5);
    form.getField('isOpen').setValue(true);
    await form.submit({ id: 1, price: '1.00', isOpen: 0 });
    form.getField('price').setValue(3);
    const row = { id: 1, price: '2.50', isOpen: 1 };
    expect([await form.submit(row), row]).toEqual([true, { id: 1, price: 3, isOpen: 1 }]);
  });
});

describe('copying', () => {
  const createForm = (options) =>
    new Form('', [new TextField('Name', 'name', { required: true }), new IntegerField('Stock', 'stock')], options);
  const source = { name: 'Bolt', stock: 10 };

  test.each([
    ['another id', { id: 1 }, { id: 2, name: 'Bolt', stock: 3 }],
    ['no id', { id: 1 }, { name: 'Nut', stock: 3 }],
    ['an empty object', {}, {}],
    ['a blank record', {}, { name: '', stock: 0 }],
    ['a new record with defaults', {}, { name: '', stock: 1 }],
  ])('writes every field in a later request to a target with %s', async (_, key, target) => {
    const form = stored(createForm().load({ ...key, ...source }));
    expect([await form.submit(target), target]).toMatchObject([true, source]);
  });

  test('writes every field to any other object in the same request, or with keepNewer: false', async () => {
    const targets = [1, 2].map(() => ({ name: 'Bolt', stock: 3 }));
    await createForm().load(source).submit(targets[0]);
    await stored(createForm({ keepNewer: false }).load(source)).submit(targets[1]);
    expect(targets).toEqual([source, source]);
  });

  test('asks when a target without an id has nothing in common with what was loaded', async () => {
    const [form, target] = [stored(createForm().load(source)), { name: 'Nut', stock: 3 }];
    expect([await form.submit(target), form.errors.length, target.name]).toEqual([false, 2, 'Nut']);
  });

  test('does not apply to a fresh list with the same row ids', async () => {
    const form = new TableForm('', [new TextField('Name', 'name')]).load([{ id: 1, name: 'Bolt' }]);
    const list = [{ id: 1, name: 'Nut' }];
    expect([await form.submit(list), list[0].name]).toEqual([true, 'Nut']);
  });
});

describe('files', () => {
  const schema = z.object({ title: z.string(), files: z.array(z.file()) });
  const createFile = (name, content = name) => new File([content], name);
  const getNames = ({ files }) => files.map(({ name }) => name);

  test('that one user added stay when another removes or adds others', async () => {
    const { store, first, open } = await createEditor(schema, { id: 1, title: '', files: [] }, 'session');
    const page = await first.fill({ Files: createFile('a.txt') }).press('Save');
    const second = await open();
    await page.fill({ Files: createFile('b.txt') }).press('Save');
    await (await second.press('Remove a.txt')).fill({ Files: createFile('c.txt') }).press('Save');
    expect(getNames(store.record)).toEqual(['b.txt', 'c.txt']);
  });

  test.each([
    ['mine', 'second'],
    ['theirs', 'first'],
  ])('of one name conflict: %s', async (choice, content) => {
    const { store, first, second } = await createEditor(schema, { id: 1, title: '', files: [] }, 'session');
    await first.fill({ Files: [createFile('a.txt', 'first'), createFile('b.txt')] }).press('Save');
    const page = await second.fill({ Files: createFile('a.txt', 'second') }).press('Save');
    expect(getVersions(page)).toHaveLength(2);
    await chooseVersion(page, choice).press('Save');
    expect(getNames(store.record).sort()).toEqual(['a.txt', 'b.txt']);
    expect(store.record.files.find(({ name }) => name === 'a.txt').size).toBe(content.length);
  });

  test("that the action replaces with a path conflict with another user's, but not with the user's own", async () => {
    const save = async (form, { record }) => {
      if ((await form.submit(record)) && record.photo instanceof File) record.photo = `/photos/${record.photo.name}`;
    };
    const { store, first, second } = await createEditor(z.object({ photo: z.file() }), { id: 1 }, save);
    await (await first.fill({ Photo: createFile('a.png') }).press('Save'))
      .fill({ Photo: createFile('b.png') })
      .press('Save');
    expect(store.record.photo).toBe('/photos/b.png');
    const page = await second.fill({ Photo: createFile('c.png') }).press('Save');
    expect(getVersions(page)).toEqual(['Keep mine: c.png', 'Use theirs: /photos/b.png']);
  });
});

describe('saveChanges', () => {
  test('reports the changed columns and rows', async () => {
    const current = createOrder();
    const form = formFor(orderSchema).load(current);
    const table = form.getField('lines');
    const results = [];
    const save = () =>
      form.saveChanges(
        () => current,
        (changes) => results.push(changes) < 0,
      );
    await save();
    table.rows[0].getField('quantity').setValue(4);
    table.remove(table.rows[1]);
    table.append({ item: 'Pin', quantity: 1, note: '' });
    current.title = 'Theirs';
    expect(await save()).toBe(false);
    expect(results[0]).toMatchObject({ columns: [], rows: { lines: { added: [], updated: [], removed: [] } } });
    expect(results[1]).toMatchObject({
      value: { title: 'Theirs' },
      columns: ['lines'],
      rows: {
        lines: {
          added: [{ item: 'Pin' }],
          updated: [{ current: { id: 1, quantity: 1 }, value: { id: 1, quantity: 4 }, columns: ['quantity'] }],
          removed: [current.lines[1]],
        },
      },
    });
    expect(current).toEqual({ ...createOrder(), title: 'Theirs' });
  });

  function createDatabase() {
    const db = new DatabaseSync(':memory:');
    db.exec("CREATE TABLE parts (name TEXT, stock INT CHECK (stock >= 0)); INSERT INTO parts VALUES ('Bolt', 10)");
    const read = async () => db.prepare('SELECT * FROM parts').get();
    const update = db.prepare('UPDATE parts SET name = ?, stock = ? WHERE name = ? AND stock = ?');
    const write = ({ value, current }) => update.run(value.name, value.stock, current.name, current.stock).changes > 0;
    return { db, read, write };
  }

  test('merges again when the row changes between the read and the write', async () => {
    const { read, write } = createDatabase();
    const forms = [formFor(part).load(await read()), formFor(part).load(await read())];
    forms[0].getField('name').setValue('Screw');
    forms[1].getField('stock').setValue(3);
    const writes = [];
    const record = (changes) => writes[writes.push(write(changes)) - 1];
    expect(await Promise.all(forms.map((form) => form.saveChanges(read, record)))).toEqual([true, true]);
    expect([writes, await read()]).toEqual([[true, false, true], { name: 'Screw', stock: 3 }]);
  });

  test('keeps the edits when the write throws, and reports a deleted record', async () => {
    const { db, read, write } = createDatabase();
    const form = formFor(part).load(await read());
    form.getField('name').setValue('Screw');
    form.getField('stock').setValue(-1);
    await expect(form.saveChanges(read, write)).rejects.toThrow(/CHECK/);
    form.getField('stock').setValue(1);
    expect([await form.saveChanges(read, write), await read()]).toEqual([true, { name: 'Screw', stock: 1 }]);
    db.exec('DELETE FROM parts');
    expect([await form.saveChanges(read, write), form.errors[0].message]).toEqual([
      false,
      expect.stringMatching(/was deleted/),
    ]);
  });

  test('throws if the record never stays the same', async () => {
    let stock = 0;
    const save = formFor(part)
      .load({ name: 'Bolt', stock })
      .saveChanges(
        () => ({ name: 'Bolt', stock: ++stock }),
        () => true,
      );
    await expect(save).rejects.toThrow(/different at each of 20 reads/);
  });
});

test('a form that was stored with conflicts opens with them', async () => {
  defineForm('concurrent-order', () => formFor(orderSchema));
  const form = decodeState(readFileSync('test/fixtures/forms/conflicts-1.txt', 'utf8').trim());
  const record = { ...createOrder(), title: 'Theirs' };
  for (const line of record.lines) line.quantity = 8;
  expect(() => form.merge(record)).toThrow(/changed elsewhere/);
  expect(form.errors.map(({ attr, row }) => attr ?? row)).toEqual(['title', 1, 2]);
  expect(form.getValue('title')).toBe('Mine');
});

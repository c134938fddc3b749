import { readFileSync } from 'node:fs';
import { decodeState } from 'albatross-ts';
import { defineForm, FloatField, Form, formFor, PasswordField, TableForm } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { createRoutedApp } from '../app/routed/support.js';

const password = z.string().transform((text) => `hash(${text})`);
const cents = z.number().transform((euros) => euros * 100);
const account = z.object({ name: z.string(), password, price: cents });
const createAccountForm = defineForm('account', () => formFor(account));

/** Opens a page whose Save button runs `save(form)`. */
function openForm(createForm, save) {
  const app = createRoutedApp({ 'form.html': '<al-form><alx-form name="form"></al-form>' });
  app.page('/', {
    template: 'form.html',
    state: () => ({ form: createForm() }),
    actions: { save: async (ctx) => void (await save(ctx.state.form)) },
  });
  return new TestClient(app).open('/');
}

test.each([
  ['submit', (form, record) => form.submit(record)],
  ['submit, then load', async (form, record) => (await form.submit(record)) && form.load(record)],
  ['validated, then load', async (form, record) => form.load(Object.assign(record, await form.validated()))],
])('repeated saves transform the input once, with %s', async (_, save) => {
  const record = {};
  let page = await openForm(createAccountForm, (form) => save(form, record));
  page = await page.fill({ Name: 'Ann', Password: 'x', Price: 5 }).press('Save');
  page = await (await page.press('Save')).fill({ Name: 'Bo' }).press('Save');
  expect([record, page.values('Price')]).toEqual([{ name: 'Bo', password: 'hash(x)', price: 500 }, ['5']]);
  await (await page.fill({ Password: 'y', Price: 500 }).press('Save')).press('Save');
  expect(record).toEqual({ name: 'Bo', password: 'hash(y)', price: 50_000 });
});

test('any sequence of edits, saves and loads stores each row as its last input, transformed once', async () => {
  const step = fc.oneof(
    fc.constantFrom('submit', 'load', 'merge'),
    fc.tuple(fc.nat(2), fc.constantFrom(1, 100, 10_000)),
  );
  const property = fc.property(fc.array(step, { maxLength: 12 }), async (steps) => {
    const inputs = [1, 100, 3];
    const record = { lines: inputs.map((price, id) => ({ id, price })) };
    const form = formFor(z.object({ lines: z.array(z.object({ price: cents })) })).load(record);
    for (const action of ['submit', ...steps]) {
      if (action === 'load') form.load(record);
      else if (action === 'merge') form.merge(record);
      else {
        if (action !== 'submit') {
          inputs[action[0]] = action[1];
          form.getField(`lines[${action[0]}].price`).setValue(action[1]);
        }
        await form.submit(record);
      }
      expect(record.lines.map(({ price }) => price)).toEqual(inputs.map((euros) => euros * 100));
    }
  });
  await fc.assert(property, { seed: 26, numRuns: 100 });
});

test('the schemas of a field and of a row are not given their output, also after setItems', async () => {
  const rows = [{ price: 5, tax: 1 }];
  const columns = [
    new FloatField('Price', 'price', { schema: z.number().max(10).pipe(cents) }),
    new FloatField('Tax', 'tax'),
  ];
  const form = new TableForm('', columns, { rowSchema: z.object({ tax: cents }) }).load(rows);
  await form.submit();
  form.table.setItems(rows);
  expect([await form.submit(), await form.submit(), rows]).toEqual([true, true, [{ price: 500, tax: 100 }]]);
});

test.each([[{}], [{ password: false }]])(
  'a loaded password hash is not hashed again, with fields %j',
  async (fields) => {
    const record = { name: 'Ann', password: 'hash(x)' };
    const form = formFor(z.object({ name: z.string(), password }), { fields }).load(record);
    expect(await form.validated()).toEqual({ name: 'Ann', password: 'hash(x)' });
    expect([await form.submit(record), await form.submit(record), record.password]).toEqual([true, true, 'hash(x)']);
  },
);

test("a loaded password hash is not given to the field's schema", async () => {
  const record = { secret: 'hash(x)' };
  const form = new Form('', [new PasswordField('Secret', 'secret', { schema: z.string().max(3).pipe(password) })]);
  expect([await form.load(record).submit(record), record]).toEqual([true, { secret: 'hash(x)' }]);
});

test("keepNewer does not transform another user's value, nor report the form's own save as a conflict", async () => {
  const record = {};
  const createForm = () => formFor(z.object({ price: cents }), { keepNewer: true });
  let page = await openForm(createForm, (form) => form.submit(record));
  page = await (await page.fill({ Price: 5 }).press('Save')).fill({ Price: 6 }).press('Save');
  expect(record).toEqual({ price: 600 });
  record.price = 700;
  await (await page.press('Save')).press('Save');
  expect(record).toEqual({ price: 700 });
});

test.each([1, 2])('a form that was stored after a save, in format %i, saves the same values again', async (version) => {
  const form = decodeState(readFileSync(`test/fixtures/forms/account-${version}.txt`, 'utf8'));
  const record = {};
  expect([await form.submit(record), await form.submit(record)]).toEqual([true, true]);
  expect(record).toEqual({ name: 'Ann', password: 'hash(x)', price: 500 });
  form.getField('price').setValue(6);
  expect(await form.validated()).toMatchObject({ price: 600 });
});

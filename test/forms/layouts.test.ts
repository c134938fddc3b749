import { compile } from 'albatross-ts';
import { FieldTag, Form, formFor, IteratorTable, SelectField, TextField } from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { focused, messages, pageWith } from './pages.js';
import { draw, edit, Page } from './support.js';

const order = z.object({
  code: z.string().default('kept'),
  owner: z.object({ town: z.string().min(1).describe('Where you live') }),
  lines: z.array(z.object({ text: z.string().min(1) })).min(1),
});

test('a layout of your own draws fields, tables and the summary', async () => {
  const template = `<al-form><alx-errors form="form"><p><alx-field form="form" name="owner.town">
    <alx-field form="form" name="lines"><button name="save">Send</button></al-form>`;
  const { open, saved } = pageWith(() => formFor(order, { buttons: [] }), { template });
  let page = await (await open()).press('Send');
  expect(page.find('.error-summary a').map(({ attributes }) => attributes.href)).toEqual([
    '#form-owner_town',
    '#form-lines_1_text',
  ]);
  expect(page.find('.alx-field')[0].text).toMatch(/^Town ?Where you live ?This is required\.$/);
  expect(focused(page)).toEqual(['error-summary']);
  // Enter presses the first button, which must not be Remove.
  expect(page.find('[type=submit]')[0].attributes).not.toHaveProperty('name');
  page = await page.fill({ Town: 'Ayr', 'Text, row 1': 'Fuel' }).press('Send');
  expect([messages(page), saved]).toEqual([[], [{ code: 'kept', owner: { town: 'Ayr' }, lines: [{ text: 'Fuel' }] }]]);
});

test('cells can be drawn one by one, and a wrong name is an error', () => {
  const form = formFor(order).load({ lines: [{ text: 'a' }, { text: 'b' }] });
  const render = (source) => compile(source, { tags: [FieldTag] }).render({ form });
  const page = new Page(
    render(`<alx-field form="form" nameexpr="'lines[%d].text' % 1" nolabel><alx-field form="form" name="owner">`),
  );
  expect([page.values, page.texts('label, legend')]).toEqual([
    { lines_3_text: 'b', owner_town: '' },
    ['Owner', 'Town'],
  ]);
  expect(() => render('<alx-field form="form" name="owner.twon">')).toThrow(/:1:1.*"owner\.town"/s);
  expect(() => render('<alx-field form="form" name="lines[2].text">')).toThrow('2 rows');
});

describe('a dotted attribute', () => {
  test('is a path, for the model and for validators', async () => {
    const schema = z.object({ address: z.object({ city: z.string().trim().min(2) }) });
    const form = new Form('', [new TextField('City', 'address.city')], { schema }).load({});
    const model = {};
    expect([await form.submit(model), form.errors[0].attr]).toEqual([false, 'address.city']);
    form.getField('address.city').setValue(' Ayr ');
    expect([await form.submit(model), model]).toEqual([true, { address: { city: 'Ayr' } }]);
  });

  test('is a key where the model has one that is spelt so', async () => {
    const model = { 'a.b': ' x ' };
    const schema = z.object({ 'a.b': z.string().trim() });
    await new Form('', [new TextField('A', 'a.b')], { schema }).load(model).submit(model);
    expect(model).toEqual({ 'a.b': 'x' });
  });
});

test('getField finds tables and cells, and setChoices a column', () => {
  const table = (attr) => new IteratorTable(attr, null, [new SelectField('Kind', 'kind', ['a'])], [], { label: attr });
  const form = new Form('', [table('lines'), table('extras')]).load({
    lines: [{ id: 1, kind: 'a' }],
    extras: [{ kind: 'a' }],
  });
  form.setChoices('lines.kind', ['a', 'b']);
  form.getField('lines').append({ kind: 'a' });
  form.getField('lines[1].kind').setValue('b');
  form.addError('No.', 'lines.0.kind');
  form.addError('Too many.', 'lines');
  expect(form.getValue('lines')).toEqual([{ id: 1, kind: 'a' }, { kind: 'b' }]);
  const page = new Page(draw(form));
  expect([page.errors, page.texts('option').join('')]).toEqual([['lines: Too many.', 'Kind, row 1: No.'], 'ababa']);
});

test('any table can have Add and Remove, in any application', async () => {
  const model = { lines: [{ text: 'a' }] };
  const make = () =>
    new Form('', [
      new IteratorTable('lines', null, [new TextField('Text', 'text')], [], {
        newItem: { text: 'new' },
        removable: true,
      }),
    ]);
  const first = await edit(make, model);
  const page = await (await first.press('', { lines__add: '2' })).press('', { lines__add: '2', lines__remove: '1' });
  await page.press('save');
  expect(model).toEqual({ lines: [{ text: 'new' }] });
});

describe('the language', () => {
  const required = async (options, app) => {
    const { open } = pageWith(() => formFor(z.object({ a: z.number() }), options), app);
    return (await (await open()).press('save')).find('.field-error')[0].text;
  };

  test.each([
    [{}, {}, 'This is required.'],
    [{ locale: 'de' }, {}, 'This is required.'],
    [{}, { language: 'fr-CA' }, 'Ce champ est obligatoire.'],
    [{ language: 'es' }, { language: 'fr' }, 'Este campo es obligatorio.'],
    [{ language: 'en' }, { language: 'fr' }, 'This is required.'],
    [{ language: 'pt_BR' }, {}, 'Este campo é obrigatório.'],
    [{}, { language: 'ja', locale: 'no such locale' }, 'この項目は必須です。'],
    [{}, { language: 'constructor' }, 'This is required.'],
    [{ messages: { required: 'Bitte.' } }, { language: 'de' }, 'Bitte.'],
  ])('of a form with %j in an application with %j', async (options, app, text) => {
    expect(await required(options, app)).toBe(text);
  });

  test('can change between a drawing and its submission, which is read as it was drawn', async () => {
    let locale = 'de';
    const { open, saved } = pageWith(() => formFor(z.object({ a: z.number() })), { locale: () => locale });
    const page = await open();
    locale = 'en';
    const answer = await page.fill({ A: '1.250' }).press('Save');
    expect([saved, answer.values('A')]).toEqual([[{ a: 1250 }], ['1250']]);
  });
});

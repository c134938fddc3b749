import { compile, markup, registerClass } from 'albatross-ts';
import { CalendarDate } from 'albatross-ts/calendar';
import {
  Button,
  Buttons,
  Checkbox,
  Col,
  CSSStyles,
  DateField,
  DefaultCSSStyles,
  defineForm,
  Fieldset,
  FieldsetForm,
  FieldValidationError,
  FileField,
  FloatField,
  Form,
  FormTag,
  FormValidationError,
  HeaderCol,
  IntegerField,
  IteratorTable,
  Label,
  MultipleChoiceField,
  PasswordField,
  RadioField,
  Row,
  SelectField,
  StaticField,
  Table,
  TextArea,
  TextField,
} from 'albatross-ts/forms';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { draw, edit, Page } from './support.js';

let count = 0;
const createFieldForm = (fields, options) =>
  defineForm(`fields ${count++}`, () => new FieldsetForm('Title', fields(), options));

describe('markup', () => {
  const guest = () =>
    new FieldsetForm('Guest', [new Fieldset([new TextField('Name', 'name', { required: true, hint: 'In full' })])], {
      buttons: new Buttons([new Button('Save', 'save')]),
    }).load({ name: '' });

  test('a refused field is tied to its label, hint, message and the summary', async () => {
    const form = guest();
    await expect(form.validate()).rejects.toMatchObject({
      name: 'FormValidationError',
      issues: [{ label: 'Name', attr: 'name', message: 'This is required.' }],
    });
    expect(draw(form)).toBe(`<fieldset class="alx-form">
<legend>Guest</legend>
<div class="error-summary" role="alert" tabindex="-1" autofocus><p>There is a problem</p><ul>
<li><a href="#form-name">Name: This is required.</a></li>
</ul></div>
<table class="fields" role="presentation">
<tr><td class="label required"><label for="form-name">Name</label></td><td class="field"><input type="text" name="form.inputs.name" id="form-name" aria-required="true" aria-invalid="true" aria-describedby="form-name-hint form-name-error" value="" /><span class="hint" id="form-name-hint">In full</span><span class="field-error" id="form-name-error">This is required.</span></td></tr>
</table>
<div class="buttons"><input type="submit" name="save" value="Save" /></div>
</fieldset>`);
    expect(draw(form, '')).not.toMatch(/error|invalid/);
    form.clear();
    expect(form.errors).toEqual([]);
  });

  test('a report shows texts, and no password', () => {
    const form = new Form(
      'Report',
      [
        new SelectField('Kind', 'kind', [[1, 'One']]),
        new PasswordField('Password', 'password'),
        new Checkbox('Open', 'open'),
        new MultipleChoiceField('Tags', 'tags', ['a', 'b', 'c']),
        new DateField('Day', 'day'),
        new FloatField('Sum', 'sum', { decimals: 2, grouping: true }),
      ],
      { buttons: [new Button('Save', 'save')] },
    );
    const page = new Page(
      draw(
        form.load({ kind: 1, password: 'hunter2', open: 1, tags: ['a', 'c'], day: '2026-04-03', sum: 1234.5 }),
        'static',
      ),
    );
    expect(page.texts('td')).toEqual(['One', '••••••••', 'Yes', 'a, c', 'Apr 3, 2026', '1,234.50']);
    expect(page.all('input')).toEqual([]);
  });

  test('text stays text, wherever it is written', async () => {
    const odd = '"><i>&amp;</textarea>';
    const fields = [TextField, TextArea, StaticField].map(
      (Field) => new Field(odd, 'text', { hint: odd, htmlAttrs: { title: odd } }),
    );
    const choices = [SelectField, RadioField].map((Field) => new Field(odd, 'text', [odd]));
    const form = new Form(odd, [...fields, ...choices, new Label(odd), new Label(markup('<b>trusted</b>'))], {
      buttons: [new Button(odd, odd)],
    }).load({ text: odd });
    form.addError(odd, 'text');
    for (const flags of ['errors', 'static']) expect(new Page(draw(form, flags)).texts('i, b')).toEqual(['trusted']);
    expect(Object.values(new Page(draw(form)).values)).toEqual(Array(4).fill(odd));
    expect(() => draw(new Form('', [new Label('', { 'a b': 1 })]))).toThrow('"a b" is no attribute name');
  });

  test('layouts of your own, attributes and styles', () => {
    const layout = () => [
      new Table([
        new Row([
          new HeaderCol('Age'),
          new Col([new IntegerField('Age', 'age', { htmlAttrs: { class: 'big', id: 'age' } })], { width: 5 }),
        ]),
      ]),
    ];
    const html = draw(new Form('', layout(), { styles: new DefaultCSSStyles({ number: 'num' }) }));
    expect(html).toContain(
      '<th>Age</th><td class="num" width="5"><input type="text" name="form.inputs.age" id="age" aria-label="Age" class="num big"',
    );
    expect(draw(new Form('', layout(), { styles: new CSSStyles() })).match(/class="[^"]*"/g)).toEqual(['class="big"']);
  });

  test('the name may be a path, and a wrong one is explained', () => {
    const render = (tag, data) => compile(tag, { tags: [FormTag] }).render(data);
    expect(render('<alx-form name="a.b[0]">', { a: { b: [guest()] } })).toContain(
      'name="a.b[0].inputs.name" id="a-b-0--name"',
    );
    expect(() => render('<alx-form name="lost">', {})).toThrow('"lost" is not in the locals');
    expect(() => render('<alx-form name="a">', { a: 1 })).toThrow('"a" is not a Form');
    expect(() => render('<alx-form>', {})).toThrow('"name" or "nameexpr" is needed');
    expect(() => render('<alx-form name="a" error>', {})).toThrow('no attribute "error"');
  });
});

describe('a submission', () => {
  test('that fails shows every message, keeps what was typed and merges nothing', async () => {
    const make = createFieldForm(() => [
      new TextField('Name', 'name'),
      new TextField('Code', 'code', { maxLength: 2 }),
      new IntegerField('Age', 'age'),
      new FloatField('Rate', 'rate', { min: 0 }),
      new DateField('Day', 'day', { max: '2026-01-31' }),
      new DateField('End', 'end'),
    ]);
    const model = { name: 'Ann', code: '', age: 3, rate: 1, day: null, end: null };
    const typed = { name: 'Bob', code: 'abc', age: ' 3½ ', rate: '-1', day: '2026-02-01', end: 'soon' };
    const page = await (await edit(make, model)).press('save', typed);
    expect(page.errors).toEqual([
      'Code: Use at most 2 characters.',
      'Age: Enter a whole number.',
      'Rate: Enter 0 or more.',
      'Day: Enter Jan 31, 2026 or an earlier date.',
      'End: Enter a date, such as 12/31/2026.',
    ]);
    expect([page.values, model.name]).toMatchObject([typed, 'Ann']);
    expect(page.all('[type=date]')).toHaveLength(1);
    expect((await page.press('save', { code: '😀😀', age: '', rate: '2', day: '2026-01-31', end: '' })).errors).toEqual(
      [],
    );
    expect(model).toEqual({ name: 'Bob', code: '😀😀', age: null, rate: 2, day: '2026-01-31', end: null });
  });

  test('of an untouched page changes nothing, even what the page cannot show', async () => {
    const make = createFieldForm(() => [
      new TextField('A', 'line'),
      new TextField('B', 'none'),
      new TextArea('C', 'text'),
      new FloatField('D', 'rate', { decimals: 2 }),
      new DateField('E', 'when'),
      new MultipleChoiceField('F', 'tags', ['a', 'b']),
      new Checkbox('G', 'on', { htmlAttrs: { disabled: true } }),
      new PasswordField('H', 'password'),
      new TextField('I', 'fixed', { static: true, required: true }),
    ]);
    const model = {
      line: 'a\nb',
      none: null,
      text: '\na\r\nb',
      rate: 1 / 3,
      when: new Date(2026, 3, 3, 10, 30),
      tags: ['b', 'a'],
      on: true,
      password: 'hunter2',
      fixed: '',
    };
    const before = structuredClone(model);
    const page = await edit(make, model);
    expect(page.html).not.toContain('hunter2');
    expect((await page.press('save', { fixed: 'forged' })).errors).toEqual([]);
    expect(model).toEqual(before);
  });

  test('gives line ends, dates and blanks as the model has them', async () => {
    const make = createFieldForm(() => [
      new TextArea('A', 'text'),
      new DateField('B', 'date', { as: 'Date' }),
      new DateField('C', 'day', { as: 'CalendarDate' }),
      new TextField('D', 'note', { blank: null }),
      new IntegerField('E', 'count', { blank: 0 }),
      new Checkbox('F', 'on', { required: true }),
    ]);
    const model = { day: new CalendarDate(2020, 1, 1), note: 'x', count: 4, on: true };
    await (await edit(make, model)).press('save', {
      text: 'a\r\nb',
      date: '2026-04-03',
      day: '2026-04-04',
      note: '',
      count: ' ',
      on: [],
    });
    expect(model).toStrictEqual({
      text: 'a\nb',
      date: new Date(2026, 3, 3),
      day: new CalendarDate(2026, 4, 4),
      note: null,
      count: 0,
      on: false,
    });
  });

  test('keeps a password through a failure elsewhere, without showing it', async () => {
    const model = {};
    const make = createFieldForm(() => [
      new PasswordField('Password', 'password', { required: true }),
      new IntegerField('Age', 'age'),
    ]);
    const page = await (await edit(make, model)).press('save', { password: 'hunter2', age: 'x' });
    expect([page.values.password, page.texts('.hint')]).toEqual(['', ['Leave this empty to keep the password.']]);
    await page.press('save', { age: '1' });
    expect(model.password).toBe('hunter2');
  });

  test('goes back to the old password when a new one is refused and then left out', async () => {
    const model = { password: 'hunter2' };
    const page = await edit(
      createFieldForm(() => [new PasswordField('Password', 'password', { minLength: 5 })]),
      model,
    );
    const refused = await page.press('save', { password: 'abc' });
    expect(refused.errors).toEqual(['Password: Use at least 5 characters.']);
    expect([(await refused.press('save')).errors, model.password]).toEqual([[], 'hunter2']);
  });

  test('is read in the locale that its page was drawn in', async () => {
    const model = { rate: 1 };
    const make = createFieldForm(() => [new FloatField('Rate', 'rate')], {
      messages: { unclearNumber: 'So: {example}' },
    });
    let page = await edit(make, model, { german: (form) => Object.assign(form, { locale: 'de' }) });
    page = await page.press('german', { rate: '1.234' });
    expect(page.values.rate).toBe('1,234');
    expect((await page.press('save', { rate: '1.5' })).errors).toEqual(['Rate: So: 12.345,6']);
  });

  test('reaches attributes of any name', async () => {
    const attrs = ['_id', 'constructor', 'a-b', 'a b', '1st', 'größe', '名', 'stamp__x', 'set'];
    const model = Object.fromEntries(attrs.map((attr) => [attr, '']));
    const page = await edit(
      createFieldForm(() => attrs.map((attr) => new TextField(attr, attr))),
      model,
    );
    const keys = Object.keys(page.values).slice(0, attrs.length);
    await page.press('save', Object.fromEntries(keys.map((key, index) => [key, attrs[index]])));
    expect(Object.values(model)).toEqual(attrs);
  });
});

describe('choices', () => {
  const values = ['007', 7, '7', true, null, '', 'a\nb', '~x', '😀', 10n, { id: 1 }, { id: 2 }];
  const choices = values.map((value) => [value, 'Same text']);

  test.each([SelectField, RadioField])('%o gives back the very value', async (Field) => {
    const model = { pick: 7 };
    let page = await edit(
      createFieldForm(() => [new Field('Pick', 'pick', choices)]),
      model,
    );
    const tokens = page.all('option, [type=radio]').map(({ attribs }) => attribs.value);
    for (const [index, value] of values.entries()) {
      page = await page.press('save', { pick: tokens[index] });
      expect([model.pick, page.values.pick]).toStrictEqual([value, tokens[index]]);
    }
  });

  test.each([false, true])('so does a multiple choice, with select: %s', async (select) => {
    const model = { picks: [] };
    let page = await edit(
      createFieldForm(() => [new MultipleChoiceField('Picks', 'picks', choices, { select })]),
      model,
    );
    page = await page.press('save', { picks: page.all('option, [type=checkbox]').map(({ attribs }) => attribs.value) });
    expect(model.picks).toStrictEqual(values);
    await page.press('save', { picks: [] });
    expect(model.picks).toEqual([]);
  });

  test('a value outside the list is shown and refused, whether loaded or sent', async () => {
    const make = createFieldForm(() => [
      new SelectField('Old', 'old', ['a']),
      new SelectField('New', 'new', ['a'], { required: true }),
      new MultipleChoiceField('Many', 'many', ['a']),
    ]);
    const page = await edit(make, { old: 'retired' });
    expect(page.texts('option[selected]')).toEqual(['retired', '']);
    expect((await page.press('save', { many: ['a', 'z'] })).errors).toEqual([
      'Old: Choose one of the options.',
      'New: This is required.',
      'Many: Choose one of the options.',
    ]);
  });

  test('can be replaced for every row, and for rows to come', () => {
    const table = new IteratorTable('rooms', null, [new SelectField('Floor', 'floor', [])], [{ floor: 1 }]);
    const form = new Form('', [table]);
    form.setChoices(
      'floor',
      new Map([
        [1, 'First'],
        [2, 'Second'],
      ]),
    );
    table.append({ floor: 2 });
    expect(new Page(draw(form)).texts('option[selected]')).toEqual(['First', 'Second']);
  });
});

describe('validators', () => {
  const isFree = async (name) => name !== 'taken';

  test.each([
    ['Zod', () => z.string().trim().toLowerCase().min(3, 'Short.').regex(/^\D*$/, 'Digits.').refine(isFree, 'Taken.')],
    [
      'Valibot',
      () =>
        v.pipeAsync(
          v.string(),
          v.trim(),
          v.toLowerCase(),
          v.minLength(3, 'Short.'),
          v.regex(/^\D*$/, 'Digits.'),
          v.checkAsync(isFree, 'Taken.'),
        ),
    ],
  ])('a field takes an asynchronous %s schema, and merges its output', async (_, schema) => {
    const model = {};
    const page = await edit(
      createFieldForm(() => [new TextField('User', 'user', { schema: schema() })]),
      model,
    );
    expect((await page.press('save', { user: '1' })).errors).toEqual(['User: Short.', 'User: Digits.']);
    expect((await page.press('save', { user: 'TAKEN' })).errors).toEqual(['User: Taken.']);
    expect([(await page.press('save', { user: ' Ann ' })).values.user, model.user]).toEqual([' Ann ', 'ann']);
  });

  test.each([
    [
      'Zod',
      z
        .object({ name: z.string().trim().min(2, 'Short.'), age: z.number() })
        .refine(({ age }) => age !== 13, 'Unlucky.'),
    ],
    [
      'Valibot',
      v.pipe(
        v.object({ name: v.pipe(v.string(), v.trim(), v.minLength(2, 'Short.')), age: v.number() }),
        v.check(({ age }) => age !== 13, 'Unlucky.'),
      ),
    ],
  ])('a form takes a %s schema, which runs although a field has failed', async (_, schema) => {
    const model = {};
    const page = await edit(
      createFieldForm(() => [new TextField('Name', 'name'), new IntegerField('Age', 'age')], { schema }),
      model,
    );
    expect((await page.press('save', { name: 'A', age: 'x' })).errors).toEqual([
      'Name: Short.',
      'Age: Enter a whole number.',
    ]);
    expect((await page.press('save', { name: 'Ann', age: '13' })).errors).toEqual(['Unlucky.']);
    await page.press('save', { name: ' Ann ', age: '14' });
    expect(model).toEqual({ name: 'Ann', age: 14 });
  });

  test('blank input goes to the schema, unless required is false', async () => {
    const schema = z.email('Bad.');
    const form = new Form('', [
      new TextField('A', 'a', { schema }),
      new TextField('B', 'b', { schema, required: false }),
    ]);
    expect([await form.submit({}), form.errors.map(({ attr }) => attr)]).toEqual([false, ['a']]);
  });

  test('functions give messages; their faults are not swallowed', async () => {
    const form = (schema) =>
      new Form('', [new IntegerField('From', 'from'), new IntegerField('To', 'to')], { schema }).load({
        from: 2,
        to: 1,
      });
    await expect(form(({ from, to }) => ({ to: to < from ? 'Early.' : undefined })).validate()).rejects.toThrow(
      'To: Early.',
    );
    await expect(form(() => false).submit({})).rejects.toThrow('not a boolean');
    await expect(form(() => Promise.reject(new Error('Database down'))).submit({})).rejects.toThrow('Database down');
  });

  test('a subclass may override validate, and a field its three hooks', async () => {
    class Money extends FloatField {
      getDisplayValue() {
        return this.getValue() === null ? '' : `$${(this.getValue() / 100).toFixed(2)}`;
      }
      getMergeValue(text) {
        return text.trim() === '' ? null : Math.round(Number(text.replace('$', '')) * 100);
      }
      validate(_form, text) {
        if (Number.isNaN(this.getMergeValue(text))) throw new FieldValidationError(`Invalid value "${text}" for money`);
      }
    }
    class Order extends Form {
      constructor() {
        super('Order', [new Money('Price', 'price')]);
      }
      async validate() {
        await super.validate();
        if (this.getField('Price').getValue() === 0) throw new FormValidationError('Nothing is free.');
      }
    }
    for (const type of [Money, Order]) registerClass(type);
    const model = { price: 550 };
    const page = await edit(() => new Order(), model);
    expect(page.values.price).toBe('$5.50');
    expect((await page.press('save', { price: 'x' })).errors).toEqual(['Price: Invalid value "x" for money']);
    expect((await page.press('save', { price: '0' })).errors).toEqual(['Nothing is free.']);
    await page.press('save', { price: '550' });
    expect(model.price).toBe(55000);
  });
});

describe('merge', () => {
  const form = () =>
    new Form('', [new TextField('A', 'a'), new TextField('B', 'b'), new IntegerField('C', 'c')]).load({
      a: 'new',
      b: 'new',
      c: 1,
    });

  test('takes back what it wrote when a setter fails', () => {
    const modelThrowing = (error) => ({
      a: 'old',
      set c(_) {
        throw error;
      },
    });
    const [broken, refusing] = [new Error('no'), new FieldValidationError('Not one.')].map(modelThrowing);
    expect(() => form().merge(broken)).toThrow('Nothing was merged: "c" cannot be set: no');
    expect(() => form().merge(refusing)).toThrow('C: Not one.');
    for (const model of [broken, refusing]) expect([model.a, 'b' in model]).toEqual(['old', false]);
  });

  test('writes nothing when a text cannot be read, though nothing was validated', async () => {
    const model = { a: 'old', b: 'old', c: 1 };
    const save = (sent) => expect(() => sent.merge(model)).toThrow(FormValidationError);
    const page = await (await edit(form, model, { save })).press('save', { a: 'typed', c: 'x' });
    expect([page.errors, model.a]).toEqual([['C: Enter a whole number.'], 'old']);
  });

  test('is refused while a validation is not awaited, and without a model', async () => {
    const busy = form();
    const running = busy.validate();
    expect(() => busy.merge({})).toThrow('await it');
    await running;
    expect(() => busy.merge()).toThrow('merge needs the object that is to take "a"');
  });

  test('a failing validation that nobody awaits is no unhandled rejection', async () => {
    const failing = new Form('', [new TextField('A', 'a', { required: true })]);
    failing.validate();
    await new Promise(setImmediate);
    expect(failing.errors).toHaveLength(1);
  });

  test('uses mergeObj, takes a Map, and skips fields without an attribute', () => {
    const [owner, model] = [{ phone: '1' }, new Map([['a', 'x']])];
    const mixed = new Form('', [
      new TextField('Phone', 'phone', { mergeObj: owner }),
      new TextField('A', 'a'),
      new TextField('Note'),
    ]).load(model);
    for (const name of ['phone', 'A']) mixed.getField(name).setValue(`${mixed.getField(name).getValue()}!`);
    mixed.merge(model);
    expect([owner, [...model]]).toEqual([{ phone: '1!' }, [['a', 'x!']]]);
  });
});

describe('uploads', () => {
  const make = createFieldForm(() => [
    new FileField('List', 'list', { accept: '.csv, image/*', maxBytes: 10 }),
    new IntegerField('Age', 'age'),
  ]);
  const file = (text, name = 'guests.CSV') => new File([text], name);

  test('can be read in their request, and are asked for again after a failure', async () => {
    const [model, read] = [{ list: 'old' }, []];
    const save = async (form) => (await form.submit(model)) && read.push(await form.getValue('list')?.text());
    let page = await edit(make, model, { save });
    expect(page.html).toContain('enctype="multipart/form-data"');
    page = await page.press('save');
    expect(model.list).toBe('old');
    page = await page.press('save', { list: file('a,b'), age: 'x' });
    expect(page.texts('.hint')).toEqual(['"guests.CSV" was not kept. Choose it again.']);
    page = await page.press('save', { list: file('c,d'), age: '1' });
    expect([read, model.list.filename, page.texts('.hint')]).toEqual([[undefined, 'c,d'], 'guests.CSV', []]);
  });

  test('are refused by kind and size', async () => {
    const page = await edit(make, {});
    expect((await page.press('save', { list: file('a', 'a.exe') })).errors).toEqual([
      'List: Choose a file of this kind: .csv, image/*.',
    ]);
    expect((await page.press('save', { list: file('a'.repeat(11)) })).errors).toEqual([
      'List: Choose a file of at most 10 bytes.',
    ]);
  });
});

test.each([
  [() => new TextField('Name', 'name', { requierd: true }), 'did you mean "required"'],
  [() => new TextField('Name', { required: true }), 'a label, the name of an attribute'],
  [() => new TextField('Name', 'name', { schema: 'email' }), 'a Standard Schema or a function'],
  [() => new SelectField('Kind', 'kind'), 'Choices are a list'],
  [() => new FloatField('Rate', 'rate', { decimals: -1 }), 'from 0 to 20'],
  [() => new DateField('Day', 'day', { min: '2026-13-01' }), '13'],
  [() => new Fieldset(new Label('x')), 'takes a list of form elements'],
  [() => new Form('', [new TextField('Name', 'name')]).getField('nmae'), 'did you mean "name"'],
  [() => new Form('', [new TextField('Name', 'name')]).load(null), 'cannot load "name" from null'],
  [() => new Form('', [], { messages: { require: '' } }), 'did you mean "required"'],
  [() => new IteratorTable('t', null, [], [], { pageSize: 0 }), 'pageSize must be 1 or more'],
  [() => new IteratorTable('t', null, [], [], { storeItems: false }), 'needs a key'],
  [() => new IteratorTable('t', null, [], ['text']), 'must be objects'],
  [
    () => new IteratorTable('t', null, [new IntegerField('Beds', 'beds')], [{}], { totals: ['bed'] }),
    'did you mean "beds"',
  ],
])('a mistake in building is explained: %#', (mistake, message) => {
  expect(mistake).toThrow(message);
});

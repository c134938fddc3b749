import { compile, registerClass, SimpleApp, SimpleSessionApp } from 'albatross-ts';
import { CalendarDate } from 'albatross-ts/calendar';
import { Checkbox, FieldsetForm, FormTag, IntegerField } from 'albatross-ts/forms';
import { TestClient } from 'albatross-ts/testing';
import { describe, expect, test } from 'vitest';
import { CookieClient, createAppWithPages } from '../support.js';
import { createFormApp, MODES, ROOMS, saved, TypedApp } from './support.js';

const moment = new Date('2030-01-31T14:30:15.250Z');
const box = (value, more = '') => `<al-input type="checkbox" name="v" value="${value}" list ${more}>`;
const radio = (value) => `<al-input type="radio" name="v" value="${value}">`;
const input = (type, more = '') => `<al-input type="${type}" name="v" ${more}>`;
const select = (options, more = '') => `<al-select name="v" optionexpr="${options}" ${more}/>`;

describe.each(MODES)('%s', (_, App) => {
  test.each([
    [input('text', 'disabled'), 'kept', ['kept']],
    [input('text', 'disabledbool="True"'), 5, ['5']],
    [select("['a', 'b']", 'disabled'), 'b', ['b']],
    ['<al-textarea name="v" disabled></al-textarea>', 'kept', ['kept']],
    [`<FIELDSET DISABLED>${input('text')}</FIELDSET>`, 'kept', ['kept']],
    ['<al-select name="v"><al-option disabled>old</al-option><al-option>new</al-option></al-select>', 'old', []],
    [box('admin', 'disabled') + box('editor'), ['admin', 'editor'], ['admin', 'editor']],
    [
      '<al-input type="checkbox" name="v" value="a" disabled><al-input type="checkbox" name="v" value="b" disabled>',
      'b',
      ['b'],
    ],
    [input('checkbox'), true, ['on']],
    [input('checkbox'), false, []],
    [input('checkbox', 'value="yes"'), true, ['yes']],
    [radio('true') + radio('false'), false, ['false']],
    [select("[(1, 'Yes'), (0, 'No')]"), false, ['0']],
    [input('date'), moment, ['2030-01-31']],
    [input('time'), moment, ['14:30']],
    [input('time', 'step="any"'), moment, ['14:30:15.250']],
    [input('datetime-local'), moment, ['2030-01-31T14:30']],
    [input('month'), moment, ['2030-01']],
    [input('week'), moment, ['2030-W05']],
    [input('date'), '31/01/2030', ['']],
    [input('number'), '1,5', ['']],
    [input('range'), 150, ['100']],
    [input('color'), 'teal', ['#008080']],
    [input('color'), 'unknown', ['#000000']],
    [input('text'), 'two\nlines', ['twolines']],
    [input('email'), ' a@b.example ', ['a@b.example']],
    [select("['Room 1', 'Room  12']"), 'Room  12', ['Room  12']],
    ['<al-select name="v"><al-option>small</al-option><al-option> large </al-option></al-select>', 'large', ['large']],
    ['<al-select name="v"><option>small<option>large</al-select>', 'large', ['large']],
    [select("['a', 'b']"), 'retired', ['retired']],
    ['<al-textarea name="v"></al-textarea>', '\nsecond line', ['\nsecond line']],
  ])('%s over %j is saved unchanged', async (controls, value, shown) => {
    const { page, v } = await saved(controls, value, App);
    expect([page.values('v'), v]).toEqual([shown, value]);
  });

  test('editing a list leaves the items that the visitor could not change', async () => {
    const controls = box('admin', 'disabled') + box('editor') + box('guest');
    const { v } = await saved(controls, ['admin', 'editor', 'undrawn'], App, { v: ['guest'] });
    expect(v).toEqual(['admin', 'undrawn', 'guest']);
  });

  test('a control in the first legend of a disabled fieldset is merged', async () => {
    const controls = `<fieldset disabled><legend>${input('text')}</legend></fieldset>`;
    expect((await saved(controls, 'old', App, { v: 'new' })).v).toBe('new');
  });

  test('a path goes through __getitem__, as an expression does', async () => {
    class Rows {
      items = [{ code: 'A1' }];
      __getitem__(index) {
        return this.items[index];
      }
      __len__() {
        return 1;
      }
    }
    registerClass(Rows, { replace: true });
    const app = createFormApp('<al-input name="rows[0].code">', { rows: new Rows() }, App);
    const page = await new TestClient(app).open();
    expect(page.values('rows[0].code')).toEqual(['A1']);
    expect([(await page.fill({ 'rows[0].code': 'B2' }).press('Save')).status, app.merged.rows.items[0].code]).toEqual([
      200,
      'B2',
    ]);
  });

  test('attributes that mean nothing to the tags are passed on', async () => {
    const controls = `${input('text', 'live="input"')}<al-select name="w" optionexpr="[1]" live="change"/><al-textarea name="x" live="input"></al-textarea>`;
    const app = createFormApp('', { v: '' }, App, { template: `<al-form live>${controls}</al-form>` });
    const found = (await new TestClient(app).open()).find('[live]');
    expect(found.map(({ attributes }) => attributes.live)).toEqual(['', 'input', 'change', 'input']);
  });

  test('a form that is written by hand keeps what it does not send', async () => {
    const template = `<form method="post"><input name="code" value="$code" disabled><input name="title" value="$title">
<input type="checkbox" name="urgent" checked><textarea name="notes">$notes</textarea><button name="save" value="1">Save</button>
$__ctx__.formFields('title', 'urgent', 'notes', disabled=['code'])</form>`;
    const values = { code: 7, title: 'Tea', urgent: true, notes: '\na\nb' };
    let merged = {};
    const start = {
      pageEnter: (ctx) => Object.entries(values).map(([name, value]) => ctx.defaultSessionVar(name, value)),
      pageDisplay(ctx) {
        merged = ctx.locals;
        ctx.runTemplate('page.tmpl');
      },
    };
    const page = await new TestClient(createAppWithPages({ 'page.tmpl': template }, { start }, {}, App)).open();
    await page.fill({ title: 'Coffee' }).press('Save');
    expect(merged).toMatchObject({ ...values, title: 'Coffee' });
  });
});

describe('an edited control', () => {
  test.each([
    [input('text'), 5, '6', '6', '6'],
    [input('number'), 5, '1.25', '1.25', 1.25],
    [input('number'), 5, '', '', null],
    [input('number'), 1n, '9007199254740993', '9007199254740993', 9007199254740993n],
    [input('range'), null, 7, '7', 7],
    [input('checkbox'), false, true, 'on', true],
    [input('checkbox'), true, false, null, false],
    [input('checkbox', 'value="yes"'), null, true, 'yes', 'yes'],
    ['<al-input type="radio" name="v" valueexpr="1"><al-input type="radio" name="v" valueexpr="2">', 1, '2', '2', 2],
    [select("[(1, 'Ida'), (None, 'Nobody')]"), 1, 'Nobody', '', null],
    [select("[(True, 'Yes'), (False, 'No')]"), true, 'No', 'False', false],
    [select('[(room, room.name) for room in rooms]'), ROOMS[0], 'Elm', "{'id': 2, 'name': 'Elm'}", ROOMS[1]],
    [select('[1, 2, 3]', 'multiple'), [1], [2, 3], ['2', '3'], [2, 3]],
    [select('[1, 2, 3]', 'multiple'), new Set([1]), [], [], new Set()],
    [input('date'), moment, '2031-02-03', '2031-02-03', new Date('2031-02-03T14:30:15.250Z')],
    [input('time'), moment, '09:05', '09:05', new Date('2030-01-31T09:05:00Z')],
    [input('month'), moment, '2030-02', '2030-02', new Date('2030-02-28T14:30:15.250Z')],
    [input('week'), moment, '2030-W06', '2030-W06', new Date('2030-02-07T14:30:15.250Z')],
    [input('datetime-local'), moment, '2031-02-03T04:05', '2031-02-03T04:05', new Date('2031-02-03T04:05Z')],
    [input('date'), moment, '', '', null],
    [input('date'), null, '2031-02-03', '2031-02-03', '2031-02-03'],
    ['<al-textarea name="v"></al-textarea>', '', 'a\nb', 'a\r\nb', 'a\nb'],
    [input('password'), 'old', 'new', 'new', 'new'],
    [input('text', 'list expr="v[0]"') + input('text', 'list expr="v[1]"'), [1, 2], ['1', 'x'], ['1', 'x'], [1, 'x']],
  ])('%s over %o, given %j', async (controls, value, filled, asText, typed) => {
    expect((await saved(controls, value, SimpleSessionApp, { v: filled })).v).toEqual(asText);
    expect((await saved(controls, value, TypedApp, { v: filled })).v).toEqual(typed);
  });
});

describe('as text', () => {
  test.each([
    [input('text'), 5, '5'],
    [input('text'), null, ''],
    [input('text', 'value="given"'), 'held', 'given'],
    [select("['a', 'b']"), null, 'a'],
    [select('[1, 2]'), 0, '1'],
    [select("[(None, 'Nobody'), (1, 'Ida')]"), null, ''],
    ['<al-input type="radio" name="v" valueexpr="None">', null, ''],
  ])('an untouched %s over %j gives %j', async (controls, value, merged) => {
    expect((await saved(controls, value, SimpleApp)).v).toBe(merged);
  });

  test('a choice that the page has just withdrawn is not kept', async () => {
    const controls = `<al-select name="land" optionexpr="['fr', 'de']"/>
<al-select name="town" optionexpr="{'fr': ['Paris'], 'de': ['Bonn']}[land]"/>
<al-input type="checkbox" name="ticked" valueexpr="land" list>`;
    const app = createFormApp(controls, { land: 'fr', town: 'Paris', ticked: ['fr'] });
    const second = await (await new TestClient(app).open()).fill({ land: 'de' }).press('Save');
    await second.fill({ ticked: true }).press('Save');
    expect(app.merged).toMatchObject({ town: 'Bonn', ticked: ['de'] });
  });

  test('a value that the select never offered outlasts any number of saves', async () => {
    const app = createFormApp(select("['a', 'b']"), { v: 'retired' });
    let page = await new TestClient(app).open();
    for (let saves = 0; saves < 3; saves++) page = await page.press('Save');
    expect(app.merged.v).toBe('retired');
  });
});

describe('with types', () => {
  test('a password is not drawn, and an empty box keeps it', async () => {
    const { page, v } = await saved(input('password'), 'hunter2', TypedApp);
    expect([page.html.includes('hunter2'), v]).toEqual([false, 'hunter2']);
  });

  test('a pressed button is not merged', async () => {
    const app = createFormApp('', {}, TypedApp);
    await (await new TestClient(app).open()).press('Save');
    expect(app.merged).not.toHaveProperty('save');
  });

  test('the buttons of a paged loop still turn the page', async () => {
    const controls =
      '<al-for iter="i" expr="range(4)" pagesize="2"><b><al-value expr="i.value()"></b></al-for><al-input type="submit" nextpage="i" value="Next">';
    const page = await new TestClient(createFormApp(controls, {}, TypedApp)).open();
    expect([(await page.press('Save')).text, (await page.press('Next')).text]).toEqual(['01', '23']);
  });

  test('a date of the calendar stays one', async () => {
    const { v } = await saved(input('date'), new CalendarDate(2030, 1, 31), TypedApp, { v: '2031-02-03' });
    expect(v).toStrictEqual(new CalendarDate(2031, 2, 3));
  });

  test('a form object gets its own inputs', async () => {
    const guest = { nights: 1, paid: true };
    const form = new FieldsetForm('Guest', [new IntegerField('Nights', 'nights'), new Checkbox('Paid', 'paid')]).load(
      guest,
    );
    const app = createFormApp('<alx-form name="form">', { form }, TypedApp, { tags: [FormTag] });
    await (await new TestClient(app).open()).fill({ Nights: 3, Paid: false }).press('Save');
    expect([await app.merged.form.submit(guest), guest]).toEqual([true, { nights: 3, paid: false }]);
  });

  test.each([
    ['date', 'date(2030, 1, 31)', '2031-02-03', 'datetime.date(2031, 2, 3)'],
    ['time', 'time(14, 30)', '09:05', 'datetime.time(9, 5)'],
    ['date', 'datetime(2030, 1, 31, 14, 30)', '2031-02-03', 'datetime.datetime(2031, 2, 3, 14, 30)'],
  ])("a %s input over Python's %s gives one", async (type, made, typed, merged) => {
    const values = {};
    compile(`<al-exec expr="import datetime; values['v'] = datetime.${made}">`).render({ values });
    const app = createFormApp(`<p><al-value expr="repr(v)"></p>${input(type)}`, values, TypedApp);
    const answer = await (await new TestClient(app).open()).fill({ v: typed }).press('Save');
    expect(answer.find('p')[0].text).toBe(merged);
  });

  test('a form that is written by hand can name its types and choices', async () => {
    const template = `<form method="post"><input name="nights" type="number" value="$nights">
<select name="room"><option>1<option>2</select><input type="checkbox" name="paid"><button>Save</button>
$__ctx__.formFields(types={'nights': 'number', 'paid': 'checkbox'}, choices={'room': [1, 2]})</form>
<p>\${repr([$nights, $room, $paid])}</p>`;
    const start = {
      pageEnter: (ctx) =>
        Object.entries({ nights: 1, room: 1, paid: false }).map((pair) => ctx.defaultSessionVar(...pair)),
      pageDisplay: (ctx) => ctx.runTemplate('page.tmpl'),
    };
    const page = await new TestClient(createAppWithPages({ 'page.tmpl': template }, { start }, {}, TypedApp)).open();
    expect((await page.fill({ nights: 3, room: 2, paid: true }).press('Save')).find('p')[0].text).toBe('[3, 2, True]');
  });

  test('choices that have one text are told apart', async () => {
    const controls = select("[(1, 'number'), ('1', 'text')]");
    expect((await saved(controls, 1, TypedApp, { v: 'text' })).v).toBe('1');
    expect((await saved(controls, '1', TypedApp, { v: 'number' })).v).toBe(1);
  });

  test.each([
    [select("['a', 'b']"), 'a', 'c', 'one of the choices'],
    [
      '<al-select name="v"><al-option>a</al-option><al-option disabled>b</al-option></al-select>',
      'a',
      'b',
      'one of the choices',
    ],
    [input('number'), 1, 'many', 'a number'],
    [input('date'), moment, '2030-02-30', 'a date'],
  ])('%s refuses what it could not have sent, and nothing changes', async (controls, v, sent, reason) => {
    const app = createFormApp(`<al-input name="title">${controls}`, { v, title: 'old' }, TypedApp);
    const visitor = new CookieClient(app);
    const answer = await visitor.submit(await visitor.get(), { title: 'new', v: sent });
    expect([answer.status, answer.text]).toEqual([400, expect.stringContaining(reason)]);
    await visitor.get();
    expect(app.merged).toMatchObject({ v, title: 'old' });
  });

  test.each([
    ['disabled', 'kept'],
    ['readonly', 'changed'],
  ])('a %s control that a script has filled is %s', async (flag, merged) => {
    const app = createFormApp(input('text', flag), { v: 'kept' }, TypedApp);
    const visitor = new CookieClient(app);
    const response = await visitor.submit(await visitor.get(), { v: 'changed' });
    await visitor.get(response.headers.get('location'));
    expect(app.merged.v).toBe(merged);
  });

  test('a path that does not exist is warned of in development', async () => {
    const controls = '<al-input name="claim.titel"><al-input name="claim.note">';
    const app = createFormApp(controls, { claim: { title: '', note: null } }, TypedApp, { development: true });
    await new TestClient(app).open();
    expect(app.logged.filter(({ level }) => level === 'warn')).toMatchObject([
      { message: expect.stringContaining('"claim.titel"') },
    ]);
  });
});

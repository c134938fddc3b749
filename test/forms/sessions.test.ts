import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeState, encodeState, getAppClasses, MemorySessionStore, registerClass } from 'albatross-ts';
import {
  defineForm,
  Form,
  IteratorTable,
  IteratorTableRow,
  registerValidator,
  SelectField,
  TextField,
} from 'albatross-ts/forms';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createTempDirectory } from '../support/files.js';
import { hotel, hotelForm, roomsIn } from './every-element.js';
import { draw, edit, Page, SECRET, stored, TEMPLATE } from './support.js';

test.each(['hidden-field', 'session-server', 'session-file', 'branching-server'])(
  'a form lives in %s sessions',
  async (sessionModel) => {
    const [App] = getAppClasses('simple', sessionModel);
    const place =
      sessionModel === 'session-file'
        ? { sessionDir: createTempDirectory() }
        : { sessionServer: new MemorySessionStore() };
    const options = { App, ...(sessionModel !== 'hidden-field' && { sessionAppid: 'forms', ...place }) };
    const model = hotel();
    let page = await edit(hotelForm, model, { delete: (form) => roomsIn(form).removeSelected() }, options);
    page = await page.press('delete', { rooms_1__selected: 'on', email: 'nobody', kind: '7' });
    page = await page.press('save', { rooms_3_beds: 'x' });
    expect(page.errors).toEqual(['Email: Enter an email address.', 'Beds, row 2: Enter a whole number.']);
    await page.press('save', { rooms_3_beds: '9', email: 'new@example.com' });
    const rooms = hotel().rooms.slice(1);
    rooms[1].beds = 9;
    expect(model).toEqual({ ...hotel(), email: 'new@example.com', kind: 7, rooms });
  },
);

test('a fresh process for each request knows the classes and validators of a page module', async () => {
  const folder = createTempDirectory({
    'package.json': '{ "type": "module" }',
    'node_modules/.keep': '',
    'page.html': TEMPLATE,
    'pages/start.js': `
      import * as forms from 'albatross-ts/forms';
      const filled = forms.registerValidator('filled', (text) => (text ? undefined : 'Empty.'));
      export class Line extends forms.IteratorTableRow {
        constructor(item) { super([new forms.TextField('Text', 'text', { schema: filled })]); this.load(item); }
      }
      export class Lines extends forms.Form {
        constructor() {
          const table = new forms.IteratorTable('lines', null, Line, []);
          super('Lines', [table]);
          this.table = table;
        }
      }
      class Shout extends forms.TextField { getMergeValue(text) { return text.toUpperCase(); } }
      const other = forms.defineForm('other', () => new forms.Form('', [new Shout('Word', 'word', { schema: (word) => word })]));
      export function pageEnter(ctx) {
        Object.assign(ctx.locals, { other: other({ word: 'Inline.' }), form: new Lines() });
        ctx.addSessionVars('other', 'form');
      }
      export async function pageProcess({ locals: { form, other }, request }) {
        if (request.hasField('add')) form.table.append({ text: '' });
        if (request.hasField('save') && !(await form.submit()) && !(await other.submit({}))) form.addError(other.errors[0].message);
      }
      export const pageDisplay = (ctx) => ctx.runTemplate('page.html');`,
    'main.js': `
      import { ModularApp } from 'albatross-ts';
      import { FormTag } from 'albatross-ts/forms';
      const app = new ModularApp({ modulePath: 'pages', templatePath: '.', startPage: 'start', secret: '${SECRET}', tags: [FormTag] });
      const body = process.argv[2] && new URLSearchParams(process.argv[2]);
      console.log(await (await app.fetch(new Request('http://localhost/', body ? { method: 'POST', body } : {}))).text());`,
  });
  symlinkSync(resolve('.'), join(folder, 'node_modules/albatross-ts'));
  const send = ({ body = '' }) => {
    const { stdout, stderr } = spawnSync(process.execPath, ['main.js', String(body)], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    return new Page(stdout, send);
  };
  expect(send({}).press('add').press('save').errors).toEqual(['Inline.', 'Text, row 1: Empty.']);
}, 60_000);

describe('what cannot be stored is refused at once, with the cure', () => {
  class Plain extends IteratorTableRow {}
  class Hidden extends TextField {
    #unit() {
      return 'kg';
    }
    getDisplayValue() {
      return this.#unit();
    }
  }
  registerClass(Hidden);

  test.each([
    [new TextField('A', 'a', { schema: z.email() }), /children\[0\].*defineForm.*registerValidator.*getSchema/],
    [new (class Mine extends TextField {})('A', 'a'), /registerClass\(Mine\)/],
    [new IteratorTable('rows', null, Plain, []), /registerClass\(Plain\)/],
    [new Hidden('A', 'a'), /Hidden has #private members/],
  ])('%#', (child, message) => {
    expect(() => encodeState(new Form('', [child]))).toThrow(message);
  });
});

test('state whose validator has gone does not open without it', () => {
  const schema = registerValidator('soon gone', () => 'No.');
  const text = encodeState(new Form('', [new TextField('A', 'a', { schema })]));
  expect(() => decodeState(text.replace('soon gone', 'long gone'))).toThrow('validator:long gone');
});

test('a module may define a name again, but another module may not', async () => {
  const define = (message) =>
    defineForm('twice', () => new Form('', [new TextField('A', 'a', { schema: () => message })]));
  const text = encodeState(define('Old.')());
  define('New.');
  await expect(decodeState(text).validate()).rejects.toThrow('New.');
  expect(() => defineForm('hotel', () => new Form('', []))).toThrow(
    /both in .*every-element.* and in .*sessions\.test/,
  );
});

test('objects that the session shares with a form stay the same objects', () => {
  const [owner, ann] = [{ host: null }, { name: 'Ann' }];
  const table = new IteratorTable('rows', null, [new TextField('Name', 'name')], [ann]);
  const form = new Form('', [new SelectField('Host', 'host', [[ann, 'Ann']], { mergeObj: owner, value: ann }), table]);
  const back = stored({ row: table.rows[0], form, owner, ann });
  back.form.merge({});
  expect(back.owner.host).toBe(back.ann);
  expect(back.form.children[1].rows[0]).toBe(back.row);
  expect(back.row.item).toBe(back.ann);
});

test('a form stored in format 1 opens, with its edits, messages and validators', async () => {
  const form = decodeState(readFileSync('test/fixtures/forms/hotel-1.txt', 'utf8'));
  const page = new Page(draw(form));
  expect(page.errors).toEqual(['Email: Enter an email address.', 'Beds, row 2: Enter a whole number.']);
  expect(page.values).toMatchObject({
    email: 'nobody',
    kind: '007',
    meals: 'breakfast',
    rooms_3_beds: 'x',
    rooms_2__selected: 'on',
  });
  roomsIn(form).rows[1].getField('beds').setValue(9);
  await expect(form.validate()).rejects.toThrow('Enter an email address.');
  form.getField('email').setValue('new@example.com');
  const model = hotel();
  expect(await form.submit(model)).toBe(true);
  expect(model.rooms.map(({ name, beds }) => `${name} ${beds}`)).toEqual([
    'Blue 2',
    'Corner 9',
    'Dune 4',
    'East 5',
    'Fell 1',
  ]);
});

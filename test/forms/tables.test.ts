import { encodeState, registerClass, SimpleSessionFileApp } from 'albatross-ts';
import {
  Button,
  Checkbox,
  Col,
  defineForm,
  FieldsetForm,
  FloatField,
  HeaderCol,
  IntegerField,
  IteratorTable,
  IteratorTableRow,
  Label,
  Row,
  SelectField,
  StaticField,
  TableForm,
  TextField,
} from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createTempDirectory } from '../support/files.js';
import { createFormObjectApp, draw, edit, Page, stored, visit } from './support.js';

const roomsOf = (count) =>
  Array.from({ length: count }, (_, index) => ({ id: index + 1, name: `Room ${index + 1}`, rate: 0.1 }));
const names = (rooms) => rooms.map(({ name }) => name);
const roomsForm = (options = {}) =>
  new TableForm('Rooms', [new TextField('Name', 'name', { required: true }), new FloatField('Rate', 'rate')], {
    selectable: true,
    buttons: [new Button('Save', 'save')],
    ...options,
  });
const BUTTONS = {
  add: (form) => form.table.append({ name: '', rate: 1 }),
  delete: (form) => form.table.removeSelected(),
};
const onServer = () => ({ App: SimpleSessionFileApp, sessionAppid: 'forms', sessionDir: createTempDirectory() });

describe('a table and its list', () => {
  test('rows and items come and go together, from either side', () => {
    const rooms = roomsOf(3);
    const { table } = roomsForm().load(rooms);
    table.append({ name: 'New' });
    table.remove(table.children[0]);
    table.remove(rooms[0]);
    expect(names(rooms)).toEqual(['Room 3', 'New']);
    table.rows[0].getField('Name').setValue('Edited');
    rooms.reverse().push({ name: 'Pushed' });
    expect(table.rows.map((row) => row.getValue('name'))).toEqual(['New', 'Edited', 'Pushed']);
  });

  test('an application may still keep the list in step by itself', () => {
    const rooms = roomsOf(2);
    const { table } = roomsForm().load(rooms);
    rooms.shift();
    table.remove(table.children[0]);
    rooms.push({ name: 'New' });
    table.append(rooms[1]);
    expect([names(rooms), table.children.length]).toEqual([['Room 2', 'New'], 2]);
  });

  test('a list in the session stays the very list of the table', async () => {
    let seen = [];
    const make = (ctx) => {
      ctx.defaultSessionVar('rooms', roomsOf(2));
      return roomsForm().load(ctx.locals.rooms);
    };
    const save = async (form, ctx) => {
      await form.submit();
      seen = names(ctx.locals.rooms);
    };
    let page = await visit(createFormObjectApp(make, { ...BUTTONS, save }));
    page = await page.press('add');
    page = await page.press('delete', { rows_1__selected: 'on' });
    await page.press('save', { rows_3_name: 'Attic' });
    expect(seen).toEqual(['Room 2', 'Attic']);
  });

  test.each([{}, { key: 'id' }, { key: 'id', storeItems: false }])(
    'a list outside the session changes at merge: %j',
    async (options) => {
      const rooms = roomsOf(3);
      const second = rooms[1];
      let page = await edit(() => roomsForm(options), rooms, BUTTONS);
      page = await page.press('add');
      page = await page.press('delete', { rows_1__selected: 'on', rows_2_name: 'Blue' });
      expect(rooms).toEqual(roomsOf(3));
      rooms.reverse().unshift({ id: 9, name: 'From elsewhere' });
      page = await page.press('save', { rows_4_name: 'Attic' });
      expect(names(rooms)).toEqual(['From elsewhere', 'Room 3', 'Blue', 'Attic']);
      expect(second.name).toBe('Blue');
    },
  );

  test('saving twice adds a new row once', async () => {
    const rooms = roomsOf(1);
    let page = await edit(roomsForm, rooms, BUTTONS);
    page = await (await page.press('add')).press('save', { rows_2_name: 'Attic' });
    await page.press('save', { rows_2_name: 'Loft' });
    expect(names(rooms)).toEqual(['Room 1', 'Loft']);
  });

  test('nothing is merged when the item of an edited row was deleted', async () => {
    const rooms = roomsOf(3);
    const page = await edit(() => roomsForm({ key: 'id' }), rooms);
    rooms.splice(1, 1);
    const { errors } = await page.press('save', { rows_1_name: 'Changed', rows_2_name: 'Changed too' });
    expect(errors).toEqual(['Row 2: This row was changed or removed elsewhere after the form was opened.']);
    expect(names(rooms)).toEqual(['Room 1', 'Room 3']);
  });

  test('without a key, other objects are paired by position', () => {
    const copies = [{}, {}];
    roomsForm().load(roomsOf(2)).merge(copies);
    expect(names(copies)).toEqual(['Room 1', 'Room 2']);
  });

  test('any run of edits, additions, removals and round trips ends in the list that it describes', async () => {
    const step = fc.tuple(fc.constantFrom('edit', 'add', 'remove', 'store', 'merge'), fc.nat(9));
    const property = fc.property(fc.array(step, { maxLength: 25 }), fc.boolean(), (steps, hasKey) => {
      const rooms = roomsOf(4);
      const expected = names(rooms);
      let form = roomsForm(hasKey ? { key: 'id' } : {}).load(rooms);
      steps.forEach(([action, number], count) => {
        const index = number % expected.length;
        const row = form.table.rows[index];
        if (action === 'store') form = stored(form);
        else if (action === 'merge') form.merge(rooms);
        else if (action === 'add')
          expected.push(form.table.append({ id: 100 + count, name: 'New', rate: 1 }).item.name);
        else if (row && action === 'edit') {
          expected[index] = `Edit ${count}`;
          row.getField('name').setValue(expected[index]);
        } else if (row) {
          form.table.remove(row);
          expected.splice(index, 1);
        }
      });
      form.merge(rooms);
      expect(names(rooms).sort()).toEqual(expected.sort());
    });
    await fc.assert(property, { seed: 5, numRuns: 300 });
  });
});

describe('going Back, with the session on the server', () => {
  test('edits reach the rows they were typed in, though one has been deleted', async () => {
    const rooms = roomsOf(3);
    const old = await edit(roomsForm, rooms, BUTTONS, onServer());
    await old.press('delete', { rows_1__selected: 'on' });
    await old.press('delete', { rows_1__selected: 'on' });
    await old.press('save', { rows_1_name: 'Gone', rows_2_name: 'Blue' });
    expect(names(rooms)).toEqual(['Blue', 'Room 3']);
  });

  test('a page drawn from another list changes and deletes nothing', async () => {
    const others = [{ id: 7, name: 'Other', rate: 2 }];
    const buttons = {
      ...BUTTONS,
      next: (_, ctx) => Object.assign(ctx.locals, { form: roomsForm().load(others) }),
      save: (form) => form.submit(others),
    };
    const old = await edit(roomsForm, roomsOf(1), buttons, onServer());
    await old.press('next');
    expect((await old.press('delete', { rows_1__selected: 'on' })).errors[0]).toMatch(/out of date/);
    const page = await old.press('save', { rows_1_name: 'Wrong' });
    expect(page.errors[0]).toMatch(/out of date/);
    expect(names(others)).toEqual(['Other']);
    await page.press('save', { rows_1_name: 'Right' });
    expect(names(others)).toEqual(['Right']);
  });
});

describe('pages', () => {
  const shown = (page) => page.all('input[name$=_name]').map(({ attribs }) => attribs.value);

  test('edits and ticks stay on the page that is left, and validation turns to the first fault', async () => {
    const rooms = roomsOf(5);
    let page = await edit(() => roomsForm({ pageSize: 2 }), rooms, BUTTONS);
    expect(page.texts('.pager > *')).toEqual(['1', '2', '3', 'Next']);
    page = await page.press(null, { rows__page: '3', rows_1_name: '', rows_2__selected: 'on' });
    expect([shown(page), page.texts('.pager > *')]).toEqual([['Room 5'], ['Previous', '1', '2', '3']]);
    page = await page.press('save', { rows_5_rate: 'x' });
    expect(page.errors).toEqual(['Name, row 1: This is required.', 'Rate, row 5: Enter a number, such as 12,345.6.']);
    expect([shown(page), page.values.rows_2__selected]).toEqual([['', 'Room 2'], 'on']);
    page = await page.press(null, { rows__page: '3', rows_1_name: 'First' });
    page = await page.press('delete', { rows_5__selected: 'on' });
    expect(shown(page)).toEqual(['Room 4']);
    page = await page.press('add');
    await page.press('save', { rows_6_name: 'Last' });
    expect(names(rooms)).toEqual(['First', 'Room 3', 'Room 4', 'Last']);
  });

  test.each([
    ['0', 1],
    ['99', 3],
    ['x', 1],
    ['1.5', 1],
  ])('page %s is page %i', async (sent, number) => {
    const page = await (await edit(() => roomsForm({ pageSize: 2 }), roomsOf(5))).press(null, { rows__page: sent });
    expect(page.texts('[aria-current]')).toEqual([String(number)]);
  });

  test('a long pager leaves gaps, and a report is whole unless it asks for pages', () => {
    const form = roomsForm({ pageSize: 1 }).load(roomsOf(20));
    form.table.page = 10;
    expect(new Page(draw(form)).texts('.pager > *').join(' ')).toBe('Previous 1 … 8 9 10 11 12 … 20 Next');
    expect(['static', 'static paged'].map((flags) => new Page(draw(form, flags)).all('tbody tr').length)).toEqual([
      20, 1,
    ]);
  });
});

describe('totals', () => {
  test('cover every page and what has been typed, exactly', async () => {
    let page = await edit(() => roomsForm({ totals: ['rate'], pageSize: 2 }), roomsOf(3));
    expect(page.texts('tfoot tr > *')).toEqual(['Total', '', '0.3']);
    page = await page.press(null, { rows_1_rate: '-1,000.7' });
    expect(page.texts('tfoot td').at(-1)).toBe('-1000.5');
    expect((await page.press(null, { rows_1_rate: 'x' })).texts('tfoot td').at(-1)).toBe('?');
  });

  test('a report has no controls', () => {
    const page = new Page(draw(roomsForm({ totals: ['rate'], locale: 'de' }).load(roomsOf(2)), 'static'));
    expect(page.texts('tr > *')).toEqual(['Name', 'Rate', 'Room 1', '0,1', 'Room 2', '0,1', 'Total', '0,2']);
    expect(page.all('input, button')).toEqual([]);
  });
});

describe('row classes, as in Albatross', () => {
  class RoomRow extends IteratorTableRow {
    constructor(room) {
      room.isSelected = false;
      super([
        new Col([new Checkbox('Selected', 'isSelected')]),
        new Col([new TextField('Name', 'name')], { class: 'wide' }),
      ]);
      this.load(room);
    }

    getSchema() {
      return z.object({ name: z.string().max(6, 'Too long.') });
    }
  }
  class HotelForm extends FieldsetForm {
    constructor(hotel) {
      const table = new IteratorTable(
        'rooms',
        new Row([new HeaderCol([new Label('')]), new HeaderCol('Name')]),
        RoomRow,
        hotel.rooms,
      );
      super('Hotel', [new TextField('Hotel', 'name'), table]);
      this.table = table;
      table.appendRow(
        new IteratorTableRow([new Col([new Label('Beds')]), new Col([new StaticField('Beds', null, { value: 7 })])]),
      );
    }
  }
  registerClass(RoomRow);
  registerClass(HotelForm);

  test('stay editable above a ready-made last row', async () => {
    const hotel = { name: 'Inn', rooms: roomsOf(2) };
    const remove = ({ table }) => {
      for (const row of table.rows) if (row.getField('Selected').getValue()) table.remove(row);
    };
    let page = await edit(() => new HotelForm(hotel), hotel, { ...BUTTONS, remove });
    page = await page.press('add');
    expect(page.texts('tfoot td')).toEqual(['Beds', '7']);
    page = await page.press('remove', { [page.all('tbody [type=checkbox]')[0].attribs.name.split('.').at(-1)]: 'on' });
    const added = Object.keys(page.values).findLast((name) => name.endsWith('_name'));
    page = await page.press('save', { [added]: 'Penthouse', name: 'Grand' });
    expect([page.errors, hotel.name]).toEqual([['Name, row 2: Too long.'], 'Inn']);
    await page.press('save', { [added]: 'Attic' });
    expect([hotel.name, names(hotel.rooms)]).toEqual(['Grand', ['Room 2', 'Attic']]);
  });

  test('appendRow keeps the order of a report with subtotals', () => {
    const table = new IteratorTable('rooms', null, RoomRow, []);
    for (const room of roomsOf(2)) {
      table.appendRow(new RoomRow(room));
      table.appendRow(new Row([new Label(`After ${room.id}`)]));
    }
    expect(new Page(draw(new FieldsetForm('', [table]), 'static')).texts('tr')).toEqual([
      'NoRoom 1',
      'After 1',
      'NoRoom 2',
      'After 2',
    ]);
    expect(table.items).toHaveLength(2);
  });
});

test('a validator of the list can blame a cell, and one of a row the row', async () => {
  const make = defineForm('unique rooms', () =>
    roomsForm({
      rowSchema: ({ rate }) => (rate > 5 ? 'Too dear.' : undefined),
      schema: z.array(z.object({ name: z.string().trim() })).superRefine((rooms, check) => {
        if (rooms[0].name === rooms[1].name) check.addIssue({ code: 'custom', message: 'Taken.', path: [1, 'name'] });
      }),
    }),
  );
  const rooms = roomsOf(2);
  const page = await (await edit(make, rooms)).press('save', { rows_1_rate: '6', rows_2_name: 'Room 1 ' });
  expect(page.errors).toEqual(['Row 1: Too dear.', 'Name, row 2: Taken.']);
});

test('a long table stores its labels and options once', () => {
  const floors = Array.from({ length: 50 }, (_, floor) => [floor, `Floor number ${floor}`]);
  class FloorRow extends IteratorTableRow {
    constructor(room) {
      super([
        new TextField('Name of the room', 'name'),
        new SelectField('Floor', 'floor', floors),
        new IntegerField('Beds', 'beds'),
      ]);
      this.load(room);
    }
  }
  registerClass(FloorRow);
  const rooms = roomsOf(1000).map((room) => ({ ...room, floor: 3, beds: 2 }));
  const sizeOf = (options) => {
    const text = encodeState(
      new FieldsetForm('Rooms', [new IteratorTable('rooms', null, FloorRow, rooms, options)], { locale: 'de' }),
    );
    expect([text.split('Name of the room').length, text.split('Floor number 49').length]).toEqual([2, 2]);
    return text.length / rooms.length;
  };
  expect(sizeOf({})).toBeLessThan(200);
  expect(sizeOf({ key: 'id', storeItems: false })).toBeLessThan(160);
});

test("a list's validator function marks a cell, a row or the form by a path", async () => {
  const schema = (rooms) => [
    { message: `${rooms[1].name} is taken.`, path: [1, 'name'] },
    { message: 'Too cheap.', path: [0] },
    { message: 'Too few.' },
  ];
  const form = roomsForm({ schema }).load(roomsOf(2));
  expect(await form.submit()).toBe(false);
  expect(form.errors).toEqual([
    { message: 'Too few.' },
    { message: 'Too cheap.', row: 1 },
    { message: 'Room 2 is taken.', row: 2, label: 'Name', attr: 'name' },
  ]);
});

// The rows of a table are filled in from templates, unless their fields are of a subclass. Both must give the same markup.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import * as formExports from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageWith } from './pages.js';
import { draw as render } from './support.js';

const forms = { ...formExports };
const { ComputedField, Form, IteratorTable, TextField } = forms;

const text = fc.oneof(fc.string({ unit: 'binary', maxLength: 4 }), fc.constantFrom('', 'a\r\nb', '<"&\'>', '$& {row}'));
const lookup = { search: () => [], textOf: (id) => `Record <${id}>` };

/** By attribute: the class, its values, and the arguments after the attribute. */
const COLUMNS = {
  text: ['TextField', text, { hint: 'A "hint"' }],
  colour: ['TextField', fc.constantFrom('', '#ff0000', 'red'), { htmlAttrs: { type: 'color', class: 'wide' } }],
  notes: ['TextArea', text],
  count: ['IntegerField', fc.integer({ min: -5, max: 20 }), { htmlAttrs: { type: 'range', max: 10 } }],
  ratio: ['FloatField', fc.double(), { grouping: true }],
  price: ['DecimalField', fc.constantFrom(null, '1234.5', '-0.25'), { decimals: 2, required: true }],
  day: ['DateField', fc.constantFrom(null, '2026-04-03', '2026-02-30', Temporal.PlainYearMonth.from('2026-04'))],
  time: ['TimeField', fc.constantFrom(null, '10:30', '10:30:15', 'noon')],
  instant: ['DateTimeField', fc.constantFrom(null, new Date(0), new Date(1500), '2026-04-03T10:30')],
  unit: ['SelectField', fc.constantFrom(null, 'kg', '<m>', 'unlisted'), ['kg', '<m>']],
  isPaid: ['Checkbox', fc.boolean()],
  isLocked: ['Checkbox', fc.boolean(), { htmlAttrs: { disabled: true } }],
  record: ['LookupField', fc.option(fc.nat(9)), lookup],
  extra: ['TextField', text, { visible: ({ isPaid }) => isPaid }],
};

function createForm(getClass, items, invalidIndex) {
  const createColumns = () =>
    Object.entries(COLUMNS).map(([attr, [name, , ...args]]) => new (getClass(name))(`<${attr}>`, attr, ...args));
  const total = new ComputedField('Total', 'total', { compute: ({ isPaid, count }) => (isPaid ? count : 0) });
  const columns = [...createColumns(), total, new IteratorTable('parts', null, createColumns())];
  const options = { removable: true, reorderable: true, selectable: true };
  const form = new Form('Order', [new IteratorTable('lines', null, columns, [], options)]);
  form.load({ lines: items.map((item) => ({ ...item, parts: items.slice(0, 2) })) });
  form.addError('Invalid', `lines[${invalidIndex}].text`);
  return form;
}

test('renders rows from templates as it renders them one by one', async () => {
  const item = fc.record(Object.fromEntries(Object.entries(COLUMNS).map(([attr, [, values]]) => [attr, values])));
  const subclasses = new Map();
  const getSubclass = (name) => subclasses.getOrInsertComputed(name, () => class extends forms[name] {});
  const flags = fc.constantFrom('errors', 'live');
  await fc.assert(
    fc.property(fc.array(item, { minLength: 4, maxLength: 6 }), fc.nat(3), flags, (items, invalidIndex, flag) => {
      const html = render(
        createForm((name) => forms[name], items, invalidIndex),
        flag,
      );
      expect(html).toBe(render(createForm(getSubclass, items, invalidIndex), flag));
      expect(html).toContain(
        'name="form.inputs.lines__up" value="3" formnovalidate id="form-lines_3-up" aria-label="Move row 3 up">',
      );
    }),
    { seed: 11, numRuns: 15 },
  );
});

test('gives distinct names to a field and a cell whose keys would be equal', () => {
  const table = new IteratorTable('lines', null, [new TextField('Name', 'name')]);
  const form = new Form('', [new TextField('Other', 'lines_1_name'), table]).load({ lines: [{}, {}] });
  expect(render(form).match(/(?<=name="form\.inputs\.)\w+/g)).toEqual([
    'lines_1_name',
    'lines_1_name_n2',
    'lines_2_name',
  ]);
});

test('leaves a checked box unchanged if the template disables it beside disabled Move buttons', async () => {
  const createBoxes = () => {
    const table = new IteratorTable('lines', null, [new forms.Checkbox('Paid', 'isPaid')], [], { reorderable: true });
    return new Form('', [table]).load({ lines: [{ isPaid: true }, { isPaid: true }, { isPaid: true }] });
  };
  const values = [];
  const { open } = pageWith(createBoxes, {
    template:
      '<al-form><fieldset DISABLED><alx-form name="form"></fieldset><button name="save">Save</button></al-form>',
    page: { actions: { save: ({ state }) => void values.push(...state.form.getValue('lines')) } },
  });
  await (await open()).press('Save');
  expect(values).toEqual([{ isPaid: true }, { isPaid: true }, { isPaid: true }]);
});

test('stores the key of an item without an id as the digest of its inspected text', async () => {
  const key = fc.oneof(fc.constantFrom('a', 'a1', 'ab', 'B', '_', '$', '1', 'constructor', '__proto__'), fc.string());
  const value = fc.oneof(text, fc.string(), fc.double(), fc.constantFrom(null, undefined, true, 1n, '\0', new Date(0)));
  const items = await fc.sample(fc.dictionary(key, value, { maxKeys: 9, noNullPrototype: false }), {
    seed: 11,
    numRuns: 500,
  });
  items.push(Object.defineProperty({ a: 1 }, 'b', { get: () => 2, enumerable: true }), { a: 1, [Symbol('b')]: 2 });
  const table = new IteratorTable('lines', null, [], items, { key: 'id', storeItems: false });
  const options = { depth: 4, sorted: true, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };
  const getDigest = (item) => createHash('sha256').update(inspect(item, options)).digest('hex').slice(0, 16);
  expect(table.rows.map(({ itemKey }) => itemKey)).toEqual(items.map(getDigest));
});

// Compiled by test/types.test.ts against the published declarations. Each @ts-expect-error line must fail to compile.
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { createApp, registerClass, type FileField as Upload } from 'albatross-ts';
import type { CalendarDate } from 'albatross-ts/calendar';
import {
  Button,
  Checkbox,
  Col,
  DateField,
  DateTimeField,
  DecimalField,
  defineForm,
  Fieldset,
  FieldsetForm,
  FieldValidationError,
  FileField,
  FloatField,
  Form,
  formFor,
  HeaderCol,
  InputField,
  IntegerField,
  IteratorTable,
  IteratorTableRow,
  Label,
  LookupField,
  MultipleChoiceField,
  MultipleFileField,
  RadioField,
  Row,
  registerValidator,
  SelectField,
  StaticField,
  Table,
  TableForm,
  TextArea,
  TextField,
  TimeField,
} from 'albatross-ts/forms';
import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';

interface Room {
  id: number;
  name: string;
  notes: string | null;
  alias?: string;
  beds: number;
  rate: number | null;
  floor?: number;
  open: boolean;
  kind: 'single' | 'double';
  wing?: 'east' | 'west';
  extras: ('tv' | 'desk')[];
  built: string | null;
  painted: Date | null;
  checked: CalendarDate;
  cleaned?: Temporal.PlainDate | null;
  opens?: Temporal.PlainTime | null;
  booked?: Temporal.Instant | null;
  photo?: Upload;
  describe(): string;
}
declare const room: Room;
declare const owner: { phone: string };

class Money<Model> extends FloatField<Model> {
  override getDisplayValue(): string {
    return `$${this.getValue() ?? 0}`;
  }

  override validate(_form: Form, text: string): void {
    if (text === '') throw new FieldValidationError('No.');
  }
}
registerClass(Money);

class Tags<Model> extends InputField<Model, string[]> {
  getMergeValue(text: string): string[] {
    return text.split(',');
  }
}

const short = registerValidator('short', z.string().max(9));

const form = new FieldsetForm<Room>(
  'Room',
  [
    new Fieldset([
      new TextField('Name', 'name', { schema: short }),
      new TextField('Alias', 'alias', { schema: (alias) => (alias.startsWith('x') ? 'No.' : undefined) }),
      new TextArea('Notes', 'notes', { blank: null, schema: v.string() }),
      new IntegerField('Beds', 'beds', { required: true, min: 1 }),
      new IntegerField('Beds', 'beds', { blank: 0 }),
      new IntegerField('Floor', 'floor', { blank: undefined }),
      new Money('Rate', 'rate', { decimals: 2 }),
    ]),
    new Table([new Row([new HeaderCol('Open'), new Col([new Label('?'), new Checkbox('Open', 'open')])])]),
    new SelectField('Kind', 'kind', ['single', 'double']),
    new SelectField('Rate', 'rate', [
      [null, 'Free'],
      [10, 'Ten'],
    ]),
    new RadioField('Wing', 'wing', [['east', 'East']], { required: true }),
    new MultipleChoiceField('Extras', 'extras', ['tv', 'desk']),
    new DateField('Built', 'built', { min: '1900-01-01' }),
    new DateField('Painted', 'painted', { as: 'Date' }),
    new DateField('Checked', 'checked', { as: 'CalendarDate', required: true }),
    new DateField('Cleaned', 'cleaned', { as: 'PlainDate', min: Temporal.Now.plainDateISO() }),
    new TimeField('Opens', 'opens', { as: 'PlainTime' }),
    new DateTimeField('Booked', 'booked', { as: 'Instant' }),
    // @ts-expect-error the attribute is not an Instant
    new DateTimeField('Cleaned', 'cleaned', { as: 'Instant' }),
    new FileField('Photo', 'photo', { accept: 'image/*' }),
    new StaticField('Number', 'id'),
    new TextField('Phone', 'phone', { mergeObj: owner }),
    new TextField('Comment'),
    new IntegerField('Copies', null, { value: 1 }),
  ],
  { buttons: [new Button('Save', 'save')], schema: ({ beds }) => ({ kind: beds > 2 ? 'Too many.' : undefined }) },
);
form.load(room).getValue('kind') satisfies 'single' | 'double';
form.getField('beds').getValue() satisfies number;
form.getField('Beds').getValue() satisfies unknown;
form.setChoices('extras', ['tv']);
// @ts-expect-error no such attribute
form.getValue('bed');
// @ts-expect-error not a Room
form.merge(owner);
// @ts-expect-error not a kind
form.setChoices('kind', ['triple']);

new Form<Room>('Faults', [
  // @ts-expect-error no such attribute
  new TextField('Name', 'nmae'),
  // @ts-expect-error nor in a nested container
  new Fieldset([new Row([new Col([new TextField('Name', 'nmae')])])]),
  // @ts-expect-error a method
  new StaticField('Text', 'describe'),
  // @ts-expect-error not text
  new TextField('Beds', 'beds'),
  // @ts-expect-error not any text
  new TextField('Kind', 'kind'),
  // @ts-expect-error not a number
  new Money('Name', 'name', { required: true }),
  // @ts-expect-error blank would merge null
  new IntegerField('Beds', 'beds'),
  // @ts-expect-error likewise
  new IntegerField('Floor', 'floor'),
  // @ts-expect-error likewise
  new RadioField('Wing', 'wing', ['east']),
  // @ts-expect-error not a boolean
  new Checkbox('Name', 'name'),
  // @ts-expect-error not a kind
  new SelectField('Kind', 'kind', [['triple', 'Triple']]),
  // @ts-expect-error not a list
  new MultipleChoiceField('Kind', 'kind', ['single']),
  // @ts-expect-error not an extra
  new MultipleChoiceField('Extras', 'extras', ['pool']),
  // @ts-expect-error a Date needs "as"
  new DateField('Painted', 'painted'),
  // @ts-expect-error not an upload
  new FileField('Name', 'name'),
  // @ts-expect-error the schema gives a number
  new TextField('Name', 'name', { schema: z.number() }),
  // @ts-expect-error no such option
  new TextField('Name', 'name', { decimals: 2 }),
  // @ts-expect-error not a list of any text
  new Tags('Name', 'name'),
]);
new Form<{ tags: string[] | null }>('Own field', [new Tags('Tags', 'tags')]);

class RoomRow extends IteratorTableRow<Room> {
  constructor(item: Room) {
    // @ts-expect-error no such attribute
    super([new Col([new TextField('Name', 'name')]), new TextField('Name', 'nmae')]);
    this.load(item);
  }

  override getSchema() {
    return z.object({ name: z.string() });
  }
}

class HotelForm extends FieldsetForm<{ name: string; rooms: Room[] }> {
  readonly table: IteratorTable<Room>;

  constructor(rooms: Room[]) {
    const table = new IteratorTable('rooms', new Row([new HeaderCol([new Label('Name')])]), RoomRow, rooms, {
      totals: ['beds'],
    });
    super('Hotel', [new TextField('Name', 'name'), table]);
    this.table = table;
    table.appendRow(new IteratorTableRow([new Label('Total'), new StaticField('Beds', null, { value: 1 })]));
  }
}
registerClass(HotelForm);

const roomsForm = defineForm(
  'rooms',
  () =>
    new TableForm<Room>('Rooms', [new TextField('Name', 'name'), new FloatField('Rate', 'rate')], {
      key: 'id',
      totals: ['rate'],
    }),
);
const rooms = roomsForm([room]);
rooms.table.removeSelected().map((row) => row.item) satisfies Room[];
rooms.setChoices('kind', ['single']);
(await rooms.submit([room])) satisfies boolean;
// @ts-expect-error not a list
roomsForm(room);
// @ts-expect-error not a Room
rooms.table.append(owner);
// @ts-expect-error not a number
rooms.table.total('open');
// @ts-expect-error no such attribute
new TableForm<Room>('Rooms', [new TextField('Name', 'nmae')]);

// Without a model type, any name will do.
new Form('Loose', [
  new IntegerField('A', 'a'),
  new SelectField('B', 'b', [1, 'x', [{}, 'y']]),
  new MultipleChoiceField('C', 'c', ['x']),
]);
const apart = new TextField('Name', 'name');
new Form<Room>('Made apart', [apart, new TextField<Room>('Name', 'name')]);

interface Order {
  owner?: { address: { city: string }; since: Date };
  sum: string;
  at: string | null;
  customer: number;
  lines: { text: string; sum: string; kind: 'a' | 'b' }[];
}
const finding = { search: async (text: string) => [[1, text] as const], textOf: (id: number) => String(id) };

const order = new Form<Order>('Order', [
  new TextField('City', 'owner.address.city'),
  new DateTimeField('Since', 'owner.since', { timeZone: 'UTC', required: true }),
  new DateTimeField('Since', 'owner.since', { required: true }),
  new DecimalField('Sum', 'sum', { decimals: 2, min: '0.01', required: true }),
  new TimeField('At', 'at'),
  new LookupField('Customer', 'customer', { ...finding, required: true }),
  // @ts-expect-error no such path
  new TextField('City', 'owner.address.town'),
  // @ts-expect-error a decimal is text
  new DecimalField('Customer', 'customer', { required: true }),
  // @ts-expect-error the matches are numbers
  new LookupField('Sum', 'sum', { ...finding, required: true }),
]);
order.getValue('owner.address.city').toUpperCase();
order.getField('lines').rows[0]?.getValue('text').toUpperCase();
order.getField('lines').exactTotal('sum');
order.setChoices('lines.kind', ['a']);
order.addError('No.', 'lines[0].text');

const claim = z.object({
  id: z.int(),
  code: z.string().transform(Number),
  day: z.date(),
  lines: z.array(z.object({ text: z.string(), customer: z.int() })),
});
createApp({ templatePath: '.', secret: '' }).page('/', {
  template: 'claim.html',
  state: () => ({
    form: formFor(claim, {
      fields: {
        id: false,
        'lines.text': new TextArea('Text'),
        'lines.customer': new LookupField('Customer', null, finding),
        day: { timeZone: 'UTC' },
      },
    }).load({ id: 1, lines: [{ text: null }] }),
  }),
  actions: {
    async save(ctx) {
      const value = await ctx.state.form.validated();
      // @ts-expect-error it may have been refused
      value.code.toFixed();
      value?.code.toFixed();
      ctx.state.form.getValue('code').toUpperCase();
    },
  },
});
// @ts-expect-error no such path
formFor(claim, { fields: { 'lines.txet': false } });
// @ts-expect-error the wrong type
formFor(claim).load({ day: true });
formFor(z.object({ price: z.number(), isPaid: z.boolean() }), { fields: { price: { decimals: 2, min: 0 } } }).load({
  price: String(1.5),
  isPaid: 1,
});
const supplier = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('company'), vat: z.string() }),
  z.object({ kind: z.literal('person'), pets: z.array(z.object({ name: z.string() })) }),
]);
const supplierForm = formFor(supplier, { fields: { vat: { maxLength: 9 }, 'pets.name': { label: 'Pet' } } }).load({
  kind: 'person',
});
const savedSupplier = await supplierForm.validated();
if (savedSupplier?.kind === 'company') savedSupplier.vat.trim();
supplierForm.getValue('vat') satisfies string | undefined;
supplierForm.getValue('kind') satisfies 'company' | 'person';
formFor(z.object({ suppliers: z.array(supplier) }), {
  fields: { suppliers: { reorderable: false }, 'suppliers.pets.name': false },
});
// @ts-expect-error no variant has this key
formFor(supplier, { fields: { age: false } });
(await formFor(type({ n: 'number' })).validated())?.n.toFixed();
(await formFor(toStandardJsonSchema(v.object({ n: v.number() }))).validated())?.n.toFixed();
// @ts-expect-error it offers no JSON Schema
formFor(v.object({}));

const scans = new Form<{ scans: Upload[]; photo: Upload | null }>('Scans', [
  new MultipleFileField('Scans', 'scans', { maxFiles: 3 }),
  // @ts-expect-error not a list
  new MultipleFileField('Photo', 'photo'),
]);
scans.getValue('scans') satisfies Upload[];

// Outside a model, a lookup's value has the type that its search gives.
new LookupField('Centre', 'centre', { search: async (text) => [[7, text]] as const, textOf: (id) => id.toFixed() });
order.getField('lines').total('sum').toFixed();
order.getField('lines').exactTotal('sum', null)?.trim();
// @ts-expect-error it may be the fallback
order.getValue('owner.address.city', null).trim();
order.setChoices('lines[0].kind', ['a']);

// The functions of `visible`, `computed` and `lookup` are typed by the schema.
const purchase = z.object({
  isShipped: z.boolean(),
  carrier: z.string().optional(),
  tags: z.array(z.string()),
  lines: z.array(z.object({ productId: z.int(), quantity: z.int(), price: z.number() })),
});
formFor(purchase, {
  fields: {
    carrier: { required: true, visible: (values) => values.isShipped },
    tags: { lookup: { search: (text) => [[text, text]], textOf: (tag) => tag.trim() } },
    'lines.productId': {
      lookup: {
        search: async (text, limit) => [[limit, text]],
        getLabels: (ids) => new Map(ids.map((id) => [id, id.toFixed()])),
        onSelect: async (id, row) => row.getField('price').setValue(id * 2),
      },
    },
    'lines.price': { visible: (row, form) => row.quantity?.toFixed() && form.isShipped },
    'lines.total': { decimals: 2 },
  },
  computed: {
    'lines.total': ({ quantity, price }) => (quantity ?? 0) * (price ?? 0),
    itemCount: ({ lines }) => lines.reduce((sum, { quantity }) => sum + (quantity ?? 0), 0),
  },
});
// @ts-expect-error the form has no such key
formFor(purchase, { fields: { carrier: { visible: (values) => values.shipped } } });
// @ts-expect-error the quantity may be blank
formFor(purchase, { computed: { 'lines.total': ({ quantity }) => quantity * 2 } });
// @ts-expect-error a row has no such key
formFor(purchase, { computed: { 'lines.total': ({ carrier }) => carrier } });
// @ts-expect-error the ids are numbers
formFor(purchase, { fields: { 'lines.productId': { lookup: { search: () => [['a', 'A']], textOf: String } } } });

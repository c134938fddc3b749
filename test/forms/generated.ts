// Fields of every kind, in every guise that htmlAttrs can give them, over values that a model may hold.
import { CalendarDate } from 'albatross-ts/calendar';
import * as forms from 'albatross-ts/forms';
import * as fc from 'fast-check';
import { createFormObjectApp } from './support.js';

const TYPES = `hidden text search tel url email password date month week time datetime-local number range color
  checkbox radio file submit image reset button NUMBER unknown`.split(/\s+/);

const one = (...values) => fc.constantFrom(...values);
const awkward = one(
  ' ',
  '  ',
  '\t',
  '\n',
  '\r',
  '\r\n',
  '\f',
  '\0',
  '\ud800',
  '\u00a0',
  '\ufeff',
  '😀',
  'é',
  ',',
  '"',
  '<',
  '&amp;',
  '%a',
  '~',
  'a',
  '1',
);
const nearMiss = one(
  ...`2026-04-03|2026-02-30|2026-04|2026-W14|2027-W53|10:30|10:30:00|10:30:05.250|25:00|2026-04-03T10:30|2026-04-03 10:30:00.000|
2026-04-03T10:30:00Z|#FFaa00|#fa0|red|50|50.0|7.5|1e2|+5|1,5|-3|150|.5|5.| a@b.example , c@d.example|a@bücher.example|a@xn--bcher-kva.example| http://a.example/ `.split(
    /\|\n?/,
  ),
);
const text = fc.oneof(fc.string({ unit: awkward, maxLength: 6 }), nearMiss);
const moment = fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true });
const day = moment.map((date) => date.toISOString().slice(0, 10));
const bigint = fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n });
const whole = fc.oneof(fc.integer({ min: -5, max: 120 }), bigint, bigint.map(String), one(1e21, 2 ** 53, '12.00'));
const decimal = fc.tuple(bigint, fc.nat(9999)).map(([before, after]) => `${before}.${after}0`);
const fraction = fc.oneof(whole, decimal, fc.double({ noNaN: true }), one(312.78, 0.1, '1.250', '-0.5'));
const option = fc.oneof(
  text,
  one(null, true, false, 0, 7, '7', 7n, Number.NaN),
  moment,
  fc.record({ id: fc.nat(3) }, { noNullPrototype: true }),
);
const options = fc.array(fc.tuple(option, one('Same', ' Two  words ', '')), { minLength: 1, maxLength: 5 });
const orNull = (values) => fc.oneof({ arbitrary: values, weight: 5 }, fc.constant(null));

const plain = (kind, value, own = {}) =>
  fc.record({ kind: fc.constant(kind), value: orNull(value), own: fc.record(own, { requiredKeys: [] }) });
const choice = (kind, pick, own = {}) =>
  options.chain((choices) =>
    fc.record({
      kind: fc.constant(kind),
      choices: fc.constant(choices),
      value: orNull(pick(choices.map(([value]) => value))),
      own: fc.record(own),
    }),
  );
const numberOptions = { decimals: fc.nat(3), grouping: fc.boolean() };

const KINDS = [
  plain('TextField', text),
  plain('TextField', fc.oneof(nearMiss, moment, fraction, fc.boolean())),
  plain('TextArea', text),
  plain('PasswordField', text),
  plain('IntegerField', whole, { grouping: fc.boolean() }),
  plain('FloatField', fraction, numberOptions),
  plain(
    'DateField',
    fc.oneof(
      moment,
      day,
      day.map((iso) => CalendarDate.from(iso)),
    ),
    { picker: fc.boolean() },
  ),
  plain('DecimalField', fraction, numberOptions),
  plain('TimeField', one('10:30', '10:30:00', '23:59:59.5', '08:00:00.123456'), { picker: fc.boolean() }),
  fc.record({
    kind: fc.constant('DateTimeField'),
    value: orNull(
      fc.oneof(
        moment,
        moment.map((date) => date.toISOString()),
        one('2026-04-03 10:30:00+02', new Date('2026-10-25T00:30Z')),
      ),
    ),
    own: fc.record({ timeZone: one('Europe/Berlin', 'Asia/Kathmandu'), picker: fc.boolean() }),
  }),
  plain('Checkbox', one(true, false, 0, 1, 'Y', '')),
  choice('SelectField', (values) => one(...values)),
  choice('RadioField', (values) => one(...values)),
  choice('MultipleChoiceField', (values) => fc.shuffledSubarray(values).chain((some) => one(some, new Set(some))), {
    select: fc.boolean(),
  }),
];

const htmlAttrs = fc.oneof(
  fc.record({ type: one(...TYPES) }, { requiredKeys: [] }),
  fc.record({ type: one(...TYPES), multiple: fc.boolean(), checked: fc.boolean(), readonly: fc.boolean() }),
  fc.record(
    { type: one('range', 'number'), min: one(0, 1, -2.5), max: one(10, 0.7, 100), step: one(1, 0.1, 3, 'any') },
    { requiredKeys: ['type'] },
  ),
  one({ disabled: true }, { disabled: '' }, { DISABLED: 'disabled' }, { disabled: 0 }, { form: 'another' }),
);

/** A form's description: `fields` stand in the form, and again in each row of a table. */
export const cases = (mostFields) =>
  fc.record({
    fields: fc.array(fc.tuple(fc.oneof(...KINDS), htmlAttrs), { minLength: 1, maxLength: mostFields, size: 'max' }),
    locale: one('en-US', 'de', 'fr', 'de-CH', 'ar-EG', 'kk'),
    disabledBy: one('', '', '', 'template', 'form'),
  });

const CLASSES = { ...forms };
const fieldsFor = ({ fields }) =>
  fields.map(([{ kind, choices, own }, attrs], index) => {
    const middle = choices ? [choices] : [];
    return new CLASSES[kind](`Field ${index}`, `f${index}`, ...middle, { ...own, htmlAttrs: attrs });
  });

export function modelFor({ fields }) {
  const values = () => Object.fromEntries(fields.map(([{ value }], index) => [`f${index}`, value]));
  return { ...values(), rows: [values()] };
}

const template = `<!doctype html><meta charset="utf-8"><al-form method="post" novalidate><fieldset <al-value expr="fieldset">>
<alx-form name="form" errors></fieldset><input type="submit" name="save" value="Save"></al-form>`;

/** An application that draws `trial.given`, and leaves in `trial` what saving made of it. */
export function trialApp(trial) {
  const make = (ctx) => {
    const { given } = trial;
    const table = new forms.IteratorTable('rows', null, fieldsFor(given), [], { selectable: true });
    const form = new forms.FieldsetForm('All', [...fieldsFor(given), table], {
      locale: given.locale,
      htmlAttrs: { disabled: given.disabledBy === 'form' },
    }).load(modelFor(given));
    table.rows[0].selected = true;
    ctx.defaultSessionVar('fieldset', given.disabledBy === 'template' ? 'disabled' : '');
    return form;
  };
  const save = async (form) => {
    const model = modelFor(trial.given);
    await form.submit(model);
    trial.outcome = { model, errors: form.errors, ticked: form.children.at(-1).selectedRows.length };
  };
  return createFormObjectApp(make, { save }, { template });
}

export const unchanged = (given) => ({ model: modelFor(given), errors: [], ticked: 1 });

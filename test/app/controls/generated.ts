// Controls of every kind, over values of every kind, and what it means that nothing was lost.
import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { joined } from '../../support/fuzzing.js';

const TYPES = 'text search tel url email password hidden number range color date month week time datetime-local';

const looksTyped = fc.constantFrom(
  ...['', 'on', 'None', 'True', 'false', '1', '007', '1.50', '1,5', '1e3', '.5', '+1', '150', '#ABCDEF', '#abc', 'red'],
  ...['2030-01-31', '2030-02-30', '31/01/2030', '2030-01', '2030-W05', '14:30', '14:30:00', '9:05', 'a@b.example'],
  ...['2030-01-31T14:30:00', '2030-01-31 14:30', '2030-01-31T14:30:00.000Z', 'Room  12', 'a@b.example , c@d.example'],
);
const characters = fc.constantFrom(...'ab  \n\r\t\f\0&<>"\'é€😀\u00a0\u2028\u0085,', '\r\n', '&amp;', '\ud800');
const text = fc.oneof(looksTyped, joined(characters, 5));
const number = fc.oneof(fc.integer({ min: -2, max: 120 }), fc.double(), fc.constantFrom(0.1, 312.78, 1e21));
const date = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
const row = fc.record({ id: fc.integer({ min: 1, max: 3 }) }, { noNullPrototype: true });
const single = fc.oneof(text, text, number, fc.boolean(), fc.constantFrom(null, 9007199254740993n), date, row);

const DISABLED = [
  (name, control) => control(name, ''),
  (name, control) => control(name, ' disabled'),
  (name, control) => control(name, ' disabledbool="1 == 1"'),
  (name, control) => control(name, ' readonly'),
  (name, control) => `<fieldset disabled><div>${control(name, '')}</div></fieldset>`,
  (name, control) => `<al-fieldset disabledbool="True"><fieldset>${control(name, '')}</fieldset></al-fieldset>`,
  (name, control) => `<fieldset disabled><legend>${control(name, '')}</legend></fieldset>`,
  (name, control) => `<fieldset disabled><legend></legend><legend>${control(name, '')}</legend></fieldset>`,
];

const input = (type, more) => (name, flags) => `<al-input type="${type}" name="${name}"${more}${flags}>`;
const textarea = (name, flags) => `<al-textarea name="${name}"${flags}></al-textarea>`;
const each = (name, body) => `<al-for vars="o" iter="i" expr="${name}_offered">${body}</al-for>`;
const boxes = (type, more) => (name, flags) =>
  each(name, `<al-input type="${type}" name="${name}" valueexpr="o"${more}${flags}>`);
const select = (more, options) => (name, flags) =>
  options
    ? `<al-select name="${name}"${more}${flags}>${each(name, options)}</al-select>`
    : `<al-select name="${name}" optionexpr="${name}_offered"${more}${flags}/>`;
const selects = (more) => [
  select(more),
  select(more, '<al-option valueexpr="o">Label</al-option>'),
  select(more, '<al-option valueexpr="o" disabledbool="i.index() == 0"/>'),
  select(more, '<al-optgroup disabledbool="i.index() == 1"><al-option valueexpr="o"/></al-optgroup>'),
];

const typedInto = fc.record({
  control: fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(
          fc.constantFrom(...TYPES.split(' ')),
          fc.constantFrom('', '', ' step="any"', ' min="3" max="50" step="7"', ' multiple'),
        )
        .map(([type, more]) => input(type, more)),
    },
    fc.constantFrom(textarea, input('checkbox', ''), input('checkbox', ' value="yes"')),
  ),
  value: single,
  offered: fc.constant([]),
});

/** Mostly what is held is among the choices. */
const chosenFrom = (controls, held) =>
  fc.uniqueArray(single, { minLength: 1, maxLength: 4, comparator: isDeepStrictEqual }).chain((offered) =>
    fc.record({
      control: fc.constantFrom(...controls),
      value: held(fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...offered) }, single)),
      offered: fc.constant(offered),
    }),
  );

const one = chosenFrom([...selects(''), ...selects(' size="3"'), boxes('radio', '')], (item) => item);
const several = chosenFrom(
  [
    ...selects(' multiple'),
    boxes('checkbox', ' list'),
    (name, flags) => boxes('checkbox', ' list')(name, flags || ' disabledbool="i.index() == 0"'),
  ],
  (item) => fc.uniqueArray(item, { maxLength: 3, comparator: isDeepStrictEqual }),
);

export const fields = fc
  .tuple(fc.oneof(typedInto, typedInto, one, several), fc.oneof(fc.constant(DISABLED[0]), fc.constantFrom(...DISABLED)))
  .map(([{ control, value, offered }, disable]) => ({ html: disable('NAME', control), value, offered }));

/** The controls of some generated fields, and the locals to draw them over. */
export function formFor(generated) {
  const values = generated.flatMap(({ value, offered }, at) => [
    [`v${at}`, value],
    [`v${at}_offered`, offered],
  ]);
  const controls = generated.map(({ html }, at) => html.replaceAll('NAME', `v${at}`)).join('\n');
  return { controls, values: Object.fromEntries(structuredClone(values)) };
}

/** The released classes may give text in place of a value, if that text says all that the value did. */
function saysAll(after, before, html) {
  if (isDeepStrictEqual(after, before)) return true;
  if (Array.isArray(before))
    return after?.length === before.length && before.every((item, at) => saysAll(after[at], item, html));
  // A drop-down must show some option, and these stand for no choice.
  const isDropDown = html.includes('<al-select') && !/size=|multiple/.test(html);
  if (isDropDown && (before === null || before === '' || before === 0)) return true;
  if (before === null) return after === '';
  if (typeof before === 'boolean') return after === (before ? 'True' : 'False') && /select|radio|checkbox/.test(html);
  if (typeof before === 'string') return after === before;
  if (typeof before === 'bigint') return after === String(before);
  return typeof before === 'number' && typeof after === 'string' && after !== '' && Object.is(numberIn(after), before);
}

const numberIn = (text) => Number(text.replace('inf', 'Infinity'));

/** The generated fields that did not come back whole. */
export const losses = (generated, merged, keepsTypes) =>
  generated
    .map((field, at) => ({ ...field, after: merged[`v${at}`] }))
    .filter(({ after, value, html }) => !(keepsTypes ? isDeepStrictEqual(after, value) : saysAll(after, value, html)));

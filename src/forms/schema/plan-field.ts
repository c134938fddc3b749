// Which field renders a value of which shape.

import { TEMPORAL_KINDS } from '../../calendar/date-values.js';
import { MultipleChoiceField, SelectField } from '../fields/choice-fields.js';
import { DateField } from '../fields/date-field.js';
import type { DataHTMLTag } from '../fields/field.js';
import { FileField, MultipleFileField } from '../fields/file-field.js';
import { DecimalField, FloatField, IntegerField } from '../fields/number-fields.js';
import { Checkbox, PasswordField, TextArea, TextField } from '../fields/text-fields.js';
import { DateTimeField, TimeField } from '../fields/time-fields.js';
import { countDecimalPlaces, toDecimal } from '../parsing/numbers.js';
import type { ValueType } from '../parsing/source-values.js';
import { fullTime, type Precision } from '../parsing/times.js';
import { LinesField, YesNoField } from './own-fields.js';
import { matchesPattern } from './shape.js';
import type { Shape } from './shape-types.js';

export interface FieldPlan {
  readonly type: new (...args: never) => DataHTMLTag;
  readonly choices?: readonly (readonly [unknown, string])[];
  readonly options?: object;
  /** Settings that no option sets. */
  readonly settings?: object;
}

/** Text that may be longer than this gets several lines. */
const MAX_LINE_LENGTH = 255;
const PRECISIONS: readonly Precision[] = ['minutes', 'seconds', 'milliseconds'];
const INPUT_MODES: Readonly<Record<string, string>> = { email: 'email', uri: 'url', e164: 'tel' };
const ISO_EXAMPLES = { PlainMonthDay: '12-31', Duration: 'PT1H30M' };
const TYPED_EXACTLY = { autocapitalize: 'none', spellcheck: 'false' };

/** Libraries disagree about the names of formats, so a pattern is tried on samples. */
function planTimeField(shape: Shape, timeZone: string | undefined): FieldPlan | undefined {
  const { format, pattern } = shape;
  const isForTimes = ['99:99', '99:99:99', '9999-99-99T99:99', '9999-99-99T99:99:99Z'].every(
    (text) => matchesPattern(shape, text) === false,
  );
  const taken = (before: string, after = '', from = 0): Precision | undefined =>
    isForTimes
      ? PRECISIONS.slice(from).find((each) => matchesPattern(shape, before + fullTime('10:30', each) + after))
      : undefined;
  const bare = pattern === undefined ? 'seconds' : undefined;
  const [time, local] = [taken(''), taken('2026-04-03T')];
  const zoned =
    taken('2026-04-03T', 'Z', 1) ?? taken('2026-04-03T', 'Z') ?? (format === 'date-time' ? bare : undefined);
  if (format === 'date') return { type: DateField, options: { as: 'string' } };
  if (zoned && (format === 'date-time' || !local))
    return {
      type: DateTimeField,
      options: { as: 'string', ...(timeZone && { timeZone }) },
      settings: { written: zoned, ...(matchesPattern(shape, '2026-04-03') && { takesDay: true }) },
    };
  if (local)
    return {
      type: DateTimeField,
      options: { as: 'local', ...(timeZone && { timeZone }) },
      settings: { written: local },
    };
  const written = time ?? (format === 'time' ? bare : undefined);
  return written && { type: TimeField, options: { as: 'string' }, settings: { written } };
}

function planTextField(shape: Shape, timeZone: string | undefined): FieldPlan {
  const { format = '', maxLength = 0 } = shape;
  if (format === 'decimal') return { type: DecimalField };
  if (format === 'password') return { type: PasswordField };
  // Not `type="email"`, with which the browser would reject in its own language, and block Cancel too.
  const inputmode = Object.hasOwn(INPUT_MODES, format) && INPUT_MODES[format];
  if (inputmode)
    return { type: TextField, options: { htmlAttrs: { inputmode, ...TYPED_EXACTLY } }, settings: { trims: true } };
  return (
    planTimeField(shape, timeZone) ?? {
      type: format === 'textarea' || maxLength > MAX_LINE_LENGTH ? TextArea : TextField,
      settings: { as: 'string' },
    }
  );
}

function planNumberField({ kind, multipleOf, minimum, exclusiveMinimum }: Shape): FieldPlan {
  const isUnsigned = Math.max(minimum ?? -1, exclusiveMinimum ?? -1) >= 0;
  const keyboard = isUnsigned && { htmlAttrs: { inputmode: kind === 'integer' ? 'numeric' : 'decimal' } };
  if (kind === 'integer') return { type: IntegerField, options: { ...keyboard } };
  const decimals = multipleOf && countDecimalPlaces(toDecimal(multipleOf) ?? '');
  return { type: FloatField, options: { ...keyboard, ...(decimals && { decimals }) } };
}

/** Undefined unless the shape is a file or a list of them. What the schema would reject is not retained at all. */
export function planFileField(shape: Shape): FieldPlan | undefined {
  const { kind, mediaTypes, maxLength } = shape.item ?? shape;
  if (kind !== 'file') return undefined;
  const settings = {
    asFile: true,
    ...(mediaTypes && { accept: mediaTypes.join(', ') }),
    ...(maxLength !== undefined && { maxBytes: maxLength }),
    ...(shape.maxItems !== undefined && { maxFiles: shape.maxItems }),
  };
  return { type: shape.item ? MultipleFileField : FileField, settings };
}

/** Returns the type to which the values for `shape` are converted, if there is one. */
export function planValueType(shape: Shape, timeZone: string | undefined): ValueType | undefined {
  const { kind, choices = [], item, pattern = '^' } = shape;
  if (kind === 'array') {
    const itemType = item && planValueType(item, timeZone);
    return { name: 'list', ...(itemType && { item: itemType }) };
  }
  if (kind === 'choice') {
    const [name, ...others] = new Set(choices.map(([value]) => typeof value));
    return name && others.length === 0 ? { name } : undefined;
  }
  if (kind === 'PlainDateTime') return { name: kind, ...(timeZone && { timeZone }) };
  if (kind !== 'string') {
    const name = kind === 'integer' ? 'number' : kind === 'date' ? 'Date' : kind;
    return ['number', 'bigint', 'boolean', 'Date', ...TEMPORAL_KINDS].includes(name) ? { name } : undefined;
  }
  const { type, options, settings } = planTimeField(shape, timeZone) ?? {};
  if (!type) return { name: 'string' };
  if (type === DateField) return { name: 'day' };
  const { written: precision, ...others } = settings as { written: Precision };
  const isLocal = (options as { as: string }).as === 'local';
  const name = type === TimeField ? 'time' : isLocal ? 'wallClock' : 'instant';
  return { name, precision, pattern, ...others, ...(isLocal && timeZone && { timeZone }) };
}

/** Undefined if no built-in field supports the shape. */
export function planField(shape: Shape, timeZone: string | undefined): FieldPlan | undefined {
  const { kind, choices, item } = shape;
  switch (kind) {
    case 'string':
      return planTextField(shape, timeZone);
    case 'number':
    case 'integer':
      return planNumberField(shape);
    case 'bigint':
      return { type: IntegerField, options: { as: 'bigint' } };
    case 'date':
      return { type: DateField, options: { as: 'Date' } };
    case 'PlainDate':
    case 'PlainYearMonth':
      return { type: DateField, options: { as: kind } };
    case 'PlainTime':
      return { type: TimeField, options: { as: kind } };
    case 'Instant':
    case 'ZonedDateTime':
    case 'PlainDateTime':
      return { type: DateTimeField, options: { as: kind, ...(timeZone && { timeZone }) } };
    case 'PlainMonthDay':
    case 'Duration':
      return { type: TextField, options: { htmlAttrs: { placeholder: ISO_EXAMPLES[kind] } }, settings: { as: kind } };
    case 'boolean':
      // An unchecked box could mean either false or unchanged.
      return shape.takesNull || shape.writeOnly
        ? {
            type: YesNoField,
            choices: [
              [true, ''],
              [false, ''],
            ],
          }
        : { type: Checkbox };
    case 'choice':
      return { type: SelectField, choices: choices ?? [] };
    case 'array':
      if (item?.kind === 'choice') return { type: MultipleChoiceField, choices: item.choices ?? [] };
      return item?.kind === 'string' ? { type: LinesField } : planFileField(shape);
    default:
      return planFileField(shape);
  }
}

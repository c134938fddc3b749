// How forms are stored. Class names and property names are format: a property that `STORED_NAMES` does not list is
// stored under its own name, so add it there before you rename it.
import { UnknownStoredClass } from '../session/codec/decode.js';
import {
  type ClassOptions,
  type PropertyCodec,
  registerClass,
  registrationNamed,
  registrationOf,
  type StorableClass,
} from '../session/codec/registry.js';
import { MultipleChoiceField, RadioField, SelectField } from './fields/choice-fields.js';
import { ComputedField } from './fields/computed-field.js';
import { DateField } from './fields/date-field.js';
import { DataHTMLTag } from './fields/field.js';
import { FileField, MultipleFileField } from './fields/file-field.js';
import { LookupField } from './fields/lookup-field.js';
import { MultipleLookupField } from './fields/multiple-lookup-field.js';
import { DecimalField, FloatField, IntegerField } from './fields/number-fields.js';
import { Checkbox, PasswordField, StaticField, TextArea, TextField } from './fields/text-fields.js';
import { DateTimeField, TimeField } from './fields/time-fields.js';
import { UploadField } from './fields/upload-field.js';
import { registerWebFile } from './fields/web-file.js';
import { FieldsetForm, Form } from './form.js';
import { HTMLTag } from './model/element.js';
import { Rule } from './model/rules.js';
import { FieldGroup } from './rendering/group.js';
import { Button, Buttons, Col, Fieldset, HeaderCol, Label, Row, Table } from './rendering/layout.js';
import { CSSStyles, DefaultCSSStyles } from './rendering/styles.js';
import { HiddenField, LinesField, RestField, YesNoField } from './schema/own-fields.js';
import { SchemaForm } from './schema/schema-form.js';
import { IteratorTableRow } from './table/row.js';
import { ClassReference, type RowClass } from './table/row-pattern.js';
import { IteratorTable } from './table/table.js';
import { TableForm } from './table-form.js';

/** Starts every name. The digit is the version of the format. */
const PREFIX = 'f1:';

const CLASSES: Readonly<Record<string, StorableClass>> = {
  Tag: HTMLTag,
  Field: DataHTMLTag,
  Upload: UploadField,
  Col,
  Item: IteratorTableRow,
  Form,
  FieldsetForm,
  TableForm,
  Fieldset,
  Table,
  Row,
  HeaderCol,
  Label,
  Button,
  Buttons,
  List: IteratorTable,
  Text: TextField,
  Password: PasswordField,
  TextArea,
  Static: StaticField,
  Check: Checkbox,
  Int: IntegerField,
  Float: FloatField,
  Date: DateField,
  Select: SelectField,
  Radio: RadioField,
  Multiple: MultipleChoiceField,
  File: FileField,
  Files: MultipleFileField,
  Decimal: DecimalField,
  Time: TimeField,
  DateTime: DateTimeField,
  Lookup: LookupField,
  Lookups: MultipleLookupField,
  Computed: ComputedField,
  SchemaForm,
  Group: FieldGroup,
  Hidden: HiddenField,
  YesNo: YesNoField,
  Lines: LinesField,
  Rest: RestField,
  Styles: CSSStyles,
  DefaultStyles: DefaultCSSStyles,
};

type Names = Readonly<Record<string, string>>;

const TAG_NAMES = { validationState: 'checked' };
const FIELD_NAMES = { ...TAG_NAMES, isTransformed: 'holdsOutput' };

/** The stored name of each property whose own name differs. A subclass uses those of its nearest ancestor here. */
const STORED_NAMES = new Map<StorableClass, Names>([
  [HTMLTag, TAG_NAMES],
  [Form, { ...TAG_NAMES, preservesInputs: 'keepsInputs', preservesNewer: 'keepsNewer' }],
  [FieldGroup, { ...TAG_NAMES, wasLoaded: 'wasGiven' }],
  [IteratorTable, { ...TAG_NAMES, removedNewItems: 'withdrawn', currentPage: 'shownPage' }],
  [IteratorTableRow, { ...TAG_NAMES, itemKey: 'heldKey', isChecked: 'isTicked' }],
  [Col, TAG_NAMES],
  [DataHTMLTag, FIELD_NAMES],
  [LookupField, { ...FIELD_NAMES, loadedLabel: 'heldText' }],
  [UploadField, { ...FIELD_NAMES, rejections: 'refusals' }],
]);
const STORED_SETTING_NAMES: Names = { rejectedBlanks: 'refuses' };
const STORED_VALIDATION_STATES: Names = { blurred: 'left', rejected: 'refused' };

/** A long table has thousands of these, so the listed properties are stored by position, before any others. */
const FIELD_KEYS = ['tagSettings', 'typedValue'];
const POSITIONAL_KEYS = new Map<StorableClass, readonly string[]>([
  [DataHTMLTag, FIELD_KEYS],
  [LookupField, FIELD_KEYS],
  [UploadField, FIELD_KEYS],
  [Col, ['tagSettings', 'children']],
  [IteratorTableRow, ['tagSettings', 'rowId', 'boundItem', 'children']],
]);

/** These are set and cleared on every field. Deleting them would make V8 store its properties in a slow dictionary. */
const OMITTED_IF_UNDEFINED: ReadonlySet<string> = new Set(['isAssigned', 'baseline', 'sourceDecimals']);

const invertNames = (names: Names): Names => Object.fromEntries(Object.entries(names).map(([from, to]) => [to, from]));
const mapName = (names: Names, name: string): string => (Object.hasOwn(names, name) ? (names[name] as string) : name);
const SETTING_NAMES = invertNames(STORED_SETTING_NAMES);
const VALIDATION_STATES = invertNames(STORED_VALIDATION_STATES);

const convertedSettings = new WeakMap<object, object>();

/** Elements that share a settings object share the result too, so that it is stored once. */
function convertSettings(settings: object, names: Names): object {
  let hasName = false;
  for (const name in names) hasName ||= name in settings;
  if (!hasName) return settings;
  return convertedSettings.getOrInsertComputed(settings, () =>
    Object.fromEntries(Object.entries(settings).map(([name, value]) => [mapName(names, name), value])),
  );
}

function createPropertyCodec(storedNames: Names): PropertyCodec {
  const ownNames = invertNames(storedNames);
  const convertValue = (key: string, value: unknown, settingNames: Names, states: Names): unknown => {
    if (key === 'tagSettings') return convertSettings(value as object, settingNames);
    return key === 'validationState' && typeof value === 'string' ? mapName(states, value) : value;
  };
  return {
    encode: ([key, value]) => [
      mapName(storedNames, key),
      convertValue(key, value, STORED_SETTING_NAMES, STORED_VALIDATION_STATES),
    ],
    decode([storedKey, value]) {
      const key = mapName(ownNames, storedKey);
      return [key, convertValue(key, value, SETTING_NAMES, VALIDATION_STATES)];
    },
  };
}

const checkedClasses = new WeakSet<object>();

/** No constructor runs when an element is decoded, so even a #private method would be missing. */
function rejectPrivateMembers(type: object): void {
  if (type === HTMLTag || checkedClasses.has(type)) return;
  if (/\bthis\.#/.test(Function.prototype.toString.call(type))) {
    throw new Error(`${(type as StorableClass).name} has #private members, which would be lost; use ordinary ones`);
  }
  rejectPrivateMembers(Object.getPrototypeOf(type));
  checkedClasses.add(type);
}

/** Assignment is faster, but would run a setter of that name. */
function defineProperty(target: object, key: string, value: unknown): void {
  if (key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  else (target as Record<string, unknown>)[key] = value;
}

/** `keys` starts with `tagSettings`. */
function createPositionalHooks(keys: readonly string[], codec: PropertyCodec): ClassOptions<object, unknown[]> {
  return {
    create: (subclass) => Object.create(subclass.prototype),
    save(tag) {
      rejectPrivateMembers(tag.constructor);
      const source = tag as Record<string, unknown>;
      const values = keys.map((key) => source[key]);
      values[0] = convertSettings(values[0] as object, STORED_SETTING_NAMES);
      let others: Record<string, unknown> | undefined;
      for (const key of Object.keys(tag)) {
        if (keys.includes(key) || (source[key] === undefined && OMITTED_IF_UNDEFINED.has(key))) continue;
        const [storedKey, value] = codec.encode([key, source[key]]);
        others ??= {};
        defineProperty(others, storedKey, value);
      }
      if (others) values.push(others);
      return values;
    },
    restore(tag, state) {
      const target = tag as Record<string, unknown>;
      target.tagSettings = convertSettings(state[0] as object, SETTING_NAMES);
      for (let index = 1; index < keys.length; index++) target[keys[index] as string] = state[index];
      if (state.length === keys.length) return;
      for (const property of Object.entries(state[keys.length] ?? {})) defineProperty(tag, ...codec.decode(property));
    },
  };
}

function createHooks(type: StorableClass): ClassOptions<object, unknown[]> {
  const [names, keys] = [STORED_NAMES.get(type), POSITIONAL_KEYS.get(type)];
  const properties = names && createPropertyCodec(names);
  return !properties ? {} : keys ? createPositionalHooks(keys, properties) : { properties };
}

function nameOfClass({ type }: ClassReference): string {
  const name = registrationOf(type.prototype)?.name;
  if (name === undefined) throw new Error(`its row class is not registered; call registerClass(${type.name})`);
  return name;
}

function classNamed(name: string): ClassReference {
  const type = registrationNamed(name)?.type;
  if (!type) throw new UnknownStoredClass(name);
  return new ClassReference(type as unknown as RowClass<never>);
}

export function registerFormClasses(): void {
  for (const [name, type] of Object.entries(CLASSES))
    registerClass(type, { name: PREFIX + name, ...createHooks(type) });
  registerWebFile(`${PREFIX}WebFile`);
  registerClass(Rule, { name: `${PREFIX}Rule`, save: (rule) => rule.save(), revive: Rule.revive });
  registerClass(ClassReference, { name: `${PREFIX}Class`, save: nameOfClass, revive: classNamed });
}

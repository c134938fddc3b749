// Tuples whose items also have names: what `namedtuple` makes, and what several modules return.
import {
  asText,
  Dict,
  defineFunction,
  defineType,
  makeTuple,
  natives,
  type PyType,
  PyTypeError,
  repr,
  Tuple,
  toList,
  ValueError,
} from '../values/index.js';

export interface RecordOptions {
  /** For the last fields. */
  readonly defaults?: readonly unknown[];
  /** Further methods and getters. */
  readonly members?: object;
  /** Whether the type is called with one sequence, as `time.struct_time` is. */
  readonly fromSequence?: boolean;
}

export interface RecordType {
  readonly type: PyType;
  make(items: readonly unknown[]): Tuple;
}

export function defineRecord(name: string, fields: readonly string[], options: RecordOptions = {}): RecordType {
  const { defaults = [], members = {}, fromSequence = false } = options;
  class Record extends Tuple {}

  function make(items: readonly unknown[]): Tuple {
    if (items.length !== fields.length)
      throw new PyTypeError(`Expected ${fields.length} arguments, got ${items.length}`);
    const record = new Record();
    for (const item of items) record[record.length] = item;
    return record;
  }

  const firstDefault = fields.length - defaults.length;
  const attributes = {
    _fields: makeTuple(fields),
    _field_defaults: new Dict(defaults.map((value, index) => [fields[firstDefault + index], value])),
    ...natives({ '_make(iterable)': (items) => make(toList(items)) }),
  };
  const methods = natives({
    '_asdict()'(this: Tuple) {
      return new Dict(fields.map((field, index) => [field, this[index]]));
    },
    '_replace(**changes)'(this: Tuple, changes: Dict) {
      const unknown = [...changes.keys()].filter((key) => !fields.includes(asText(key, 'a keyword')));
      if (unknown.length > 0) throw new ValueError(`Got unexpected field names: ${repr(unknown)}`);
      return make(fields.map((field, index) => (changes.has(field) ? changes.get(field) : this[index])));
    },
    '__repr__()'(this: Tuple) {
      return `${name}(${fields.map((field, index) => `${field}=${repr(this[index])}`).join(', ')})`;
    },
  });
  const shared = Object.getOwnPropertyDescriptors({ ...attributes, ...methods });
  for (const [key, descriptor] of Object.entries({ ...shared, ...Object.getOwnPropertyDescriptors(members) })) {
    Object.defineProperty(Record.prototype, key, { ...descriptor, enumerable: false });
  }
  for (const [index, field] of fields.entries()) {
    Object.defineProperty(Record.prototype, field, {
      get(this: Tuple) {
        return this[index];
      },
    });
  }

  const byFields = defineFunction(
    name,
    fields.map((field) => [field, 'plain']),
    fields.map((_, index) => defaults[index - firstDefault]),
    (...items: unknown[]) => make(items),
  );
  const construct = fromSequence ? (attributes as { _make?: typeof byFields })._make : byFields;
  return { make, type: defineType(name, { instances: Record, construct, attributes }) };
}

/** Puts off defining the type until its first value is made. */
export function recordMaker(name: string, fields: readonly string[], options?: RecordOptions): RecordType['make'] {
  let record: RecordType | undefined;
  return (items) => {
    record ??= defineRecord(name, fields, options);
    return record.make(items);
  };
}

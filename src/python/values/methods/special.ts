// Operators spelled as methods, such as `x.__len__()`, for values that do not define them themselves.
import { contains, equals, greaterOrEqual, greaterThan, lessOrEqual, lessThan } from '../compare.js';
import { asText } from '../convert.js';
import { StopIteration } from '../exceptions.js';
import { formatField } from '../format-spec.js';
import { deleteItem, getItem, setItem } from '../items.js';
import { iterate, len, PyIterator, sizeOf } from '../iteration.js';
import { native } from '../native.js';
import { add, modulo, multiply, subtract } from '../operators.js';
import { isIterator, type NativeFunction } from '../protocol.js';
import { repr, str } from '../repr.js';
import { isDict, isList, isNumber, isText } from '../values.js';

type Test = (value: unknown) => boolean;

const always: Test = () => true;
const isSequence: Test = (value) => isText(value) || Array.isArray(value) || value instanceof Uint8Array;
const isSubscriptable: Test = (value) => isSequence(value) || isDict(value);
const isMutable: Test = (value) => isList(value) || isDict(value);
const isCollection: Test = (value) => sizeOf(value) !== undefined;
const isAddable: Test = (value) => isNumber(value) || isSequence(value);

function advance(iterator: unknown): unknown {
  const step = (iterator as Iterator<unknown>).next();
  if (step.done) throw new StopIteration();
  return step.value;
}

const SPECIALS: [declaration: string, applies: Test, run: (...values: unknown[]) => unknown][] = [
  ['__str__()', always, str],
  ['__repr__()', always, repr],
  ['__format__(spec)', always, (value, spec) => formatField(value, asText(spec))],
  ['__eq__(other)', always, equals],
  ['__ne__(other)', always, (a, b) => !equals(a, b)],
  ['__lt__(other)', always, lessThan],
  ['__le__(other)', always, lessOrEqual],
  ['__gt__(other)', always, greaterThan],
  ['__ge__(other)', always, greaterOrEqual],
  ['__add__(other)', isAddable, add],
  ['__mul__(other)', isAddable, multiply],
  ['__sub__(other)', isNumber, subtract],
  ['__mod__(other)', (value) => isNumber(value) || isText(value), modulo],
  ['__len__()', isCollection, len],
  ['__contains__(item)', isCollection, contains],
  ['__iter__()', (value) => isCollection(value) || isIterator(value), (value) => new PyIterator(iterate(value))],
  ['__next__()', isIterator, advance],
  ['__getitem__(key)', isSubscriptable, getItem],
  ['__setitem__(key, value)', isMutable, setItem],
  ['__delitem__(key)', isMutable, deleteItem],
];

const BY_NAME = new Map(SPECIALS.map((special) => [special[0].slice(0, special[0].indexOf('(')), special]));

export const SPECIAL_METHOD_NAMES: readonly string[] = Array.from(BY_NAME.keys());

export function specialMethod(value: unknown, name: string): NativeFunction | undefined {
  const special = BY_NAME.get(name);
  if (!special?.[1](value)) return undefined;
  return native(special[0], function (this: unknown, ...args: unknown[]) {
    return special[2](this, ...args);
  });
}

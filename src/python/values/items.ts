// Subscripts: `o[key]`, read, assigned and deleted.
import { getIndexable } from './code-points.js';
import { asIndex, isIndex, wrongType } from './convert.js';
import { IndexError, PyTypeError, ValueError } from './exceptions.js';
import { listChanged } from './host.js';
import { isRecord, iterableOf, toList } from './iteration.js';
import { checkItems } from './limits.js';
import { mappingDelete, mappingGet, mappingSet } from './mapping.js';
import { bound, readMember } from './members.js';
import { callSpecial, type Hooks, rejectPromise, typeName } from './protocol.js';
import { keyError } from './raising.js';
import { pick, spanOf } from './slices.js';
import { partOf, type Text } from './trusted.js';
import { Bytes, isDict, isList, isText, MISSING, makeTuple, Slice, Tuple } from './values.js';

/** The position that `key` names in a sequence. `kind` is the word for the sequence in messages. */
function positionIn(length: number, key: unknown, kind: string, action = ''): number {
  if (!isIndex(key)) {
    const complaint =
      kind === 'string' ? `integers, not '${wrongType(key)}'` : `integers or slices, not ${wrongType(key)}`;
    throw new PyTypeError(`${kind} indices must be ${complaint}`);
  }
  const index = asIndex(key);
  if (index >= -length && index < length) return index < 0 ? index + length : index;
  throw new IndexError(`${kind === 'byte' ? '' : `${kind} `}${action}index out of range`);
}

function textItem(text: Text, key: unknown): Text {
  const characters = getIndexable(text.toString());
  if (!(key instanceof Slice)) return partOf(text, characters[positionIn(characters.length, key, 'string')] as string);
  const span = spanOf(key, characters.length);
  if (span.step !== 1) return pick(characters, span).join('');
  const run = characters.slice(span.start, span.stop);
  return partOf(text, typeof run === 'string' ? run : run.join(''));
}

function sequenceItem(items: ArrayLike<unknown>, key: unknown): unknown {
  const kind = items instanceof Tuple ? 'tuple' : items instanceof Uint8Array ? 'byte' : 'list';
  if (!(key instanceof Slice)) return items[positionIn(items.length, key, kind)];
  const picked = pick(items, spanOf(key, items.length));
  return kind === 'tuple' ? makeTuple(picked) : kind === 'byte' ? new Bytes(picked as number[]) : picked;
}

export function getItem(object: unknown, key: unknown): unknown {
  if (typeof key === 'number' && Array.isArray(object) && !(object as Hooks).__getitem__) {
    const item: unknown = object[key];
    if (item !== undefined) return item;
  }
  return getAnyItem(object, key);
}

function getAnyItem(object: unknown, key: unknown): unknown {
  if (typeof object === 'string') return textItem(object, key);
  if (typeof object !== 'object' || object === null) return notSubscriptable(object);
  const declared = callSpecial(object, '__getitem__', rejectPromise(key));
  if (declared !== MISSING) return declared;
  if (isText(object)) return textItem(object, key);
  if (Array.isArray(object)) return sequenceItem(object, key);
  let value: unknown;
  if (isDict(object)) value = mappingGet(object, key);
  else if (ArrayBuffer.isView(object) && 'length' in object) return sequenceItem(object as Uint8Array, key);
  else if (isText(key) && isRecord(object)) value = bound(readMember(object, key.toString()), object);
  else return notSubscriptable(object);
  if (value === MISSING) value = callSpecial(rejectPromise(object), '__missing__', key);
  if (value === MISSING) throw keyError(key);
  return value;
}

function notSubscriptable(object: unknown): never {
  throw new PyTypeError(`'${wrongType(object)}' object is not subscriptable`);
}

/** Appends one by one, because spreading a long array into a call overflows the stack. */
export function extendList(list: unknown[], items: readonly unknown[]): void {
  const count = items.length;
  checkItems(list.length + count);
  for (let index = 0; index < count; index++) list.push(items[index]);
}

function assignSlice(list: unknown[], slice: Slice, value: unknown): void {
  const { start, step, count } = spanOf(slice, list.length);
  if (!iterableOf(value)) {
    throw new PyTypeError(step === 1 ? 'can only assign an iterable' : 'must assign iterable to extended slice');
  }
  const items = toList(value);
  if (step === 1) {
    const tail = list.splice(start).slice(count);
    extendList(list, items);
    extendList(list, tail);
  } else if (items.length === count) {
    for (let index = 0; index < count; index++) list[start + index * step] = items[index];
  } else {
    throw new ValueError(`attempt to assign sequence of size ${items.length} to extended slice of size ${count}`);
  }
}

export function setItem(object: unknown, key: unknown, value: unknown): void {
  if (callSpecial(rejectPromise(object), '__setitem__', key, value) !== MISSING) return;
  if (isList(object)) {
    if (key instanceof Slice) assignSlice(object, key, value);
    else object[positionIn(object.length, key, 'list', 'assignment ')] = value;
    listChanged(object);
  } else if (isDict(object)) {
    mappingSet(object, key, value);
  } else {
    throw new PyTypeError(`'${typeName(object)}' object does not support item assignment`);
  }
}

function deleteSlice(list: unknown[], slice: Slice): void {
  const { start, step, count } = spanOf(slice, list.length);
  let kept = 0;
  for (let index = 0; index < list.length; index++) {
    const turn = (index - start) / step;
    if (!Number.isInteger(turn) || turn < 0 || turn >= count) list[kept++] = list[index];
  }
  list.length = kept;
}

export function deleteItem(object: unknown, key: unknown): void {
  if (callSpecial(rejectPromise(object), '__delitem__', key) !== MISSING) return;
  if (isList(object)) {
    if (key instanceof Slice) deleteSlice(object, key);
    else object.splice(positionIn(object.length, key, 'list', 'assignment '), 1);
    listChanged(object);
  } else if (!isDict(object)) {
    throw new PyTypeError(`'${typeName(object)}' object doesn't support item deletion`);
  } else if (!mappingDelete(object, key)) {
    throw keyError(key);
  }
}

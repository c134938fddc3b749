import { codePoints, hasSurrogates, isSpace, lengthOf, sliceText, WHITESPACE } from '../code-points.js';
import { encode } from '../codecs.js';
import { asIndex, asText, wrongType } from '../convert.js';
import { Dict } from '../dict.js';
import { LookupError, PyTypeError, ValueError } from '../exceptions.js';
import { getItem } from '../items.js';
import { iterableOf, toArray } from '../iteration.js';
import { checkCharacters } from '../limits.js';
import { mappingEntries, mappingGet } from '../mapping.js';
import { type NativeTable, native, natives } from '../native.js';
import { hasSpecial } from '../protocol.js';
import { sliceBound } from '../slices.js';
import { concatenate, type Text } from '../trusted.js';
import { isDict, isInt, isNone, isText, MISSING, makeTuple, Tuple } from '../values.js';
import { LETTER_METHODS } from './letter-case.js';

function strip(text: string, characters: unknown, name: 'strip' | 'lstrip' | 'rstrip'): string {
  if (!isNone(characters) && !isText(characters)) throw new PyTypeError(`${name} arg must be None or str`);
  const unwanted = isNone(characters) ? undefined : codePoints(characters.toString());
  const units = typeof unwanted === 'object' ? Array.from(text) : text;
  const goes = (unit: string): boolean => (unwanted === undefined ? isSpace(unit) : unwanted.includes(unit));
  let start = 0;
  let end = units.length;
  while (name !== 'rstrip' && start < end && goes(units[start] as string)) start++;
  while (name !== 'lstrip' && start < end && goes(units[end - 1] as string)) end--;
  return typeof units === 'string' ? units.slice(start, end) : units.slice(start, end).join('');
}

/** The part of the text between two of Python's positions, and where it starts. Nothing if they cross. */
function windowOf(text: string, start: unknown, end: unknown): [part: string, offset: number] | undefined {
  if (start === undefined && end === undefined) return [text, 0];
  const length = lengthOf(text);
  const fromEnd = (index: number): number => (index < 0 ? Math.max(index + length, 0) : index);
  const from = fromEnd(sliceBound(start, 0));
  const to = Math.min(fromEnd(sliceBound(end, length)), length);
  return from > to ? undefined : [sliceText(text, from, to), from];
}

function find(text: string, sub: unknown, start: unknown, end: unknown, last: boolean): number {
  const wanted = asText(sub);
  const window = windowOf(text, start, end);
  if (!window) return -1;
  const [part, offset] = window;
  const index = last ? part.lastIndexOf(wanted) : part.indexOf(wanted);
  return index < 0 ? -1 : offset + (hasSurrogates(part) ? lengthOf(part.slice(0, index)) : index);
}

function found(index: number): number {
  if (index < 0) throw new ValueError('substring not found');
  return index;
}

function hasAffix(text: string, affix: unknown, start: unknown, end: unknown, name: string): boolean {
  const part = windowOf(text, start, end)?.[0];
  const test = (one: string): boolean =>
    part !== undefined && (name === 'startswith' ? part.startsWith(one) : part.endsWith(one));
  if (isText(affix)) return test(affix.toString());
  if (!(affix instanceof Tuple)) {
    throw new PyTypeError(`${name} first arg must be str or a tuple of str, not ${wrongType(affix)}`);
  }
  return affix.some((one) => {
    if (!isText(one)) throw new PyTypeError(`tuple for ${name} must only contain str, not ${wrongType(one)}`);
    return test(one.toString());
  });
}

function separatorOf(value: unknown): string {
  const separator = asText(value);
  if (separator === '') throw new ValueError('empty separator');
  return separator;
}

const WORD = new RegExp(`[^${WHITESPACE}]+`, 'g');

function splitWords(text: string, limit: number, fromRight: boolean): string[] {
  const words = text.match(WORD) ?? [];
  if (limit < 0 || words.length <= limit) return [...words];
  const rest = Array.from(text.matchAll(WORD)).at(fromRight ? -limit - 1 : limit) as RegExpExecArray;
  if (!fromRight) return [...words.slice(0, limit), text.slice(rest.index)];
  return [text.slice(0, rest.index + rest[0].length), ...words.slice(words.length - limit)];
}

function split(text: string, sep: unknown, maxsplit: unknown, fromRight: boolean): string[] {
  const limit = asIndex(maxsplit);
  if (isNone(sep)) return splitWords(text, limit, fromRight);
  if (!isText(sep)) throw new PyTypeError(`must be str or None, not ${wrongType(sep)}`);
  const separator = separatorOf(sep);
  if (!fromRight) {
    const parts = text.split(separator);
    if (limit >= 0 && parts.length > limit) parts.push(parts.splice(limit).join(separator));
    return parts;
  }
  const parts: string[] = [];
  let rest = text;
  for (let at = rest.lastIndexOf(separator); at >= 0 && parts.length !== limit; at = rest.lastIndexOf(separator)) {
    parts.push(rest.slice(at + separator.length));
    rest = rest.slice(0, at);
  }
  return [rest, ...parts.reverse()];
}

const LINE_BREAK = String.raw`\r\n|[\n-\r\x1c-\x1e\x85\u2028\u2029]`;

export function splitLines(text: string, keepEnds: boolean, lineBreak = LINE_BREAK): string[] {
  const lines: string[] = [];
  let start = 0;
  for (const { index, 0: end } of text.matchAll(new RegExp(lineBreak, 'g'))) {
    lines.push(text.slice(start, keepEnds ? index + end.length : index));
    start = index + end.length;
  }
  if (start < text.length) lines.push(text.slice(start));
  return lines;
}

/** `before` says how much of the room goes in front. */
function pad(text: string, width: unknown, fill: unknown, before: (room: number, width: number) => number): string {
  const wanted = asIndex(width);
  if (!isText(fill)) throw new PyTypeError(`The fill character must be a unicode character, not ${wrongType(fill)}`);
  const character = fill.toString();
  if (lengthOf(character) !== 1) throw new PyTypeError('The fill character must be exactly one character long');
  const room = wanted - lengthOf(text);
  if (room <= 0) return text;
  checkCharacters(room);
  const left = before(room, wanted);
  return character.repeat(left) + text + character.repeat(room - left);
}

function replace(text: string, old: string, replacement: string, count: number): string {
  const parts = old === '' ? ['', ...text, ''] : text.split(old);
  if (count >= 0 && parts.length > count) parts.push(parts.splice(count).join(old));
  checkCharacters(text.length + (parts.length - 1) * (replacement.length - old.length));
  return parts.join(replacement);
}

export function joinText(separator: Text, iterable: unknown): Text {
  const items = Array.isArray(iterable) ? iterable : iterableOf(iterable) && toArray(iterable);
  if (!items) throw new PyTypeError('can only join an iterable');
  let isPlain = typeof separator === 'string';
  for (let index = 0; index < items.length; index++) {
    const item: unknown = items[index];
    if (typeof item === 'string') continue;
    if (!isText(item)) throw new PyTypeError(`sequence item ${index}: expected str instance, ${wrongType(item)} found`);
    isPlain = false;
  }
  checkCharacters(items.length * separator.toString().length);
  if (isPlain) return items.join(separator as string);
  return concatenate((items as Text[]).flatMap((item, index) => (index === 0 ? [item] : [separator, item])));
}

function translation(table: unknown, code: number): unknown {
  if (isDict(table) && !hasSpecial(table, '__missing__')) return mappingGet(table, code);
  try {
    return getItem(table, code);
  } catch (error) {
    if (error instanceof LookupError) return MISSING;
    throw error;
  }
}

function translate(character: string, table: unknown): string {
  const value = translation(table, character.codePointAt(0) as number);
  if (value === MISSING) return character;
  if (isNone(value) || isText(value)) return value?.toString() ?? '';
  if (!isInt(value)) throw new PyTypeError('character mapping must return integer, None or str');
  const code = asIndex(value);
  if (code < 0 || code > 0x10ffff) throw new ValueError('character mapping must be in range(0x110000)');
  return String.fromCodePoint(code);
}

function translationKey(key: unknown): unknown {
  if (isInt(key)) return key;
  if (!isText(key)) throw new PyTypeError('keys in translate table must be strings or integers');
  if (lengthOf(key.toString()) !== 1) throw new ValueError('string keys in translate table must be of length 1');
  return key.toString().codePointAt(0);
}

export const maketrans = native('maketrans(x, y=, z=)', (x: unknown, y: unknown, z: unknown = '') => {
  if (y === undefined) {
    if (!isDict(x)) throw new PyTypeError('if you give only one argument to maketrans it must be a dict');
    return new Dict(mappingEntries(x).map(([key, value]) => [translationKey(key), value]));
  }
  const codes = (text: unknown): unknown[] => Array.from(asText(text, 'maketrans() argument'), translationKey);
  const [from, to] = [codes(x), codes(y)];
  if (from.length !== to.length) throw new ValueError('the first two maketrans arguments must have equal length');
  const table = new Dict(from.map((code, index) => [code, to[index]]));
  for (const code of codes(z)) table.set(code, null);
  return table;
});

const GENERAL_METHODS = natives({
  'strip(chars=)'(this: string, chars: unknown) {
    return strip(this, chars, 'strip');
  },
  'lstrip(chars=)'(this: string, chars: unknown) {
    return strip(this, chars, 'lstrip');
  },
  'rstrip(chars=)'(this: string, chars: unknown) {
    return strip(this, chars, 'rstrip');
  },
  'removeprefix(prefix)'(this: string, prefix: unknown) {
    const text = asText(prefix, 'removeprefix() argument');
    return this.startsWith(text) ? this.slice(text.length) : this;
  },
  'removesuffix(suffix)'(this: string, suffix: unknown) {
    const text = asText(suffix, 'removesuffix() argument');
    return this.endsWith(text) ? this.slice(0, this.length - text.length) : this;
  },
  'find(sub, start=, end=)'(this: string, sub: unknown, start: unknown, end: unknown) {
    return find(this, sub, start, end, false);
  },
  'rfind(sub, start=, end=)'(this: string, sub: unknown, start: unknown, end: unknown) {
    return find(this, sub, start, end, true);
  },
  'index(sub, start=, end=)'(this: string, sub: unknown, start: unknown, end: unknown) {
    return found(find(this, sub, start, end, false));
  },
  'rindex(sub, start=, end=)'(this: string, sub: unknown, start: unknown, end: unknown) {
    return found(find(this, sub, start, end, true));
  },
  'count(sub, start=, end=)'(this: string, sub: unknown, start: unknown, end: unknown) {
    const wanted = asText(sub);
    const part = windowOf(this, start, end)?.[0];
    if (part === undefined) return 0;
    return wanted === '' ? lengthOf(part) + 1 : part.split(wanted).length - 1;
  },
  'startswith(prefix, start=, end=)'(this: string, prefix: unknown, start: unknown, end: unknown) {
    return hasAffix(this, prefix, start, end, 'startswith');
  },
  'endswith(suffix, start=, end=)'(this: string, suffix: unknown, start: unknown, end: unknown) {
    return hasAffix(this, suffix, start, end, 'endswith');
  },
  'split(sep=, maxsplit=)'(this: string, sep: unknown, maxsplit: unknown = -1) {
    return split(this, sep, maxsplit, false);
  },
  'rsplit(sep=, maxsplit=)'(this: string, sep: unknown, maxsplit: unknown = -1) {
    return split(this, sep, maxsplit, true);
  },
  'splitlines(keepends=)'(this: string, keepends: unknown = false) {
    return splitLines(this, asIndex(keepends) !== 0);
  },
  'partition(sep)'(this: string, sep: unknown) {
    const separator = separatorOf(sep);
    const at = this.indexOf(separator);
    return makeTuple(at < 0 ? [this, '', ''] : [this.slice(0, at), separator, this.slice(at + separator.length)]);
  },
  'rpartition(sep)'(this: string, sep: unknown) {
    const separator = separatorOf(sep);
    const at = this.lastIndexOf(separator);
    return makeTuple(at < 0 ? ['', '', this] : [this.slice(0, at), separator, this.slice(at + separator.length)]);
  },
  'join(iterable)'(this: string, iterable: unknown) {
    return joinText(this, iterable);
  },
  'replace(old, new, count=)'(this: string, old: unknown, replacement: unknown, count: unknown = -1) {
    return replace(
      this,
      asText(old, 'replace() argument 1'),
      asText(replacement, 'replace() argument 2'),
      asIndex(count),
    );
  },
  'ljust(width, fillchar=)'(this: string, width: unknown, fill: unknown = ' ') {
    return pad(this, width, fill, () => 0);
  },
  'rjust(width, fillchar=)'(this: string, width: unknown, fill: unknown = ' ') {
    return pad(this, width, fill, (room) => room);
  },
  'center(width, fillchar=)'(this: string, width: unknown, fill: unknown = ' ') {
    // The odd character goes in front only when the width is odd too.
    return pad(this, width, fill, (room, total) => (total % 2 === 1 ? Math.ceil(room / 2) : Math.floor(room / 2)));
  },
  'zfill(width)'(this: string, width: unknown) {
    const sign = /^[-+]/.test(this) ? this.charAt(0) : '';
    return sign + pad(this.slice(sign.length), asIndex(width) - sign.length, '0', (room) => room);
  },
  'expandtabs(tabsize=)'(this: string, tabsize: unknown = 8) {
    const size = asIndex(tabsize);
    // Each tab ends at a tab stop, so only the text since the last tab or line break counts.
    return this.replace(/([^\t\n\r]*)(\t?)/g, (_, run: string, tab: string) => {
      if (tab === '' || size <= 0) return run;
      checkCharacters(size);
      return run + ' '.repeat(size - (lengthOf(run) % size));
    });
  },
  'translate(table)'(this: string, table: unknown) {
    return Array.from(this, (character) => translate(character, table)).join('');
  },
  'encode(encoding=, errors=)'(this: string, encoding: unknown = 'utf-8', errors: unknown = 'strict') {
    return encode(this, asText(encoding, "encode() argument 'encoding'"), asText(errors, "encode() argument 'errors'"));
  },
});

/** All but `format` and `format_map`, which attribute lookup adds. */
export const STR_METHODS: NativeTable = Object.assign(GENERAL_METHODS, LETTER_METHODS, { maketrans });

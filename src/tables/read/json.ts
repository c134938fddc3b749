// Works on the source text of values. Parsed ones would lose `8.10`, long integers and the order of keys like "2024".
import { messageOf } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { getLineNumber } from '../../text/decode.js';
import { checkArea, quoted, range, widest } from '../model.js';
import { Table } from '../table.js';
import { badData, nameOf, note, progress, type ReadOptions } from './options.js';
import { shapeTable } from './shape.js';

const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;
/** How much text V8 quotes before a fault. */
const EXCERPT_REACH = 10;

const HEADINGS_KEY = /^(?:columns|cols|column_?names|headers?|headings|fields|meta)$/i;
const ROWS_KEY = /^(?:data|rows|values|records|results?)$/i;
const HEADING_KEYS = ['name', 'title', 'label', 'text', 'header', 'column_name', 'columnname', 'field', 'id', 'key'];

const isArray = (source: string): boolean => source.startsWith('[');
const isObject = (source: string): boolean => source.startsWith('{');
const isContainer = (source: string): boolean => isArray(source) || isObject(source);

/** Separates a repeated key from the number of its repetition. */
const REPEAT_SUFFIX = '\uffff';
const stripRepeatSuffix = (key: string): string => key.replace(/\uffff\d+$/, '');

/** The members of a valid array or object, by index or key. A repeated key gets a suffix, so that no value is lost. */
function membersOf(source: string): Map<string, string> {
  const members = new Map<string, string>();
  let [depth, start] = [0, 1];
  let key: string | undefined;
  let repeatCounts: Map<string, number> | undefined;
  for (let index = 0; index < source.length; index++) {
    const character = source[index];
    if (character === '"') {
      for (index++; source[index] !== '"'; index++) if (source[index] === '\\') index++;
    } else if (character === '[' || character === '{') {
      depth++;
    } else if (character === ':' && depth === 1) {
      key = JSON.parse(source.slice(start, index)) as string;
      start = index + 1;
    } else if (character === ']' || character === '}' ? --depth === 0 : character === ',' && depth === 1) {
      const value = source.slice(start, index).trim();
      if (key !== undefined && members.has(key)) {
        repeatCounts ??= new Map();
        const count = (repeatCounts.get(key) ?? 0) + 1;
        repeatCounts.set(key, count);
        key += REPEAT_SUFFIX + count;
      }
      if (value !== '') members.set(key ?? String(members.size), value);
      start = index + 1;
    }
  }
  return members;
}

const itemsOf = (source: string): string[] => [...membersOf(source).values()];

function textOf(source = 'null'): string {
  if (source.startsWith('"')) return JSON.parse(source) as string;
  if (isContainer(source)) return source.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
  return source === 'null' ? '' : source;
}

function faultIn(text: string): string | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Python writes these, though JSON has no such numbers. */
function mendNonFinite(token: string): string {
  if (token.startsWith('"')) return token;
  return token === 'NaN' ? 'null' : `"${token}"`;
}

/** The line of a fault, for which V8 gives either the position or the text around it. */
function lineOfFault(text: string, fault: string): number | undefined {
  const [, position] = /at position (\d+)/.exec(fault) ?? [];
  if (position) return getLineNumber(text, Number(position));
  const [, token = '', cut, excerpt] = /token '(.+?)', (\.{3})?"(.*)"(?:\.{3})? is not/s.exec(fault) ?? [];
  if (excerpt === undefined) return undefined;
  return getLineNumber(text, text.indexOf(excerpt) + (cut ? EXCERPT_REACH : Math.max(0, excerpt.indexOf(token))));
}

/** The document, with JSON Lines made into one array. */
function validSource(source: string, options: ReadOptions): string {
  const text = /NaN|Infinity/.test(source) ? source.replace(STRING_OR_NON_FINITE, mendNonFinite) : source;
  const fault = faultIn(text);
  if (fault === undefined) return text.trim();
  const lines = text.split(/\r\n?|\n/);
  const records = lines.map((line) => line.trim()).filter(Boolean);
  if (records.length > 1 && isContainer(records[0] as string) && !faultIn(records[0] as string)) {
    const bad = lines.findIndex((line) => line.trim() !== '' && faultIn(line));
    if (bad < 0) return `[${records.join(',')}]`;
    throw badData(options, `not valid JSON: ${faultIn(lines[bad] as string)}`, bad + 1);
  }
  throw badData(options, `not valid JSON: ${fault.replace(/\s+/g, ' ')}`, lineOfFault(text, fault));
}

/** The keys of the headings and of the rows, in an object such as `{ "columns": [...], "data": [[...]] }`. */
function partsOf(members: Map<string, string>): [headings: string, rows: string] | undefined {
  const keyOf = (name: RegExp, value: RegExp) =>
    [...members].find(([key, item]) => name.test(key) && value.test(item))?.[0];
  const [headings, rows] = [keyOf(HEADINGS_KEY, /^\[\s*[^\s\]]/), keyOf(ROWS_KEY, /^\[\s*[[\]]/)];
  return headings && rows ? [headings, rows] : undefined;
}

/** A heading from top to bottom. It may be given as a list of levels, or as an object that describes the column. */
function headingOf(source: string): string[] {
  if (!isObject(source)) return isArray(source) ? itemsOf(source).map(textOf) : [textOf(source)];
  const members = [...membersOf(source)];
  const named = HEADING_KEYS.map((wanted) => members.find(([key]) => key.toLowerCase() === wanted)).find(Boolean);
  return [textOf(named?.[1] ?? source)];
}

function fromParts(members: Map<string, string>, keys: readonly [string, string], options: ReadOptions): Table {
  const [headings = [], items = []] = keys.map((key) => itemsOf(members.get(key) as string));
  const columns = headings.map(headingOf);
  let header = range(widest(columns)).map((level) => columns.map((column) => column[level] ?? ''));
  let rows = items.map((item) => (isArray(item) ? itemsOf(item).map(textOf) : [textOf(item)]));
  // pandas adds the labels of the rows, which say nothing when they only count from 0.
  const index = members.get('index') ?? '';
  const labels = isArray(index) ? itemsOf(index).map(textOf) : [];
  const labelled = labels.length === rows.length;
  if (labelled && labels.some((label, row) => label !== String(row))) {
    header = header.map((row) => ['', ...row]);
    rows = rows.map((row, place) => [labels[place] as string, ...row]);
  }
  const others = [...members.keys()].filter((key) => !keys.includes(key) && !(labelled && key === 'index'));
  if (others.length > 0)
    note(options, `read the rows under ${quoted(keys[1])} and left out ${others.map(quoted).join(', ')}`);
  return new Table({ header: options.headerRows === 0 ? [] : header, rows: rows.slice(options.skip) });
}

/** Follows `select`, or steps into a wrapper such as `{ "count": 2, "data": [...] }`. */
function locate(document: string, options: ReadOptions): string {
  let source = document;
  for (const key of options.select === undefined ? [] : String(options.select).split('.')) {
    const members = isContainer(source) ? membersOf(source) : new Map<string, string>();
    const member = members.get(key);
    if (member === undefined) {
      throw badData(options, `--select finds no ${quoted(key)}${didYouMean(key, members.keys())}`);
    }
    source = member;
  }
  if (!isObject(source)) return source;
  const members = membersOf(source);
  if (partsOf(members)) return source;
  const lists = [...members].filter(
    ([key, value]) =>
      /^\[\s*[[{]/.test(value) &&
      !(HEADINGS_KEY.test(key) && [...members.keys()].some((other) => ROWS_KEY.test(other))),
  );
  const inner =
    lists.length > 0 ? [] : [...members].filter(([, value]) => isObject(value) && partsOf(membersOf(value)));
  if (inner.length === 1) lists.push(...inner);
  if (lists.length > 1) {
    throw badData(options, `${lists.map(([key]) => quoted(key)).join(' and ')} each hold rows; pick one with --select`);
  }
  if (lists[0] && members.size > 1) note(options, `read the rows under ${quoted(lists[0][0])} and left out the rest`);
  return lists[0]?.[1] ?? source;
}

function fromRecords(records: readonly string[], options: ReadOptions): Table {
  const rows = records.map((record, index) => {
    progress(options, index);
    return membersOf(record);
  });
  const found = new Set<string>();
  for (const row of rows) for (const key of row.keys()) found.add(key);
  const keys = [...found];
  checkArea(keys.length * rows.length, nameOf(options));
  return new Table({
    header: options.headerRows === 0 ? [] : [keys.map(stripRepeatSuffix)],
    rows: rows.slice(options.skip).map((row) => keys.map((key) => textOf(row.get(key)))),
  });
}

function fromObject(source: string, options: ReadOptions): Table {
  const members = membersOf(source);
  const parts = partsOf(members);
  if (parts) return fromParts(members, parts, options);
  const [keys, values] = [[...members.keys()].map(stripRepeatSuffix), [...members.values()]];
  if (values.length > 0 && values.every(isArray)) {
    const columns = values.map(itemsOf);
    checkArea(columns.length * widest(columns), nameOf(options));
    const rows = range(widest(columns)).map((row) => columns.map((column) => textOf(column[row])));
    return new Table({ header: [keys], rows });
  }
  if (values.length === 0 || !values.every(isObject)) return fromRecords([source], options);
  const { header, rows } = fromRecords(values, { ...options, skip: 0 });
  // pandas writes each column as an object, under the numbers of the rows.
  if (header[0]?.length && header[0].every((key, row) => key === String(row))) {
    note(options, 'read each object as a column, since its keys count from 0');
    return Table.fromColumns(rows, { header: keys });
  }
  return new Table({
    header: header.map((row) => ['', ...row]),
    rows: rows.map((row, index) => [keys[index] as string, ...row]),
  });
}

export function readJson(text: string, options: ReadOptions): Table {
  const source = locate(validSource(text, options), options);
  if (isObject(source)) return fromObject(source, options);
  if (!isArray(source)) throw badData(options, `expected an array or object, but found ${quoted(source)}`);
  const items = itemsOf(source).filter((item) => item !== 'null');
  if (items.every(isObject)) return fromRecords(items, options);
  if (items.every(isArray)) {
    return shapeTable({ cells: items.map((item) => itemsOf(item).map(textOf)), spans: [] }, options);
  }
  if (!items.some(isContainer)) return new Table({ rows: itemsOf(source).map((item) => [textOf(item)]) });
  const kind = (item = ''): string => (isObject(item) ? 'an object' : isArray(item) ? 'an array' : 'a single value');
  const odd = items.findIndex((item) => kind(item) !== kind(items[0]));
  throw badData(options, `row ${odd + 1} is ${kind(items[odd])}, but row 1 is ${kind(items[0])}`);
}

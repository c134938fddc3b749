import { constants } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { AlbatrossError } from '../../errors/classes.js';
import { stripByteOrderMark } from '../../text/decode.js';
import { findTables } from '../markdown/find-tables.js';
import { type ColumnFormat, checkChoice, checkCount } from '../model.js';
import { Table } from '../table.js';
import { checkSize, decodeInput } from './decode.js';
import { readCsv } from './delimited/csv.js';
import { maskQuotedFields } from './delimited/delimiter.js';
import { readHtml } from './html/index.js';
import { readJson } from './json.js';
import { readMarkdown } from './markdown.js';
import { ADVICE, badData, INPUT_FORMATS, type InputFormat, nameOf, note, QUOTES, type ReadOptions } from './options.js';
import { isPrinted, readPrinted } from './printed/index.js';
import { xmlWorkbook, zippedWorkbook } from './workbooks/index.js';

type TextFormat = Exclude<InputFormat, 'xlsx' | 'ods'>;

/** An input whose format is known, not yet read. */
export interface OpenedInput {
  readonly format: TextFormat | 'workbook';
  read(options: ReadOptions): Table;
}

const READERS: Record<TextFormat, (text: string, options: ReadOptions) => Table> = {
  csv: readCsv,
  tsv: (text, options) => readCsv(text, options, '\t'),
  html: readHtml,
  markdown: readMarkdown,
  json: readJson,
  text: readPrinted,
};
const EXTENSIONS: [RegExp, TextFormat][] = [
  [/^\.csv$/, 'csv'],
  [/^\.(?:tsv|tab)$/, 'tsv'],
  [/^\.x?html?$/, 'html'],
  [/^\.(?:md|markdown|mmd)$/, 'markdown'],
  [/^\.(?:jsonl?|ndjson)$/, 'json'],
];
const UNREADABLE: [start: RegExp, advice: string][] = [
  [/^MIME-Version:[\s\S]*multipart\/related/i, ADVICE['.mht']],
  [/^ID;P.*\r?\n[A-Z]{1,2};|^TABLE\r?\n0,1\r?\n/, ADVICE['.slk']],
  [/^\{\\rtf/, 'an RTF document cannot be read; paste its table into a spreadsheet and save that'],
];
const WORKBOOK_ENDING = /^\.(?:xls[xmb]?|ods|numbers)$/;
/** How many characters at the start of the input identify its format. */
const START_LENGTH = 1024;
/** How far past that a quoted field is followed. */
const MAX_FIELD_LENGTH = 2 ** 17;
const LARGE_TEXT = 2 ** 24;
const FENCED = /^\s*(`{3,}|~{3,})[\w ]*\r?\n([\s\S]*\n)\1\s*$/;

const extensionOf = ({ filename = '' }: ReadOptions): string => extname(filename).toLowerCase();
const adviceFor = (options: ReadOptions): string | undefined => ADVICE[extensionOf(options) as keyof typeof ADVICE];

/** Node holds no longer text. */
export function checkLength(bytes: number, options: ReadOptions): void {
  if (bytes <= constants.MAX_STRING_LENGTH) return;
  const limit = Math.round(constants.MAX_STRING_LENGTH / 2 ** 20);
  throw new AlbatrossError(
    'limit-exceeded',
    `${nameOf(options)} is past the limit of ${limit} MB; split it into parts`,
  );
}

/** Whether the first `length` characters hold a pipe table. One within a quoted CSV field does not count. */
function hasMarkdownTable(text: string, length: number): boolean {
  const start = text.slice(0, length).trimStart();
  if (!/\|[ \t]*:?-|-:?[ \t]*\|/.test(start) || findTables(start).length === 0) return false;
  const masked = maskQuotedFields(text.slice(0, length + MAX_FIELD_LENGTH));
  return findTables(masked.slice(0, length).trimStart()).length > 0;
}

export function guessFormat(text: string, options: ReadOptions): TextFormat {
  const named = EXTENSIONS.find(([extension]) => extension.test(extensionOf(options)))?.[1];
  const start = text.slice(0, START_LENGTH).trimStart();
  if (named === 'markdown') return named;
  // A page is a page under any name: servers send them as .xls, and failed downloads leave them as .csv.
  if (/^<(?:!doctype html|html|table)[\s>]/i.test(start)) return 'html';
  if (named === 'html' || named === 'json') return named;
  if (/^<[a-z!?]/i.test(start) && /<(?:table|tr|body)[\s>]/i.test(text)) return 'html';
  const json = named
    ? /^(?:\[\s*)?\{\s*"[^"\n]*"\s*:|^\[\s*\[\s*"/
    : /^(?:\{\s*["}]|\[\s*(?:[[{"]|\]\s*$|[-\d][^\]]*\]\s*(?:$|\n\[)))/;
  if (json.test(start) && !(named && options.delimiter)) return 'json';
  if (!(named && options.delimiter) && hasMarkdownTable(text, named ? START_LENGTH : text.length)) return 'markdown';
  return !options.delimiter && !options.quotes && isPrinted(text, named !== undefined) ? 'text' : (named ?? 'csv');
}

/** Refuses text that is in a format of its own, which would pass for one column. */
export function refuseUnreadable(text: string, format: TextFormat, options: ReadOptions): void {
  const start = text.slice(0, START_LENGTH).trimStart();
  const advice = UNREADABLE.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw badData(options, advice);
  if (format !== 'html' && start.startsWith('<?xml')) {
    throw badData(options, 'this XML is neither a page nor a workbook; export the table as CSV');
  }
  if (format === 'html' || !WORKBOOK_ENDING.test(extensionOf(options))) return;
  if (!/\S[\t,;|\r\n]+\s*\S/.test(start))
    throw badData(options, adviceFor(options) ?? 'this is text, not the bytes of a workbook');
  note(options, 'read as text, which it is in spite of its name');
}

export const isZipArchive = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === 'PK\x03\x04';

export function rejectBinaryFormats(bytes: Buffer, options: ReadOptions): void {
  const magic = bytes.toString('latin1', 0, 4);
  if (magic === '\xd0\xcf\x11\xe0') throw badData(options, ADVICE['.xls']);
  if (magic === '%PDF') throw badData(options, 'a PDF cannot be read; export the table from its source as CSV');
  if (magic.startsWith('\x1f\x8b')) throw badData(options, 'the file is compressed; unpack it with gunzip');
}

export function openInput(input: string | Uint8Array, options: ReadOptions): OpenedInput {
  const { from } = options;
  checkChoice('from', from, INPUT_FORMATS);
  const isDelimited = (start: string): boolean =>
    /^[ct]sv$/.test(from ?? guessFormat(stripByteOrderMark(start), options));
  let text: string;
  if (typeof input === 'string') {
    if (input.length > LARGE_TEXT) checkSize(Buffer.from(input), isDelimited, { ...options, encoding: 'utf-8' });
    text = stripByteOrderMark(input);
  } else {
    const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
    if (isZipArchive(bytes)) return { format: 'workbook', read: zippedWorkbook(bytes, options) };
    rejectBinaryFormats(bytes, options);
    checkLength(bytes.length, options);
    checkSize(bytes, isDelimited, options);
    text = decodeInput(bytes, options);
  }
  // Text copied from a chat or a README often comes with its code fence.
  const fenced = FENCED.exec(text);
  if (fenced && !fenced[2]?.includes(fenced[1] as string)) text = `\n${fenced[2]}`;
  if (!/\S/.test(text)) throw badData(options, 'there is nothing in it');
  const workbook = from === undefined || from === 'xlsx' || from === 'ods' ? xmlWorkbook(text) : undefined;
  if (workbook) return { format: 'workbook', read: workbook };
  if (from === 'xlsx' || from === 'ods') {
    throw badData(options, `this is text, not the bytes of an ${from} workbook; name its format with --from`);
  }
  const format = from ?? guessFormat(text, options);
  if (!from) refuseUnreadable(text, format, options);
  return { format, read: (settings) => READERS[format](text, settings) };
}

export function readOpened(input: OpenedInput, options: ReadOptions): Table {
  const { decimal, dateOrder } = options;
  checkCount('skip', options.skip);
  checkCount('headerRows', options.headerRows);
  checkChoice('quotes', options.quotes, QUOTES);
  checkChoice('decimal', decimal, ['.', ',']);
  checkChoice('dateOrder', dateOrder, ['dmy', 'mdy']);
  const table = input.read(options);
  if (!decimal && !dateOrder) return table;
  // A workbook's own numbers and dates are beyond doubt; the options settle only those typed as text.
  const columns = table.columns.map(
    (column): ColumnFormat => ({
      ...column,
      decimal: column.decimal === 'unknown' ? (decimal ?? 'unknown') : (column.decimal ?? decimal),
      dateOrder: column.dateOrder ?? dateOrder,
    }),
  );
  return new Table({ ...table, columns });
}

/** A file's bytes. Numbers saves some documents as folders, which get the same advice as the others. */
export function readBytes(filename: string): Buffer {
  const stats = statSync(filename, { throwIfNoEntry: false });
  checkLength(stats?.size ?? 0, { filename });
  if (!stats?.isDirectory()) return readFileSync(filename);
  throw badData({ filename }, adviceFor({ filename }) ?? 'this is a folder, not a file');
}

/**
 * Reads a table from CSV, TSV, a workbook, HTML, Markdown, JSON or printed text.
 *
 * @example readTable(await response.text(), { select: '#results' })
 */
export function readTable(input: string | Uint8Array, options: ReadOptions = {}): Table {
  return readOpened(openInput(input, options), options);
}

/** Reads a table from a file. */
export function readTableFile(path: string, options: ReadOptions = {}): Table {
  return readTable(readBytes(path), { filename: path, ...options });
}

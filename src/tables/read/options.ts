import { AlbatrossError } from '../../errors/classes.js';
import type { DateOrder, DecimalMark } from '../model.js';

export const INPUT_FORMATS = ['csv', 'tsv', 'xlsx', 'ods', 'html', 'markdown', 'json', 'text'] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export const QUOTES = ['double', 'backslash', 'none'] as const;
export type Quotes = (typeof QUOTES)[number];

/** Messages name these options as the command line spells them: `--header-rows` is `headerRows`. */
export interface ReadOptions {
  /** By default it is guessed from the content and the file name. */
  readonly from?: InputFormat | undefined;
  /** Names the input in messages, and hints at its format. */
  readonly filename?: string | undefined;
  /** Of bytes with no byte order mark. By default what a page or XML document declares, or else UTF-8. */
  readonly encoding?: string | undefined;
  /** Of CSV. By default a comma, semicolon, tab or pipe, whichever fits. `'none'` reads one column. */
  readonly delimiter?: string | undefined;
  /** How CSV writes a quote within a quoted field: `""` or `\"`. With `'none'`, every quote is text. */
  readonly quotes?: Quotes | undefined;
  /** Accepts CSV rows with more fields than the header. */
  readonly ragged?: boolean | undefined;
  /** Which table: a CSS selector in HTML, a dotted path in JSON, or a number from 1 in HTML and Markdown. */
  readonly select?: string | number | undefined;
  /** A worksheet's name, or its number from 1. By default the first visible one with more than a row in it. */
  readonly sheet?: string | number | undefined;
  /** Includes what a worksheet or a page hides. */
  readonly hidden?: boolean | undefined;
  /** The language that a workbook is shown in, such as `de`, which it does not record itself. Default `en-US`. */
  readonly locale?: string | undefined;
  /** The most megabytes that a workbook may unpack to. Default 256. */
  readonly maxUnpacked?: number | undefined;
  /** How many rows stand above the header. By default a title is recognised and left out. */
  readonly skip?: number | undefined;
  /** By default what the source marks as its header, or else one row. */
  readonly headerRows?: number | undefined;
  /** Settles whether `1,234` is a whole number. It affects calculations, never the text. */
  readonly decimal?: DecimalMark | undefined;
  /** Settles how `01/02/2024` sorts. */
  readonly dateOrder?: DateOrder | undefined;
  /** Keeps the escapes, entities and `<br>` of Markdown cells as they are written. */
  readonly raw?: boolean | undefined;
  /** Told of each guess that left something out or could be wrong. */
  readonly onNote?: ((message: string) => void) | undefined;
  /** Told now and then how many rows of a long input have been read. */
  readonly onProgress?: ((rows: number) => void) | undefined;
}

const SAVE_AS = 'open it in Excel or LibreOffice and save it as .xlsx or CSV';
/** What to do about a file that cannot be read, by its usual ending. */
export const ADVICE = {
  '.numbers': 'a Numbers document cannot be read; in Numbers choose File > Export To > Excel or CSV',
  '.xls': `an Excel 97-2003 (.xls) or password-protected workbook cannot be read; ${SAVE_AS}, with no password`,
  '.xlsb': `a binary Excel workbook cannot be read; ${SAVE_AS}`,
  '.ods': `this OpenDocument file has a password or is no spreadsheet; ${SAVE_AS}, with no password`,
  '.mht': `a web archive (MHTML) cannot be read; ${SAVE_AS}`,
  '.slk': `a SYLK or DIF file cannot be read; ${SAVE_AS}`,
};

export const nameOf = ({ filename = 'the input' }: ReadOptions): string => filename;

export function badData(options: ReadOptions, reason: string, line?: number): AlbatrossError {
  return new AlbatrossError('bad-data', `${nameOf(options)}${line === undefined ? '' : `:${line}`}: ${reason}`);
}

export function note(options: ReadOptions, message: string): void {
  options.onNote?.(`${nameOf(options)}: ${message}`);
}

export function progress(options: ReadOptions, rows: number): void {
  if (rows % 1000 === 0) options.onProgress?.(rows);
}

/** The item that `select` asks for by number. */
export function nthTable<Item>(tables: readonly Item[], options: ReadOptions): Item {
  const table = tables[Number(options.select) - 1];
  if (table !== undefined) return table;
  throw badData(options, `there is no table ${options.select}; --select takes a number from 1 to ${tables.length}`);
}

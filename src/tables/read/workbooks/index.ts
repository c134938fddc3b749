// Tells workbooks apart by their content, whatever they are named.
import { decodeText } from '../../../text/decode.js';
import type { Table } from '../../table.js';
import { ADVICE, badData, type ReadOptions } from '../options.js';
import { checkLocale } from './cell-display.js';
import { readSheets, type SheetEntry } from './choose-sheet.js';
import { excel2003Sheets } from './excel-2003.js';
import { odsSheets } from './ods.js';
import { xlsxSheets } from './xlsx.js';
import { Zip } from './zip.js';

type Reader = (options: ReadOptions) => Table;

const EXCEL_2003 = /<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/;
const SPREADSHEET = /<(?:\w+:)?spreadsheet[\s>]/;
const ROOT_REACH = 8192;

function readerOf(sheets: (options: ReadOptions) => SheetEntry[]): Reader {
  return (options) => {
    if (options.locale !== undefined) checkLocale(options.locale);
    return readSheets(sheets(options), options);
  };
}

export function isXlsx(zip: Zip, options: ReadOptions): boolean {
  if (zip.hasMatch(/\.iwa$|^index\.(?:zip|xml)$/)) throw badData(options, ADVICE['.numbers']);
  if (zip.hasMatch(/^xl\/workbook\.bin$/)) throw badData(options, ADVICE['.xlsb']);
  return zip.hasMatch(/^xl\/|workbook\.xml$/);
}

/** The reader for an xlsx or .ods file. Any other archive is refused. */
export function zippedWorkbook(bytes: Buffer, options: ReadOptions): Reader {
  const zip = new Zip(bytes, options);
  if (isXlsx(zip, options)) return readerOf((settings) => xlsxSheets(zip, settings));
  if (!zip.hasMatch(/^content\.xml$|^encrypted-package$/)) {
    throw badData(options, 'this zip archive is not an xlsx workbook; unpack it');
  }
  zip.checkSize();
  const content = zip.read('META-INF/manifest.xml')?.includes('encryption-data') ? undefined : zip.read('content.xml');
  const xml = content ? decodeText(content, { filename: 'content.xml' }) : '';
  if (!SPREADSHEET.test(xml)) throw badData(options, ADVICE['.ods']);
  return readerOf((settings) => odsSheets(xml, settings));
}

/** The reader for text that is an Excel 2003 or flat OpenDocument workbook. */
export function xmlWorkbook(text: string): Reader | undefined {
  const start = text.slice(0, ROOT_REACH).trimStart();
  if (!start.startsWith('<') || /<html[\s>]/i.test(start)) return undefined;
  if (EXCEL_2003.test(start)) return readerOf((settings) => excel2003Sheets(text, settings));
  const flat = /<office:document[\s>]/.test(start) && SPREADSHEET.test(text);
  return flat ? readerOf((settings) => odsSheets(text, settings)) : undefined;
}

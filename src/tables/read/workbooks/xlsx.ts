import { quoted, type Span } from '../../model.js';
import type { ReadOptions } from '../options.js';
import { type Display, displayFor } from './cell-display.js';
import type { SheetEntry } from './choose-sheet.js';
import { type Shown, Worksheet } from './worksheet.js';
import { PHONETIC, unescapeText, Workbook } from './xlsx-parts.js';
import { isTrue, type XmlVisitor } from './xml.js';
import type { Zip } from './zip.js';

/** `B3` as row 2, column 1. */
function addressOf(reference: string): [row: number, column: number] {
  const [, letters = '', digits] = /^\$?([A-Z]*)\$?(\d*)/.exec(reference.toUpperCase()) ?? [];
  let column = 0;
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
  return [Number(digits) - 1, column - 1];
}

export function spanOf(reference: string): Span {
  const [from = '', to = from] = reference.split(':');
  const [[row, column], [bottom, right]] = [addressOf(from), addressOf(to)];
  return { row, column, rows: bottom + 1 - row, columns: right + 1 - column };
}

/** `type` is the cell's `t` attribute, and `stored` its value. `shown` is absent for a formula without a result. */
export type CellHandler = (row: number, column: number, shown: Shown | undefined, type: string, stored: string) => void;

/** Passes the cells to `onCell`, and records all else in `sheet`. */
export function createSheetVisitor(
  workbook: Workbook,
  sheet: Worksheet,
  options: ReadOptions,
  onCell: CellHandler,
): XmlVisitor {
  const displays = new Map<number, Display>();
  let [row, column, style] = [-1, -1, 0];
  let [type, value, inline, formula] = ['n', '', '', false];

  const store = (): void => {
    const stored = type === 's' && !inline ? workbook.stringAt(Number(value)) : unescapeText(inline || value);
    const display =
      displays.get(style) ?? displayFor(workbook.styles[style] ?? { format: 0 }, options, workbook.from1904);
    displays.set(style, display);
    if (style > 0 && type === 'n' && workbook.styles.length === 0) {
      sheet.remarks.add(`the workbook has lost its styles, so a number such as ${quoted(stored)} may stand for a date`);
    }
    const cellType = inline ? 'inlineStr' : type;
    onCell(row, column, display(stored, cellType), cellType, stored);
  };

  return {
    skip: PHONETIC,
    open(name, attributes) {
      if (name === 'c') {
        column = attributes.r ? addressOf(attributes.r)[1] : column + 1;
        [type, value, inline, formula, style] = [attributes.t ?? 'n', '', '', false, Number(attributes.s ?? 0)];
      } else if (name === 'row') {
        [row, column] = [attributes.r ? Number(attributes.r) - 1 : row + 1, -1];
        if (isTrue(attributes.hidden)) sheet.hiddenRows.push([row, row]);
      } else if (name === 'f') {
        formula = true;
      } else if (name === 'col' && isTrue(attributes.hidden)) {
        sheet.hiddenColumns.push([Number(attributes.min) - 1, Number(attributes.max) - 1]);
      } else if (name === 'mergeCell' && attributes.ref) {
        sheet.merges.push(spanOf(attributes.ref));
      }
    },
    text(text, name) {
      if (name === 'v') value += text;
      else if (name === 't') inline += text;
    },
    close(name) {
      if (name !== 'c') return;
      if (value !== '' || inline !== '') store();
      else if (formula && type !== 'str') onCell(row, column, undefined, type, '');
    },
  };
}

function readWorksheet(workbook: Workbook, path: string, options: ReadOptions): Worksheet {
  const sheet = new Worksheet(options);
  const onCell: CellHandler = (row, column, shown) => {
    if (shown) sheet.set(row, column, shown);
    else sheet.uncalculated++;
  };
  workbook.walk(path, createSheetVisitor(workbook, sheet, options, onCell));
  return sheet;
}

export function xlsxSheets(zip: Zip, options: ReadOptions): SheetEntry[] {
  const workbook = new Workbook(zip, options);
  if (workbook.stringsPath) workbook.walk(workbook.stringsPath, workbook.createStringsVisitor());
  return workbook.sheets.map(({ name, path, visible }) => ({
    name,
    visible,
    read: () => readWorksheet(workbook, path, options),
  }));
}

// OpenDocument spreadsheets, which store each cell's shown text beside its value.
import { type Alignment, type ColumnFormat, checkArea } from '../../model.js';
import { isNumber, numberOf, parseNumeral } from '../../numbers.js';
import { nameOf, type ReadOptions } from '../options.js';
import { ownNumber, wallOf } from './cell-display.js';
import type { SheetEntry } from './choose-sheet.js';
import { type Shown, Worksheet } from './worksheet.js';
import { type Attributes, walkXml } from './xml.js';

/** Comments, pronunciations, drawings and the caches of links: none is a cell's text. */
const UNSEEN = /^(?:annotation|ruby-text|frame|shapes|custom-shape|g|tracked-changes|dde-links|master-styles)$/;
const ALIGNMENTS: Readonly<Record<string, Alignment>> = {
  start: 'left',
  left: 'left',
  justify: 'left',
  center: 'center',
  end: 'right',
  right: 'right',
};
const DURATION = /^(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/;
/** As many characters as a cell of Excel holds. */
const MOST_SPACES = 32_767;

const countIn = (value: string | undefined): number => Math.max(1, Math.trunc(Number(value)) || 1);
const isHidden = ({ visibility = 'visible' }: Attributes): boolean => visibility !== 'visible';

function shownNumber(saved: string, attributes: Attributes, align: Alignment): Shown {
  const percent = attributes['value-type'] === 'percentage';
  const value = Number((Number(attributes.value) * (percent ? 100 : 1)).toPrecision(15));
  const text = saved || `${value}${percent ? '%' : ''}`;
  // The text has the separators of whoever saved it; the right mark is the one that brings it nearer the value.
  const [point, comma] = (['.', ','] as const).map((mark) => {
    const numeral = parseNumeral(text, mark);
    return numeral ? Math.abs(Number(numberOf(numeral)) - value) : Number.POSITIVE_INFINITY;
  }) as [number, number];
  const decimal = point === comma ? undefined : comma < point ? ',' : '.';
  const masked = /^[+(\d]+[-) ]+\d+(?:[- ]\d+)*$/.test(text) && !isNumber(text);
  // With a separator, a cell's text could be read by the mark of the other cells, so its value is always kept.
  const own = /[.,]/.test(text) ? ({ kind: 'number', value } as const) : ownNumber(text, value, '.');
  return { text, format: { align, decimal }, own: masked || Number.isNaN(value) ? undefined : own };
}

function shownCell(text: string, attributes: Attributes, stated: Alignment | undefined): Shown {
  const format: ColumnFormat = { align: stated ?? 'right' };
  const { 'date-value': date, 'time-value': time, 'boolean-value': truth, 'string-value': string = '' } = attributes;
  if (attributes.value !== undefined && attributes['value-type'] !== 'string')
    return shownNumber(text, attributes, stated ?? 'right');
  if (date !== undefined) {
    const value = wallOf(date);
    return { text: text || date, format, own: Number.isNaN(value) ? undefined : { kind: 'date', value } };
  }
  if (time !== undefined) {
    const [found, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(time) ?? [];
    const size = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
    return {
      text: text || time,
      format,
      own: found ? { kind: 'time', value: Math.round(size * (sign ? -1000 : 1000)) } : undefined,
    };
  }
  if (truth !== undefined) return { text: text || truth.toUpperCase(), format };
  return { text: text || string, format: isNumber(text) ? format : { align: stated ?? 'left' } };
}

/** `xml` is the content of an .ods file, or the whole of a flat one. */
export function odsSheets(xml: string, options: ReadOptions): SheetEntry[] {
  const sheets: SheetEntry[] = [];
  const aligns = new Map<string | undefined, Alignment | undefined>();
  const hiddenStyles = new Set<string | undefined>();
  let sheet = new Worksheet(options);
  let columnStyles: [end: number, style: string | undefined][] = [];
  let style: string | undefined;
  let [row, column, rows, spaceAtEnd] = [0, 0, 1, true];
  let cell: Attributes | undefined;
  let lines: string[] = [];
  let inParagraph = false;
  const write = (text: string): void => {
    if (inParagraph) lines[lines.length - 1] += text;
    spaceAtEnd = false;
  };

  const store = (attributes: Attributes): void => {
    const columns = countIn(attributes['number-columns-repeated']);
    const styled = attributes['style-name'] ?? columnStyles.find(([end]) => column < end)?.[1];
    const shown = shownCell(lines.join('\n'), attributes, aligns.get(styled));
    const size = {
      rows: countIn(attributes['number-rows-spanned']),
      columns: countIn(attributes['number-columns-spanned']),
    };
    if (size.rows > 1 || size.columns > 1) sheet.merges.push({ row, column, ...size });
    if (shown.text !== '') {
      checkArea(rows * columns, nameOf(options));
      for (let place = 0; place < rows * columns; place++) {
        sheet.set(row + Math.floor(place / columns), column + (place % columns), shown);
      }
    } else if (attributes.formula && lines.length === 0) sheet.uncalculated++;
    column += columns;
  };

  walkXml(xml, 'content.xml', options, {
    skip: UNSEEN,
    open(name, attributes) {
      if (cell) {
        if (name === 'p' || name === 'h') [inParagraph, spaceAtEnd] = [lines.push('') > 0, true];
        else if (name === 's') write(' '.repeat(Math.min(countIn(attributes.c), MOST_SPACES)));
        else if (name === 'tab' || name === 'line-break') write(name === 'tab' ? '\t' : '\n');
      } else if (name === 'table-cell' || name === 'covered-table-cell') {
        [cell, lines] = [attributes, []];
      } else if (name === 'table-row') {
        [column, rows] = [0, countIn(attributes['number-rows-repeated'])];
        if (isHidden(attributes)) sheet.hiddenRows.push([row, row + rows - 1]);
      } else if (name === 'table-column') {
        const first = columnStyles.at(-1)?.[0] ?? 0;
        const end = first + countIn(attributes['number-columns-repeated']);
        columnStyles.push([end, attributes['default-cell-style-name']]);
        if (isHidden(attributes)) sheet.hiddenColumns.push([first, end - 1]);
      } else if (name === 'table') {
        const own = new Worksheet(options);
        [sheet, row, columnStyles] = [own, 0, []];
        sheets.push({
          name: attributes.name ?? '',
          visible: !hiddenStyles.has(attributes['style-name']),
          read: () => own,
        });
      } else if (name === 'style' || name === 'default-style') {
        style = attributes.name ?? '';
      } else if (name === 'paragraph-properties') {
        aligns.set(style, ALIGNMENTS[attributes['text-align'] ?? '']);
      } else if (name === 'table-properties' && attributes.display === 'false') {
        hiddenStyles.add(style);
      }
    },
    text(text) {
      // White space in the XML counts as one space; further ones are written as elements.
      const run = text.replace(/[ \t\r\n]+/g, ' ');
      write(spaceAtEnd ? run.replace(/^ /, '') : run);
      spaceAtEnd = run.endsWith(' ');
    },
    close(name) {
      if (name === 'p' || name === 'h') inParagraph = false;
      else if (name === 'table-row') row += rows;
      else if (cell && name.endsWith('table-cell')) {
        store(cell);
        cell = undefined;
      }
    },
  });
  return sheets;
}

// The XML spreadsheet of Excel 2003, which many programs still export under the name .xls.
import type { ReadOptions } from '../options.js';
import { ALIGNMENTS, type CellStyle, type Display, displayFor } from './cell-display.js';
import type { SheetEntry } from './choose-sheet.js';
import { Worksheet } from './worksheet.js';
import { type Attributes, isTrue, walkXml } from './xml.js';

/** As format codes, or as the numbers of built-in ones. */
const NAMED_FORMATS: Readonly<Record<string, string | number>> = {
  'General Number': 0,
  'General Date': 22,
  'Long Date': 'dddd, mmmm d, yyyy',
  'Medium Date': 15,
  'Short Date': 14,
  'Long Time': 19,
  'Medium Time': 18,
  'Short Time': 20,
  Currency: '"$"#,##0.00_);("$"#,##0.00)',
  'Euro Currency': '"€"#,##0.00_);("€"#,##0.00)',
  Fixed: 2,
  Standard: 4,
  Percent: 10,
  Scientific: 11,
  'Yes/No': '"Yes";"Yes";"No"',
  'True/False': '"True";"True";"False"',
  'On/Off': '"On";"On";"Off"',
};
/** As xlsx spells them. */
const TYPES: Readonly<Record<string, string>> = { Number: 'n', DateTime: 'd', Boolean: 'b', Error: 'e' };

const extra = (value: string | undefined): number => Math.max(0, Math.trunc(Number(value)) || 0);
const placeOf = ({ Index: index }: Attributes, next: number): number =>
  index === undefined ? next : Number(index) - 1;

export function excel2003Sheets(xml: string, options: ReadOptions): SheetEntry[] {
  const sheets: SheetEntry[] = [];
  const styles = new Map<string | undefined, CellStyle>();
  const displays = new Map<string, Display>();
  let sheet = new Worksheet(options);
  let style: CellStyle = { format: 0 };
  let columnStyles: [first: number, last: number, style: string | undefined][] = [];
  let [row, column, nextRow, nextColumn] = [0, 0, 0, 0];
  let [line, cell]: [Attributes, Attributes] = [{}, {}];
  let [type, value]: [string | undefined, string] = [undefined, ''];

  const store = (kind: string): void => {
    const inColumn = columnStyles.find(([first, last]) => column >= first && column <= last)?.[2];
    const id = cell.StyleID ?? line.StyleID ?? inColumn ?? 'Default';
    const display = displays.get(id) ?? displayFor(styles.get(id) ?? { format: 0 }, options, false);
    displays.set(id, display);
    sheet.set(row, column, display(value, kind));
  };

  walkXml(xml, 'the XML', options, {
    skip: /^(?:Comment|PhoneticText|ConditionalFormatting)$/,
    open(name, attributes, parent) {
      if (name === 'Data' && parent === 'Cell') {
        type = TYPES[attributes.Type ?? ''] ?? 'str';
      } else if (name === 'Cell') {
        [cell, value, column] = [attributes, '', placeOf(attributes, nextColumn)];
        const size = { rows: extra(cell.MergeDown) + 1, columns: extra(cell.MergeAcross) + 1 };
        if (size.rows > 1 || size.columns > 1) sheet.merges.push({ row, column, ...size });
        nextColumn = column + size.columns;
      } else if (name === 'Row') {
        [line, row, nextColumn] = [attributes, placeOf(attributes, nextRow), 0];
        nextRow = row + extra(line.Span) + 1;
        if (isTrue(line.Hidden)) sheet.hiddenRows.push([row, nextRow - 1]);
      } else if (name === 'Column') {
        const first = placeOf(attributes, (columnStyles.at(-1)?.[1] ?? -1) + 1);
        columnStyles.push([first, first + extra(attributes.Span), attributes.StyleID]);
        if (isTrue(attributes.Hidden)) sheet.hiddenColumns.push([first, first + extra(attributes.Span)]);
      } else if (name === 'Worksheet') {
        const own = new Worksheet(options);
        [sheet, nextRow, columnStyles] = [own, 0, []];
        sheets.push({ name: attributes.Name ?? '', visible: true, read: () => own });
      } else if (name === 'Style') {
        style = { format: 0, ...styles.get(attributes.Parent) };
        styles.set(attributes.ID, style);
      } else if (name === 'NumberFormat') {
        style.format = NAMED_FORMATS[attributes.Format ?? ''] ?? attributes.Format ?? 0;
      } else if (name === 'Alignment') {
        style.align = ALIGNMENTS[attributes.Horizontal?.toLowerCase() ?? ''];
      }
    },
    text(text, name) {
      if (type !== undefined) value += text;
      else if (name === 'Visible' && text.includes('Hidden')) (sheets.at(-1) as SheetEntry).visible = false;
    },
    close(name) {
      if (name === 'Cell' && value === '' && cell.Formula) sheet.uncalculated++;
      if (name !== 'Data' || type === undefined) return;
      if (value !== '') store(type);
      else if (type === 'str') cell = {};
      type = undefined;
    },
  });
  return sheets;
}

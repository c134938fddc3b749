import { readTable, toCsv } from 'albatross-ts/tables';
import { strToU8, zipSync } from 'fflate';

/** The header's names, the rows and the notes, from one reading. */
export function read(input, options = {}) {
  const notes = [];
  const table = readTable(input, { onNote: (note) => notes.push(note), ...options });
  return { table, names: table.names, rows: table.rows, notes: notes.join('\n'), csv: toCsv(table, { raw: true }) };
}

export const zip = (files) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));

/** A cell is text, a number, `[number, format code]`, or `{ xml }`. */
export function xlsx(rows, { merges = [], without = [] } = {}) {
  const codes = [];
  const cell = (value) => {
    if (typeof value === 'string') return `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    if (typeof value === 'number') return `<c><v>${value}</v></c>`;
    return value.xml ?? `<c s="${codes.push(value[1])}"><v>${value[0]}</v></c>`;
  };
  const data = rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('');
  const formats = codes.map((code, index) => `<numFmt numFmtId="${200 + index}" formatCode='${code}'/>`);
  const styles = codes.map((_, index) => `<xf numFmtId="${200 + index}"/>`);
  const parts = { worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml', sharedStrings: 'sharedStrings.xml' };
  const relations = Object.entries(parts).map(
    ([type, path]) => `<Relationship Id="${type}" Type="x/${type}" Target="${path}"/>`,
  );
  const files = {
    'xl/workbook.xml': '<workbook><sheets><sheet name="S" r:id="worksheet"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<r>${relations.join('')}</r>`,
    'xl/worksheets/sheet1.xml': `<w><sheetData>${data}</sheetData>${merges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</w>`,
    'xl/sharedStrings.xml': '<sst><si><t>京都</t><rPh sb="0" eb="2"><t>キョウト</t></rPh></si></sst>',
    'xl/styles.xml': `<s><numFmts>${formats.join('')}</numFmts><cellXfs><xf/>${styles.join('')}</cellXfs></s>`,
  };
  return zip(Object.fromEntries(Object.entries(files).filter(([name]) => !without.includes(name))));
}

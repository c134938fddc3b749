import { readFileSync } from 'node:fs';
import { readTable, readTableFile, toCsv } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';

const REPORT = 'test/fixtures/tables/report.xlsx';

const zip = (files) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));
const relation = (type, target) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
const workbook = (rows, { after = '', properties = '', strings = '' } = {}) =>
  zip({
    'xl/workbook.xml': `<x:workbook>${properties}<x:sheets><x:sheet name="S" r:id="worksheet"/></x:sheets></x:workbook>`,
    'xl/_rels/workbook.xml.rels': `<r>${relation('worksheet', '/xl/S.xml')}${relation('styles', 'st.xml')}${relation('sharedStrings', 'ss.xml')}</r>`,
    'xl/s.xml': `<worksheet><sheetData>${rows}</sheetData>${after}</worksheet>`,
    'xl/ss.xml': `<sst>${strings}</sst>`,
    'xl/st.xml':
      '<s><cellXfs><xf/><xf numFmtId="15"/><xf numFmtId="46"/><xf numFmtId="4"/><xf numFmtId="14"/></cellXfs></s>',
  });
const firstRow = (cells, parts, options) =>
  readTable(workbook(`<row>${cells}</row>`, parts), { headerRows: 0, ...options }).rows[0];

describe('a workbook saved by LibreOffice', () => {
  test('B4, B8, B9: reads as it displays', () => {
    const table = readTableFile(REPORT);
    expect(table.names).toEqual(['Region', 'Shop', 'Takings Amount', 'Takings Growth', 'Opened']);
    expect(table.rows).toEqual([
      ['North', '007', '$1,234.50', '7.5%', '01/03/2024'],
      ['', '012', '-$80.00', '', '02/01/2024'],
      ['Süd &\n東', '301', '$12,345.00', '-1.3%', '03/02/2024'],
    ]);
    expect(table.align).toEqual(['left', 'center', 'right', 'right', 'right']);
    expect(table.spans).toContainEqual({ row: 2, column: 0, rows: 2, columns: 1 });
  });

  test("B8: every format gives what LibreOffice's own export as shown gives", () => {
    const shown = readFileSync('test/fixtures/tables/report-formats.csv', 'utf8');
    expect(toCsv(readTableFile(REPORT, { sheet: 'formats' }))).toBe(shown);
  });

  test('its dates sort without --date-order', () => {
    expect(
      readTableFile(REPORT)
        .sort('Opened')
        .rows.map((row) => row[1]),
    ).toEqual(['012', '301', '007']);
  });

  test('what is left out is reported and can be had', () => {
    const notes = [];
    readTableFile(REPORT, { onNote: (note) => notes.push(note) });
    expect(notes.join()).toMatch(/--sheet picks "Formats".*1 row and 1 column.*--hidden.*Sales by region/);
    expect(toCsv(readTableFile(REPORT, { hidden: true }))).toMatch(/Private.*Closed/s);
    expect(() => readTableFile(REPORT, { sheet: 'Sails' })).toThrow('--sheet takes "Sales", "Formats"');
  });

  test('damage gives the same table or a message, never other cells', async () => {
    const bytes = readFileSync(REPORT);
    const { rows } = readTable(bytes);
    expect(() => readTable(bytes.subarray(0, 3000))).toThrow('damaged');
    await fc.assert(
      fc.property(fc.integer({ min: 4, max: bytes.length - 1 }), (place) => {
        let result: unknown;
        try {
          result = readTable(bytes.with(place, bytes[place] ^ 0x55)).rows;
        } catch (error) {
          expect(error.code).toMatch(/bad-data|limit-exceeded/);
          return;
        }
        expect(result).toEqual(rows);
      }),
      { seed: 8 },
    );
  });
});

test('strings as other programs write them', () => {
  const strings = '<si><r><t>東</t></r><r><t>京_x000D_\n_x005F_x0041_</t></r><rPh><t>トウ</t></rPh></si>';
  const cells = '<c t="s"><v>0</v></c><c t="inlineStr"><is><t>007</t></is></c><c r="D1" t="b"><v>0</v></c>';
  expect(firstRow(cells, { strings })).toEqual(['東京\n_x0041_', '007', '', 'FALSE']);
});

test('B8: built-in formats, both date systems and another language', () => {
  const cells =
    '<c s="1"><v>45352</v></c><c s="2"><v>1.5</v></c><c s="3"><v>1234.5</v></c><c s="1" t="d"><v>2024-03-01T00:00:00</v></c>';
  expect(firstRow(cells)).toEqual(['1-Mar-24', '36:00:00', '1,234.50', '1-Mar-24']);
  expect(firstRow(cells, { properties: '<workbookPr date1904="1"/>' }).slice(0, 2)).toEqual(['2-Mar-28', '36:00:00']);
  expect(firstRow(cells, {}, { locale: 'de' })[2]).toBe('1.234,50');
  expect(firstRow('<c s="4"><v>45352</v></c>')).toEqual(['3/1/2024']);
});

test('a formula with no saved result is reported', () => {
  const notes = [];
  expect(firstRow('<c><v>1</v></c><c><f>A1</f><v/></c>', {}, { onNote: (note) => notes.push(note) })).toEqual(['1']);
  expect(notes.join()).toContain('1 formula saved without a result');
});

const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const rowsOf = (rows) => rows.map((row) => `<row>${[row].flat().map(cell).join('')}</row>`).join('');

test('numbers typed as text align as numbers, and keep their text', () => {
  const table = readTable(
    workbook(
      rowsOf([
        ['Name', 'Sum'],
        ['Ida', '8.10'],
        ['Jo', '1,200'],
      ]),
    ),
  );
  expect([table.align, table.rows.map((row) => row[1])]).toEqual([
    ['left', 'right'],
    ['8.10', '1,200'],
  ]);
});

const GRID = [
  ['Name', 'Sum'],
  ['Ida', '1'],
];

test.each([
  ['a cover of one row', [[['Report', '2026']], GRID], 'Name'],
  ['an empty sheet and a cover of a few lines', [[], ['Report', 'Exported today'], GRID], 'Name'],
  ['no list of one column that is longer than a cover', [['Guest', ...'abcde'], GRID], 'Guest'],
  ['no short list, when there is nothing better', [['Report'], ['Guest', 'Ida'], ['Notes', 'None']], 'Guest'],
])('the choice of sheet passes over %s', (_, sheets, heading) => {
  const each = (write) => sheets.map((_, index) => write(index)).join('');
  const bytes = zip({
    'xl/workbook.xml': `<workbook>${each((n) => `<sheet name="S${n}" r:id="${n}"/>`)}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<r>${each((n) => `<Relationship Id="${n}" Type="x/worksheet" Target="${n}.xml"/>`)}</r>`,
    ...Object.fromEntries(sheets.map((rows, n) => [`xl/${n}.xml`, `<worksheet>${rowsOf(rows)}</worksheet>`])),
  });
  expect(readTable(bytes).names[0]).toBe(heading);
});

describe('limits', () => {
  const large = workbook(`<row><c><v>1</v></c></row>${' '.repeat(3 * 2 ** 20)}`);

  test('a workbook that unpacks past the limit is refused', () => {
    expect(() => readTable(large, { maxUnpacked: 2 })).toThrow('past the limit of 2 MB; --max-unpacked');
  });

  test.each([
    [2 ** 30, 'past the limit of 256 MB'],
    [100, 'larger than it declares'],
  ])('so is one that declares %i bytes', (size, message) => {
    const bytes = Buffer.from(large);
    bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/s.xml') - 46 + 24);
    expect(() => readTable(bytes)).toThrow(message);
  });

  test('a far corner is refused, and a merge of the whole sheet is cut to the cells in use', () => {
    const corner = '<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>';
    expect(() => readTable(workbook(corner))).toThrow('million cells');
    expect(firstRow('<c><v>1</v></c>', { after: '<mergeCell ref="A1:XFD1048576"/>' })).toEqual(['1']);
  });
});

test('other spreadsheet files get advice on exporting', () => {
  expect(() => readTable(zip({ 'Index/Document.iwa': '' }))).toThrow('File > Export To');
  expect(() => readTable(zip({ 'content.xml': '' }))).toThrow('save it as .xlsx or CSV');
  expect(() => readTableFile(`${createTempDirectory({ 'a.numbers/Index.zip': '' })}/a.numbers`)).toThrow(
    'File > Export To',
  );
  expect(() => readTable('junk', { filename: 'old.XLS' })).toThrow('save it as .xlsx or CSV');
});

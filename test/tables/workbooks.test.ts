import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { read, xlsx, zip } from './support.js';

const FLAT = readFileSync('test/fixtures/tables/report.fods');

describe('content counts, not the ending', () => {
  test.each([
    ['a.xls', 'Boat,Fee\nTern,4\n'],
    ['a.xlsx', 'Boat\tFee\nTern\t4\n'],
    ['a.xls', '<table><tr><td>Boat<td>Fee<tr><td>Tern<td>4</table>'],
    [
      'a.csv',
      xlsx([
        ['Boat', 'Fee'],
        ['Tern', 4],
      ]),
    ],
    [
      'a.xls',
      xlsx([
        ['Boat', 'Fee'],
        ['Tern', 4],
      ]),
    ],
    ['a.xls', Buffer.from('\ufeffBoat\tFee\r\nTern\t4\r\n', 'utf16le')],
  ])('%s, %#', (filename, content) => expect(read(Buffer.from(content), { filename }).csv).toBe('Boat,Fee\nTern,4\n'));

  test('a binary workbook gets advice under any name', () => {
    expect(() => read(Buffer.from('d0cf11e0a1b11ae1', 'hex'), { filename: 'a.csv' })).toThrow('save it as .xlsx');
  });
});

test('a missing part matters only when a cell needs it', () => {
  const without = ['xl/styles.xml', 'xl/sharedStrings.xml'];
  expect(read(xlsx([['a'], [1]], { without }))).toMatchObject({ csv: 'a\n1\n', notes: '' });
  expect(read(xlsx([['a'], [[45000, 'yyyy']]], { without })).notes).toContain('may stand for a date');
  expect(() => read(xlsx([['a'], [{ xml: '<c t="s"><v>0</v></c>' }]], { without }))).toThrow('sharedStrings.xml');
});

test.each([
  [43585, '[$-411]ggge"年"m"月"d"日"', '平成31年4月30日'],
  [43586, '[$-411]ge.m.d', 'R1.5.1'],
  [43586, '[$-ja-JP-x-gannen]ggge"年"', '令和元年'],
  [43586, '[$-404]e/m/d', '108/5/1'],
  [43586, '[$-107041E]d/m/yyyy', '1/5/2562'],
  [43586, '[$-411]yyyy/m/d', '2019/5/1'],
])('day %i as %s', (serial, code, text) => {
  expect(read(xlsx([['When'], [[serial, code]]])).rows).toEqual([[text]]);
});

test('a pronunciation is no part of the text', () => {
  const inline = '<c t="inlineStr"><is><r><t>奈良</t></r><rPh><t>ナラ</t></rPh></is></c>';
  expect(
    read(
      xlsx([
        ['a', 'b'],
        [{ xml: '<c t="s"><v>0</v></c>' }, { xml: inline }],
      ]),
    ).rows,
  ).toEqual([['京都', '奈良']]);
});

describe('OpenDocument', () => {
  const ods = (rows) =>
    zip({
      'content.xml': `<office:document-content><office:spreadsheet><table:table table:name="S">${rows}</table:table></office:spreadsheet></office:document-content>`,
    });
  const row = (...cells) => `<table:table-row>${cells.join('')}</table:table-row>`;
  const cell = (text, attributes = '') => `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;

  test('has the shape of the xlsx file that LibreOffice made of it', () => {
    const [flat, made] = [read(FLAT), read(readFileSync('test/fixtures/tables/report.xlsx'))];
    expect(flat.names).toEqual(made.names);
    expect(flat.table.spans).toEqual(made.table.spans);
    expect(flat.rows.map(([region]) => region)).toEqual(made.rows.map(([region]) => region));
  });

  test('repeats, spaces and comments, with a million empty rows after them', () => {
    const empty =
      '<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>';
    const remark =
      '<table:table-cell><office:annotation><text:p>ask</text:p></office:annotation><text:p>a<text:s text:c="2"/>b</text:p></table:table-cell>';
    expect(
      read(
        ods(row(cell('x'), cell('y'), cell('z')) + row(cell('7', 'table:number-columns-repeated="2"'), remark) + empty),
      ).rows,
    ).toEqual([['7', '7', 'a  b']]);
  });

  test('dates sort by their own values', () => {
    const date = (text, value) => row(cell(text, `office:value-type="date" office:date-value="${value}"`));
    const { table } = read(ods(row(cell('Day')) + date('Mo', '2024-03-04') + date('So', '2024-03-03')));
    expect(table.sort('Day').rows).toEqual([['So'], ['Mo']]);
  });
});

test('Excel 2003 XML, with formats, gaps and merged cells', () => {
  const cell = (type, value, attributes = '') => `<Cell ${attributes}><Data ss:Type="${type}">${value}</Data></Cell>`;
  const xml = `<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
    <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
    <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style><Style ss:ID="d"><NumberFormat ss:Format="yyyy\\-mm\\-dd"/></Style></Styles>
    <Worksheet ss:Name="S"><Table>
    <Row>${['Boat', 'Share', 'Due'].map((name) => cell('String', name)).join('')}</Row>
    <Row>${cell('String', 'Tern', 'ss:MergeDown="1"')}${cell('Number', 0.125, 'ss:StyleID="p"')}</Row>
    <Row>${cell('DateTime', '2024-02-29T00:00:00.000', 'ss:Index="3" ss:StyleID="d"')}</Row>
    </Table></Worksheet></Workbook>`;
  const { csv, table } = read(Buffer.from(xml), { filename: 'a.xls' });
  expect(csv).toBe('Boat,Share,Due\nTern,12.50%,\n,,2024-02-29\n');
  expect(table.spans).toEqual([{ row: 1, column: 0, rows: 2, columns: 1 }]);
});

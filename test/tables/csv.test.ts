import { readTable, Table, toCsv, toTsv } from 'albatross-ts/tables';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';

const CLEAN = 'Name,Price,Note\nZoë,1234.50,"a, b"\nAnn,-7,€ “x”\n';
const EXPECTED = [
  ['Name', 'Price', 'Note'],
  ['Zoë', '1234.50', 'a, b'],
  ['Ann', '-7', '€ “x”'],
];
const cells = (input, options) => {
  const { header, rows } = readTable(input, options);
  return [...header, ...rows];
};

test.each(
  Object.entries({
    'a byte order mark': Buffer.from(`\ufeff${CLEAN}`),
    'UTF-16': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    semicolons: CLEAN.replace(/,(?! )/g, ';').replaceAll('"', ''),
    tabs: CLEAN.replace(/,(?! )/g, '\t'),
    pipes: CLEAN.replace(/,(?! )/g, '|'),
    'spaces after commas': CLEAN.replace(/,(?! )/g, ', '),
    "Excel's sep line": `sep=:\n${CLEAN.replace(/,(?! )/g, ':')}`,
    'empty rows': `\n${CLEAN.replace('\nAnn', '\n,,\n  \nAnn')},,\n`,
    'an empty row after every row': CLEAN.replaceAll('\n', '\r\r\n'),
    'separators at the ends of rows': CLEAN.replaceAll('\n', ',\n'),
    'a title': `Prices\n${CLEAN}`,
    'a padded title': `Prices,,\n${CLEAN}`,
    'a title with a comma and an empty row': `Prices, spring\n\n${CLEAN}`,
    'export details': `Exported:,today\nBy:,Accounts\n${CLEAN}`,
    'export details and an empty row': `Report,,\nExported,today,\nBy,Accounts,\n,,\n${CLEAN}`,
    'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
  }),
)('B10: %s give the same table', (_, input) => {
  expect(cells(input)).toEqual(EXPECTED);
});

test('B9: a title is reported, and skip overrides the guess', () => {
  const notes = [];
  readTable(`Prices,,\n${CLEAN}`, { filename: 'p.csv', onNote: (note) => notes.push(note) });
  expect(notes).toEqual(['p.csv: left out 1 row above the header ("Prices"); --skip 0 keeps every row']);
  expect(cells(`Prices,,\n${CLEAN}`, { skip: 0 })[0]).toEqual(['Prices', '', '']);
  expect(cells(`a,b,c\n${CLEAN}`, { skip: 1 })).toEqual(EXPECTED);
});

test.each([
  ',Value\na,1\nb,2',
  'Name,\na,1\nb,2',
  'Name,\nAnn,x\nBob,y',
  'Name,,\na,1,2\nb,3,4',
  'a,,c\n1,,3',
  'a,b\nx,\ny,\nz,w\nq,r',
])('B9: blank headings and cells stay blank in %j', (text) => {
  expect(toCsv(readTable(text))).toBe(`${text}\n`);
});

test('an empty row and a stray remark do not turn the top of a table into a title', () => {
  expect(cells('Name,Role,\nAnn,cook,\n,,\nBob,clerk,\nCy,guard,left in May')).toHaveLength(4);
});

test('one column keeps its commas', () => {
  expect(cells('Amount\n1,5\n2,25')).toEqual([['Amount'], ['1,5'], ['2,25']]);
  expect(cells('Note\nthis; that\nother\nmore')).toEqual([['Note'], ['this; that'], ['other'], ['more']]);
});

test('semicolons win over decimal commas', () => {
  expect(cells('a;b\n1,5;2,5\n3,5;4,5')[1]).toEqual(['1,5', '2,5']);
  expect(cells('Name, first;Price\nLee, Ann;2,5')[0]).toEqual(['Name, first', 'Price']);
});

test('stray quotes are text', () => {
  expect(cells('a,b\n5" nail,"Stop" he said\n x , y')).toEqual([
    ['a', 'b'],
    ['5" nail', '"Stop" he said'],
    ['x', 'y'],
  ]);
  expect(cells('a\tb\n"open\t2')[1]).toEqual(['"open', '2']);
});

test('several header rows, or none', () => {
  expect(readTable('Votes,,\nYes,No,All\n1,2,3', { headerRows: 2 }).names).toEqual(['Votes Yes', 'No', 'All']);
  expect(readTable('Title\nA,B\nkg,m\n1,2', { headerRows: 2 }).names).toEqual(['A kg', 'B m']);
  expect(readTable('1,2\n3,4', { headerRows: 0 }).rows).toHaveLength(2);
});

test.each([
  ['a,b\n"x\ny",1\nLee, Ann,2', /^in.csv:4: this row has 3 fields but the header has 2.*--ragged/],
  ['a,b\n"x",1\n"open,2\n3,4', /^in.csv:3: a quote opens here/],
  ['a,b\n"open,2\n"x",4', /^in.csv:2: a quote opens here/],
  [' \n', /nothing in it/],
  [Buffer.concat([Buffer.from('a,b\nZoë,'), Buffer.from([0xe9])]), /in.csv:2.*--encoding/],
  [iconv.encode('a,b\nМосква,1', 'windows-1251'), /in.csv:2.*--encoding/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /save it as .xlsx or CSV/],
  [Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), /not text/],
])('a bad file gets its cause and cure (%#)', (input, message) => {
  expect(() => readTable(input, { filename: 'in.csv' })).toThrow(message);
});

test('the flags that those messages name settle them', () => {
  expect(cells('a,b\n1,2,3\n4', { ragged: true })).toEqual([
    ['a', 'b', ''],
    ['1', '2', '3'],
    ['4', '', ''],
  ]);
  expect(cells(iconv.encode('a,b\nМосква,1', 'windows-1251'), { encoding: 'windows-1251' })[1][0]).toBe('Москва');
  expect(cells('a;b,c\n1;2,3', { delimiter: ',' })[0]).toEqual(['a;b', 'c']);
});

test('formulas become text and negative numbers do not', () => {
  const table = Table.fromRows([
    ['=1+1', '+A1', '@SUM(A1)', '-2+3', '\t=1', 'x;=1'],
    ['-5', '-1,234.50', '-5%', '+3', '-', '-1e-3'],
  ]);
  expect(toCsv(table)).toBe(`'=1+1,'+A1,'@SUM(A1),'-2+3,"'\t=1","x;=1"\n-5,"-1,234.50",-5%,+3,-,-1e-3\n`);
  expect(toTsv(Table.fromRows([['=A1', 'a,b']], { header: ['=h', 'i'] }))).toBe("'=h\ti\n'=A1\ta,b\n");
  expect(toCsv(table.select(1), { raw: true, bom: true })).toBe('\ufeff=1+1\n-5\n');
});

test('B7: what is written reads back as the same text, here and in csv-parse', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a0.,;|"\n\t é=') });
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constant('007'), cell, cell)),
      fc.constantFrom(',', ';', '\t'),
      (rows, delimiter) => {
        const text = toCsv(Table.fromRows(rows, { header: ['a', 'b', 'c'] }), { delimiter, raw: true });
        expect(readTable(text, { from: 'csv' }).rows).toEqual(rows);
        expect(parse(text, { delimiter, from: 2 })).toEqual(rows);
      },
    ),
    { seed: 2, numRuns: 300 },
  );
});

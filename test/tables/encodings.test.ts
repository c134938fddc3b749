import { readTable } from 'albatross-ts/tables';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { read } from './support.js';

const encodeCsv = (text, encoding) => iconv.encode(`Name\n${text}\n`, encoding);
const readCell = (bytes, options) => readTable(bytes, options).rows[0][0];
const encodeLatin1 = (text) => Buffer.from(text, 'latin1');

test.each([
  ['windows-1250', 'Białystok'],
  ['iso-8859-9', 'Şişli'],
  ['windows-1252', '“Œuvre” à 5 €'],
  ['shift_jis', '横浜'],
  ['gbk', '上海'],
  ['euc-kr', '부산'],
  ['windows-1251', 'Да или нет'],
])('%s is an error that names the file, the line and the option, unless it is stated', (encoding, text) => {
  const bytes = encodeCsv(text, encoding);
  expect(() => readTable(bytes, { filename: 'in.csv' })).toThrow(
    /^in\.csv:2: byte 0x.. is not valid UTF-8.*--encoding/,
  );
  expect(read(bytes, { encoding })).toMatchObject({ rows: [[text]], notes: '' });
});

test.each(['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('%s needs a byte order mark or the option', (encoding) => {
  const text = 'Имя\nЮг\n';
  expect(() => readTable(iconv.encode(text, encoding))).toThrow('--encoding');
  expect(readCell(iconv.encode(text, encoding), { encoding })).toBe('Юг');
  expect(readCell(iconv.encode(text, encoding, { addBOM: true }), { encoding: 'ascii' })).toBe('Юг');
});

test.each([
  ['ascii', 'a\nb\n\xe9'],
  ['windows-1252', 'a\r\nb\r\n\x81'],
  ['shift_jis', 'a\rb\r\x82'],
  ['utf-8', 'a\n\xef\xbf\xbd\n\xc3('],
  ['utf-16le', 'a\0\n\0b\0\n\0\0\xd8c\0'],
  ['utf-16be', '\0a\0\n\0b\0\n\0'],
])('an invalid sequence in %s is reported with its line', (encoding, bytes) => {
  expect(() => readTable(encodeLatin1(bytes), { encoding, filename: 'in.csv' })).toThrow(/^in\.csv:3: /);
});

test('the line of an invalid sequence is exact at any offset', async () => {
  const encodings = fc.constantFrom('utf-8', 'shift_jis', 'gb18030', 'euc-jp');
  await fc.assert(
    fc.property(encodings, fc.nat(900), fc.nat(3), (encoding, lineCount, padding) => {
      const prefix = iconv.encode('x'.repeat(padding) + '東京\n'.repeat(lineCount), encoding);
      const bytes = Buffer.concat([prefix, encodeLatin1('a\xff\nb')]);
      expect(() => readTable(bytes, { encoding })).toThrow(`:${lineCount + 1}: byte 0xff`);
    }),
    { seed: 25 },
  );
});

test("a label in a page has the HTML standard's meaning, and the option has Python's", () => {
  const createPage = (label, cell) => encodeLatin1(`<meta charset="${label}"><table><tr><th>A<tr><td>${cell}</table>`);
  expect(readCell(createPage('iso-8859-1', '\x80'))).toBe('€');
  expect(readCell(createPage('us-ascii', '\xe9'))).toBe('é');
  expect(readCell(createPage('iso-8859-9', '\x80\xfe'))).toBe('€ş');
  expect(readCell(createPage('x-user-defined', '\x80'))).toBe('€');
  expect(readCell(createPage('iso-2022-jp', '\x1b$BEl5~\x1b(B'))).toBe('東京');
  expect(readCell(createPage('iso-8859-1', '\x80'), { encoding: 'iso-8859-1' })).toBe('\x80');
  expect(() => readCell(createPage('utf-16', '\xe9'))).toThrow('not valid UTF-8');
});

test('a page that was converted to UTF-8 is not garbled by its old declaration', () => {
  expect(readCell(Buffer.from('<meta charset="iso-8859-1"><table><tr><th>A<tr><td>é</table>'))).toBe('é');
});

test('a tag in a CSV cell is not a declaration', () => {
  expect(() => readTable(encodeLatin1('Snippet\n<meta charset=koi8-r>\n\xe9'))).toThrow(':3: byte 0xe9');
});

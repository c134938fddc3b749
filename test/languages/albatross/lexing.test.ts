import { compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { captureError, render } from '../../support/templates.js';

describe('what counts as a tag', () => {
  test.each([
    ['<AL-VALUE EXPR="Room">', 'Oak'],
    ["<al-value expr = 'Room' />", 'Oak'],
    ['<al-value expr="1" expr="2">', '2'],
    ['<al-value expr="\\"a\\" + \'\\\\n\'" noescape>', 'a\\n'],
    ['<al-value expr="\'<al-flush>\'" noescape>', '<al-flush>'],
    ['<al-value expr=Room>', '<al-value expr=Room>'],
    ['<al-value expr="Room', '<al-value expr="Room'],
    ['<al-x-y> <al-> <alx>', '<al-x-y> <al-> <alx>'],
    ['<al-if expr="1" colour="red">a</al-if note="x">', 'a'],
    ['<al-div data-idexpr="Room" xml:lang=\'e"n\'/>', '<div data-id="Oak" xml:lang="e&quot;n"></div>'],
  ])('%s', (source, expected) => expect(render(source, { Room: 'Oak' })).toBe(expected));

  test('text without tags is copied', async () => {
    const text = fc.string({ unit: 'binary' }).filter((each) => !/<\/?al/i.test(each));
    await fc.assert(
      fc.property(text, (each) => render(`.${each}`) === `.${each}`),
      { seed: 1 },
    );
  });
});

describe('whitespace after a tag', () => {
  test.each([
    ['', '\n\n  x', 'x'],
    ['', ' \n x', ' \n x'],
    [' whitespace', '\n x', '\n x'],
    [' whitespace="all"', '\n x', '\n x'],
    [' whitespace="indent"', '\n\n x', '\n x'],
    [' whitespace="indent"', ' \nx', ' \nx'],
    [' whitespace="newline"', ' \t x', '\nx'],
    [' whitespace="newline"', 'x', '\nx'],
    [' whitespace="newline"', '', '\n'],
  ])('<al-flush%s> before %j', (rule, after, expected) => expect(render(`<al-flush${rule}>${after}`)).toBe(expected));

  test('an unknown rule is refused', () => {
    expect(captureError(() => compile('<al-flush whitespace="some">'))).toMatchObject({
      code: 'bad-attribute',
      column: 11,
    });
  });
});

describe.each(['\n', '\r\n', '\r'])('T13: line ends %j', (end) => {
  const withEnds = (text) => text.replaceAll('\n', end);

  test('trimming takes each as one break, and text keeps its own', () => {
    const source =
      '\n<al-if expr="1">\n  a\nb<al-flush whitespace="indent">\n c<al-flush whitespace="newline">\n\nd\n</al-if>\n';
    expect(render(withEnds(source))).toBe(withEnds('a\nb c\nd\n'));
  });

  test('lines are counted once', () => {
    expect(captureError(() => render(withEnds('a\n\n <al-value expr="gone">\n')))).toMatchObject({
      line: 3,
      column: 18,
    });
  });

  test('statements span them', () => {
    expect(render(withEnds('<al-exec expr="\nif 1:\n  n = 2\n"><al-value expr="n">'))).toBe('2');
  });
});

describe('files as people save them', () => {
  const text = '\n<al-value expr="\'é\'"> “€”\n';
  test.each([
    ['T12: UTF-8 with a byte order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('%s', (_, bytes) => {
    expect(render('<al-include name="a.html">', {}, { path: createTempDirectory({ 'a.html': bytes }) })).toBe(
      'é “€”\n',
    );
    expect(render(bytes)).toBe('é “€”\n');
  });

  test('T12: a mark at the start of a string', () => expect(render('\ufeff\nx')).toBe('x'));

  test('another code page is named by an option', () => {
    expect(render(Buffer.from([0xcc, 0xe8, 0xf0]), {}, { encoding: 'windows-1251' })).toBe('Мир');
  });

  test.each([
    ['UTF-8 with one stray byte', Buffer.concat([Buffer.from('café\n'), Buffer.from([0xe9])])],
    ['UTF-16 without a byte order mark', Buffer.from('a\nb', 'utf16le')],
    ['Windows-1252', Buffer.from('café', 'latin1')],
    ['another script', Buffer.from([0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2])],
  ])('%s is an error that names the option', (_, bytes) => {
    expect(captureError(() => compile(bytes))).toMatchObject({
      code: 'bad-encoding',
      message: expect.stringContaining('the "encoding" option'),
    });
  });

  test('bytes that fit no encoding give their line', () => {
    const fault = captureError(() => compile(Buffer.from('a\nb\x81\xff', 'latin1'), { filename: 'x.html' }));
    expect(fault.code).toBe('bad-encoding');
    expect(fault.message).toMatch(/^x.html:2: /);
  });
});

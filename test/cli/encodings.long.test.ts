import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

const json = (name, encoding = 'utf-8') => iconv.encode(JSON.stringify({ name }), encoding);

describe.each([
  ['albatross', ['render', 'a.tmpl', '--data', 'a.json']],
  ['cheetah', ['fill', '-p', 'a.tmpl', '--json', 'a.json']],
])('%s', (command, args) => {
  function run(template, data, ...flags) {
    const cwd = createTempDirectory({ 'a.tmpl': template, 'a.json': data });
    const { status, stdout, stderr } = runCommand(command, [...args, ...flags], { cwd, encoding: 'buffer' });
    return { status, bytes: stdout, text: String(stdout), stderr: String(stderr) };
  }

  test('data in another encoding is refused, and read with a flag', () => {
    const data = json('大阪府', 'shift_jis');
    expect(run('$name', data)).toMatchObject({
      status: 1,
      text: '',
      stderr: expect.stringMatching(/a\.json:1: .*--data-encoding/),
    });
    expect(run('$name', data, '--data-encoding', 'shift_jis')).toMatchObject({ text: '大阪府', stderr: '' });
  });

  test("the templates' encoding leaves UTF-8 data alone", () => {
    expect(run('$name', json('Malmö'), '--encoding', 'koi8-r').text).toBe('Malmö');
  });

  test('a template that is not UTF-8 is an error, and is read with --encoding', () => {
    const template = iconv.encode('$name\nBiałystok', 'windows-1250');
    expect(run(template, json('Malmö'))).toMatchObject({
      status: 1,
      text: '',
      stderr: expect.stringMatching(/a\.tmpl:2: byte 0xb3 .*--encoding/),
    });
    expect(run(template, json('Malmö'), '--encoding', 'cp1250')).toMatchObject({
      text: 'Malmö\nBiałystok',
      stderr: '',
    });
  });

  test.each([
    ['ascii', 'é'],
    ['iso-8859-1', '€'],
    ['iso-8859-9', '€'],
  ])("--output-encoding %s has Python's meaning, and rejects %s", (encoding, name) => {
    expect(run('$name', json(name), '--output-encoding', encoding)).toMatchObject({ status: 1, text: '' });
  });

  test('a page is read and written in the encoding that it declares', () => {
    const page = '<meta http-equiv="Content-Type" content="text/html; charset=windows-1251"><p>Да, ';
    const { bytes, stderr } = run(iconv.encode(`${page}$name`, 'cp1251'), json('Юг é😀'));
    expect([iconv.decode(bytes, 'cp1251'), stderr]).toEqual([`${page}Юг &#233;&#128512;`, '']);
  });

  test('--output-encoding refuses to lose a character', () => {
    expect([...run('$name', json('é'), '--output-encoding', 'latin1').bytes]).toEqual([0xe9]);
    expect(run('$name', json('Ю'), '--output-encoding', 'latin1')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"Ю"'),
    });
  });
});

test.each([
  [
    '<meta charset=latin1><script>"Юé"</script><style>"Ю"</style><a title="Ю">',
    '<meta charset=latin1><script>"\\u042eé"</script><style>"\\042e "</style><a title="&#1070;">',
    'latin1',
  ],
  [
    '<?xml version="1.0" encoding="ISO-8859-1"?><a>é€<![CDATA[€]]></a>',
    '<?xml version="1.0" encoding="ISO-8859-1"?><a>é&#8364;<![CDATA[]]>&#8364;<![CDATA[]]></a>',
    'latin1',
  ],
  ['<!-- <meta charset=latin1> --><meta charset=utf-8>é', undefined, 'utf8'],
  ['Write <meta charset=latin1> for é', undefined, 'utf8'],
  ['<meta charset=utf-16>é', undefined, 'utf8'],
])('the file written for %s', (page, written = page, encoding) => {
  const cwd = createTempDirectory({ 'a.html': page });
  runCommand('albatross', ['render', 'a.html', '-o', 'b.html'], { cwd });
  expect(readFileSync(join(cwd, 'b.html'), encoding)).toBe(written);
});

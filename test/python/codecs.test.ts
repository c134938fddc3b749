import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compile } from 'albatross-ts';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram } from '../support/programs.js';

const python = findProgram('python3');

const SINGLE_BYTE_ENCODINGS = `ascii US-ASCII 646 ANSI_X3.4-1968 latin1 ISO-8859-1 ISO_8859-1:1987 cp819 iso-ir-100
  ISO-8859-9 latin5 ISO-8859-11 tis-620 koi8-u koi8-r iso8859_2 iso8859_3 iso8859_15 cp437 cp850 cp874 cp1250 cp1251
  windows-1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 mac_roman mac_cyrillic mac_latin2`.split(/\s+/);

const EXPRESSIONS = [
  ...SINGLE_BYTE_ENCODINGS.flatMap((encoding) => [
    `bytes(range(256)).decode('${encoding}', 'backslashreplace')`,
    `bytes(range(256)).decode('${encoding}')`,
    `''.join(map(chr, list(range(0x500)) + list(range(0x2010, 0x2130)))).encode('${encoding}', 'replace')`,
    `'a東'.encode('${encoding}')`,
  ]),
  ...['strict', 'replace', 'backslashreplace'].flatMap((errors) =>
    [
      ['utf-16', 'fffe610000d86200'],
      ['utf-16', 'feff0061dc000062'],
      ['utf-16', '6100620063'],
      ['utf-16-le', 'fffe610000d8'],
      ['utf-32', '610000000000110062000000'],
      ['utf-32-be', '0000d800000000'],
      ['shift_jis', '938c8b9e82'],
      ['shift_jis', '938c82208b9e'],
      ['gbk', 'c9cfff61'],
      ['euc_kr', 'bace61bb'],
    ].map(([encoding, hex]) => `bytes.fromhex('${hex}').decode('${encoding}', '${errors}')`),
  ),
  ...['utf-8-sig', 'utf-16', 'utf-16-be', 'utf-32', 'shift_jis', 'euc_jp'].flatMap((encoding) => [
    `'a東'.encode('${encoding}')`,
    `'a😀'.encode('${encoding}')`,
  ]),
  ...['utf-16-le', 'utf-16-be', 'utf-32-le', 'utf-32-be'].map(
    (encoding) => `json.loads('["é"]'.encode('${encoding}'))`,
  ),
];

const ORACLE = `
import json, sys
def evaluate(expression):
    try: return ascii(eval(expression))
    except ValueError as error: return str(error)
print(json.dumps([evaluate(expression) for expression in json.load(sys.stdin)]))`;

function evaluate(expression, data = {}) {
  const source = `#import json\n#try\n$ascii(${expression})#slurp\n#except ValueError as error\n$error#slurp\n#end try`;
  return compile(source, { syntax: 'cheetah', system: true }).render(data);
}

describe.skipIf(!python)('codecs', () => {
  test('results and error messages equal those of python3', () => {
    const expected = JSON.parse(execFileSync(python, ['-c', ORACLE], { input: JSON.stringify(EXPRESSIONS) }));
    for (const [index, expression] of EXPRESSIONS.entries())
      expect.soft(evaluate(expression), expression).toBe(expected[index]);
  });
});

test('open() raises UnicodeDecodeError for a file that is not UTF-8, unless it has an encoding', () => {
  const path = join(createTempDirectory({ 'in.txt': Buffer.from('a\nBia\xb3ystok', 'latin1') }), 'in.txt');
  expect(evaluate('open($path).read()', { path })).toMatch(/in\.txt:2: .*"encoding" argument/);
  expect(evaluate("open($path, encoding='cp1250').read()", { path })).toBe("'a\\nBia\\u0142ystok'");
});

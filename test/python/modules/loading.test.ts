import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, decodeState, encodeState } from 'albatross-ts';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../../support/files.js';
import { createProject } from '../../support/project.js';

const STORED_DECIMAL = '1g["$py:Decimal","1.10"]';
const STORED_UUID = '1g["$py:UUID","12345678123456781234567812345678"]';
/** Python 2's `u'Zoë'.encode('latin-1')`. */
const STORED_ENCODED = '1g["$py:encoded",[["$js:Uint8Array","Wm/r"],"Zoë"]]';

const node = (cwd, file) => {
  const { stdout, stderr } = spawnSync(process.execPath, [file], { cwd, encoding: 'utf8' });
  return stderr + stdout;
};

test.each([
  [STORED_DECIMAL, "Decimal('1.10') 1.10"],
  [STORED_UUID, "UUID('12345678-1234-5678-1234-567812345678') 12345678-1234-5678-1234-567812345678"],
  [STORED_ENCODED, String.raw`'Zo\xeb' Zoë`],
])('the stored value %s opens, and is stored the same again', (stored, shown) => {
  const value = decodeState(stored);
  expect(compile('$repr($value) $str($value)', { syntax: 'cheetah' }).render({ value })).toBe(shown);
  expect(encodeState(value)).toBe(stored);
});

test.each(['esm', 'cjs'])('modules work in one %s file, with nothing beside it', (format) => {
  const cwd = createProject({
    'main.js': `import { compile } from 'albatross-ts';
      const source = '#import decimal, hashlib, re\\n$decimal.Decimal(4).sqrt $hashlib.md5(b"").block_size $re.escape(".")';
      console.log(compile(source, { syntax: 'cheetah' }).render({}));`,
  });
  const options = { entryPoints: [join(cwd, 'main.js')], bundle: true, platform: 'node', logLevel: 'silent' };
  const [empty, file] = [createTempDirectory(), format === 'esm' ? 'one.mjs' : 'one.cjs'];
  writeFileSync(join(empty, file), buildSync({ ...options, format, write: false }).outputFiles[0].text);
  expect(node(empty, file)).toBe('2 64 \\.\n');
});

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject } from './support/project.js';

function traceOf(...flags) {
  const cwd = createProject({
    'main.js': "import { compile } from 'albatross-ts';\ntry { compile(5); } catch ({ stack }) { console.log(stack); }",
  });
  return spawnSync(process.execPath, [...flags, 'main.js'], { cwd, encoding: 'utf8' }).stdout;
}

test('with --enable-source-maps, a stack trace names the source file and line', () => {
  const lines = readFileSync('src/template/compile.ts', 'utf8').split('\n');
  const line = lines.findIndex((text) => text.includes('must be a string or bytes')) + 1;
  expect(traceOf('--enable-source-maps')).toMatch(new RegExp(`at compile \\(.*src.template.compile\\.ts:${line}:`));
});

test('without it, a stack trace names the function and a chunk that says what it holds', () => {
  expect(traceOf()).toMatch(/at compile \(.*chunks.templates\.js:/);
  expect(readdirSync('dist/chunks').filter((name) => !/^(?:i18n)?[a-z-]+\.js(?:\.map)?$/.test(name))).toEqual([]);
});

test('a source map holds its sources, since the package does not', () => {
  const { sources, sourcesContent } = JSON.parse(readFileSync('dist/chunks/runtime.js.map', 'utf8'));
  const index = sources.indexOf('../../src/render/output.ts');
  expect(sourcesContent[index]).toBe(readFileSync('src/render/output.ts', 'utf8'));
});

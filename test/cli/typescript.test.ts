// How the commands and page modules load TypeScript.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { runCommand } from '../support/programs.js';
import { createProject } from '../support/project.js';

/** Renders the global `value` that config.ts imports with `statement`. */
function renderValue(statement, files) {
  const cwd = createProject({
    'page.tmpl': '$value',
    'config.ts': `${statement}\nexport default { globals: { value } };`,
    ...files,
  });
  const { status, stdout, stderr } = runCommand('albatross', ['render', 'page.tmpl', '--config', 'config.ts'], { cwd });
  return { status, output: stdout + stderr.replaceAll(`${cwd}/`, '') };
}

const VALUE_MODULE = 'export const value: number = 7;';

describe.each(['module', 'commonjs', undefined])('in a package of type %s', (type) => {
  test('every kind of relative specifier finds its TypeScript file, without a warning', () => {
    const statement = `import { value as a } from './a.ts';
      import { value as b } from './b.js';
      import { value as c } from './c.mjs';
      import { value as d } from './d';
      import { value as e } from './e';
      import f from './f.cjs';
      import { value as g } from './g.cjs';
      const value = [a, b, c, d, e, f.value, g].join('');`;
    const files = {
      'package.json': JSON.stringify({ type }),
      ...Object.fromEntries(
        ['a.ts', 'b.ts', 'c.mts', 'd.ts', 'e/index.ts', 'g.cts'].map((name) => [name, VALUE_MODULE]),
      ),
      'f.cts': `import type { Stats } from 'node:fs';\nmodule.exports = { value: require('./b.js').value as number };`,
    };
    expect(renderValue(statement, files)).toEqual({ status: 0, output: '7777777' });
  });
});

test('a JavaScript file that exists is the one imported', () => {
  const files = { 'a.js': 'export const value = 1;', 'a.ts': VALUE_MODULE };
  expect(renderValue(`import { value } from './a.js';`, files).output).toBe('1');
});

test('a missing file is reported under the name that was written', () => {
  expect(renderValue(`import { value } from './absent.js';`).output).toMatch(
    /^albatross: .*'absent\.js'.*config\.ts\n/,
  );
});

test.each([
  ['enum Level { Low }', 'as const'],
  ['class Room { constructor(private seats: number) {} }', 'assign it in the constructor'],
  ['namespace Rooms { export const count = 1; }', 'from a module'],
  ['import fs = require("node:fs");', 'import … from'],
  ['const count = <number>value;', 'value as Type'],
  ['@sealed class Room {}', 'call the decorator as a function'],
  ['import { Room } from "./types.ts";', 'import type'],
  ['let twice; let twice;', 'already been declared'],
])('%s is reported with its file, line and fix', (source, fix) => {
  const files = { 'model.ts': `${VALUE_MODULE}\n\n${source}\n`, 'types.ts': 'export interface Room {}' };
  const { status, output } = renderValue(`import { value } from './model.js';`, files);
  expect(status).toBe(1);
  expect(output).toMatch(/^albatross: model\.ts:3: /);
  expect(output).toContain(fix);
  expect(output).not.toMatch(/^ +at /m);
});

test('a SyntaxError that a module throws keeps its stack', () => {
  expect(renderValue('const value = JSON.parse("{");').output).toMatch(/SyntaxError.*^ +at .*config\.ts:1/ms);
});

test('a module from cheetah compile imports a TypeScript module under plain node', () => {
  const cwd = createProject({ 'page.tmpl': '#from model import value\n$value', 'model.ts': VALUE_MODULE });
  expect(runCommand('cheetah', ['compile', 'page.tmpl'], { cwd })).toMatchObject({ status: 0 });
  const { stdout, stderr } = spawnSync(process.execPath, ['page.js'], { cwd, encoding: 'utf8' });
  expect((stderr + stdout).trim()).toBe('7');
});

test('a page module shares its imports with the program, and loads again after an edit in development', () => {
  const page = (text) =>
    `import { visits } from '../state.js';\nexport const pageDisplay = (ctx: any) => ctx.writeContent(${text} + visits.count++);`;
  const cwd = createProject({
    'state.ts': 'export const visits: { count: number } = { count: 0 };',
    'pages/start.ts': page('"first "'),
    'main.ts': `import { utimesSync, writeFileSync } from 'node:fs';
      import { ModularApp } from 'albatross-ts';
      import { visits } from './state.ts';
      const logger = { error: (_: string, { error }: { error: Error }) => console.log(error.message) };
      const options = { modulePath: 'pages', templatePath: '.', startPage: 'start', secret: 's'.repeat(32) };
      const app = new ModularApp({ ...options, development: true, logger });
      visits.count = 5;
      for (const [index, source] of ${JSON.stringify([page('"first "'), 'enum A {}', page('"second "')])}.entries()) {
        writeFileSync('pages/start.ts', source);
        utimesSync('pages/start.ts', index + 1, index + 1);
        const response = await app.fetch(new Request('http://localhost/'));
        if (response.ok) console.log(await response.text());
      }`,
  });
  const { stdout, stderr } = spawnSync(process.execPath, ['main.ts'], { cwd, encoding: 'utf8' });
  expect(stderr + stdout).toMatch(/^first 5\n.*start\.ts:1: .*as const.*\nsecond 6\n$/s);
});

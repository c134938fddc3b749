import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject } from './support/project.js';

/** Runs `program`, and returns its output lines. `printPackages()` prints the packages and on-demand chunks resolved since its last call. */
function runProgram(program) {
  const cwd = createProject({
    'main.js': `import { registerHooks } from 'node:module';
      const packages = new Set();
      const printPackages = () => (console.log(JSON.stringify([...packages])), packages.clear());
      registerHooks({
        resolve(specifier, context, nextResolve) {
          const isOurs = context.parentURL?.includes('/dist/') && !context.parentURL.includes('/node_modules/');
          if (isOurs && !/^(\\.|node:)/.test(specifier)) packages.add(specifier);
          return nextResolve(specifier, context);
        },
      });
      ${program}`,
  });
  const { stdout, stderr } = spawnSync(process.execPath, ['main.js'], { cwd, encoding: 'utf8' });
  return (stderr + stdout).trimEnd().split('\n');
}

// The test client parses HTML and cookies in every request, so it imports its packages directly.
const entryPoints = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(([path, target]) => target.default && path !== './testing')
  .map(([path]) => `albatross-ts${path.slice(1)}`);

test.each(entryPoints)("importing %s loads no package, nor Node's Fetch implementation", (entryPoint) => {
  const lines = runProgram(`await import('${entryPoint}');
    printPackages();
    const isFetchLoaded = () => process.moduleLoadList.some((name) => name.includes('undici'));
    console.log(isFetchLoaded());
    new Headers();
    console.log(isFetchLoaded());`);
  expect(lines).toEqual(['[]', 'false', 'true']);
});

test('a package loads at its first use', () => {
  const lines = runProgram(`const { compile } = await import('albatross-ts');
    const template = compile('#import decimal\\n$decimal.Decimal(4).sqrt', { syntax: 'cheetah' });
    printPackages();
    console.log(template.render({}));
    printPackages();`);
  expect(lines).toEqual([
    '["#on-demand/languages-cheetah-language"]',
    '2',
    '["#on-demand/python-modules-decimal-index","decimal.js"]',
  ]);
});

test('a first render in Albatross syntax loads nothing on demand', () => {
  const lines = runProgram(`const { compile } = await import('albatross-ts');
    console.log(compile('<al-value expr="name.upper()">').render({ name: 'Ida' }));
    printPackages();`);
  expect(lines).toEqual(['IDA', '[]']);
});

test("a stored value of one of Python's modules is decoded and encoded before any template has imported it", () => {
  const lines = runProgram(`const { decodeState, encodeState } = await import('albatross-ts');
    console.log(encodeState(decodeState('1g["$py:date",[2031,2,28]]')));`);
  expect(lines).toEqual(['1g["$py:date",[2031,2,28]]']);
});

test("a value of one of Python's modules is encoded before any has been decoded", () => {
  const lines = runProgram(`const { compile, encodeState } = await import('albatross-ts');
    const template = compile('#import datetime\\n$encode([$datetime.timedelta(0, 1)])', { syntax: 'cheetah' });
    console.log(template.render({ encode: encodeState }));`);
  expect(lines).toEqual([expect.stringContaining('"$py:timedelta"')]);
});

test('an entry point that is loaded on demand shares its classes with the program', () => {
  const lines = runProgram(`const { compile } = await import('albatross-ts');
    const page = compile('#import tables, math\\n$tables.to_csv($rows).strip $math.sqrt(4)', { syntax: 'cheetah' });
    console.log(page.render({ rows: [[1]] }));
    const { Table } = await import('albatross-ts/tables');
    console.log(page.render({ rows: Table.fromRows([[2]]) }));`);
  expect(lines).toEqual(['1 2.0', '2 2.0']);
});

test.each([
  ['$type($today)', 'datetime.datetime'],
  ['#import calendar\\n$type($calendar.Calendar().monthdatescalendar(2031, 1)[0][0])', 'datetime.date'],
])('%s has its Python type before datetime is imported', (source, typeName) => {
  const lines = runProgram(`const { compile } = await import('albatross-ts');
    console.log(compile('${source}', { syntax: 'cheetah' }).render({ today: new Date() }));`);
  expect(lines).toEqual([`<class '${typeName}'>`]);
});

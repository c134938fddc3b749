import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/programs.js';
import { createProject, startServer } from '../support/project.js';

function compiled(templates, ...flags) {
  const cwd = createProject(
    Object.fromEntries(Object.entries(templates).map(([name, text]) => [`views/${name}`, text])),
  );
  const result = runCommand('albatross', ['compile', 'views', ...flags], { cwd });
  return { cwd, result, read: (name) => readFileSync(join(cwd, 'compiled', name), 'utf8') };
}

function runWithoutSources(cwd, program) {
  rmSync(join(cwd, 'views'), { recursive: true });
  writeFileSync(join(cwd, 'main.js'), `import compiled from './compiled/index.js';\n${program}`);
  const { stdout, stderr } = spawnSync(process.execPath, ['--disallow-code-generation-from-strings', 'main.js'], {
    cwd,
    encoding: 'utf8',
  });
  return stderr + stdout;
}

test('an application runs with code generation disallowed', () => {
  const { cwd } = compiled({
    'macros.html': '<al-macro name="say"><al-value expr="word"></al-macro>',
    'parts/#1 é.js': 'const w = <al-expand name="say"/>;',
    'page.html':
      '<al-include name="macros.html"><al-form><al-input name="word"></al-form><script><al-include name="parts/#1 é.js"></script><alx-calendar year="2000 + 26" month="2">',
  });
  const printed = runWithoutSources(
    cwd,
    `import { SimpleApp } from 'albatross-ts';
    import { CalendarTag } from 'albatross-ts/widgets';
    const app = new SimpleApp({ compiled, templatePath: 'views', startPage: 'p', secret: 's'.repeat(32), tags: [CalendarTag] });
    app.registerPage('p', { pageDisplay(ctx) { ctx.locals.word = '</script>'; ctx.runTemplate('page.html'); } });
    console.log(await (await app.fetch(new Request('http://localhost/'))).text());`,
  );
  expect(printed).toMatch(/^<form action="\/"><input name="word" value="&lt;\/script&gt;" \/>.*__albform__/s);
  expect(printed).toMatch(/<script>const w = \s*"\\u003c\\?\/script\\u003e"\s*;<\/script>.*February 2026/is);
});

test('Cheetah parents, awaiting and errors work without the sources', () => {
  const { cwd } = compiled({
    'base.tmpl': '[#block body\n#end block\n]',
    'child.tmpl': '#extends base\n#def body: $word',
    'bad.html': '\n<al-value expr="gone">',
  });
  const printed = runWithoutSources(
    cwd,
    `import { Resources } from 'albatross-ts';
    const views = new Resources({ compiled });
    console.log(await views.loadTemplate('child.tmpl').renderAsync({ word: Promise.resolve('<') }));
    try { views.loadTemplate('bad.html').render(); } catch (error) { console.log(error.line, error.excerpt.split('\\n')[0]); }
    try { new Resources({ compiled, escape: 'html' }).loadTemplate('bad.html'); } catch (error) { console.log(error.message); }`,
  );
  expect(printed.split('\n')).toEqual([
    '[&lt;]',
    '2 2 | <al-value expr="gone">',
    expect.stringContaining('--escape html'),
    '',
  ]);
});

test('a module imports only the runtime, and maps back to its template', () => {
  const { read } = compiled({ 'a.html': 'one\u2028\ntwo <al-value expr="marker">' });
  const lines = read('a.html.js').split('\n');
  expect(lines.filter((line) => line.startsWith('import'))).toEqual([
    expect.stringMatching(/from 'albatross-ts\/runtime';$/),
  ]);
  const entry = new SourceMap(JSON.parse(read('a.html.js.map'))).findEntry(
    lines.findIndex((line) => line.includes('L.marker')),
    0,
  );
  expect(entry).toMatchObject({ originalSource: '../views/a.html', originalLine: 1, originalColumn: 20 });
});

test.each([
  ['neighbouring text is joined', 'a<al-comment/>b<al-br>', '"ab<br />"'],
  ['text is folded into branches', '<i class="<al-if expr="x">on<al-else>off</al-if>">', '"<i class=\\"off\\">"'],
  [
    'text is carried from one pass to the next',
    '<al-for vars="n" expr="x"><td><al-value expr="n"></td></al-for>',
    '"</td><td>"',
  ],
])('%s', (_, source, piece) => expect(compiled({ 'a.html': source }).read('a.html.js')).toContain(piece));

test('nothing is written when a template has a fault', () => {
  const { cwd, result } = compiled({ 'good.html': 'x', 'bad.html': '<al-if expr="1">' });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^views\/bad.html:1:1: /) });
  expect(existsSync(join(cwd, 'compiled'))).toBe(false);
});

test('in a CommonJS package, a TypeScript configuration, page module and application all work', async () => {
  const cwd = createProject({
    'package.json': '{ "type": "commonjs" }',
    'views/a.html': '<al-value expr="7 / 2">',
    'config.ts': 'export default { python2: true };',
    'pages/start.ts': `export default { pageDisplay: (ctx) => ctx.runTemplate('a.html') };`,
    'app.ts': `import { ModularApp } from 'albatross-ts';
      import compiled from './compiled/index.js';
      export default new ModularApp({ compiled, modulePath: 'pages', templatePath: 'none', startPage: 'start', secret: 's'.repeat(32) });`,
  });
  const compile = (...flags) =>
    runCommand('albatross', ['compile', 'views', '--config', 'config.ts', ...flags], { cwd });
  expect([compile().stderr, compile().stderr]).toEqual(['', '']);
  const { url } = await startServer(['serve'], cwd);
  expect(await (await fetch(url)).text()).toBe('3');

  expect(compile('--out', 'pages').stderr).toContain('"type": "module"');
  expect(existsSync(join(cwd, 'pages/package.json'))).toBe(false);
});

test("templates that were compiled for Python 2 have its builtins and modules, whatever the program's options", () => {
  const words = "[cgi.escape('<'), round(2.5), list(xrange(1)), None < 0]";
  const { cwd } = compiled(
    {
      'a.html': `<al-exec expr="import cgi"><al-value expr="${words}" noescape>`,
      'b.tmpl': `#import cgi\n#echo ${words}`,
    },
    '--python2',
    '--escape=none',
  );
  const program = `import { Resources } from 'albatross-ts';
    for (const name of ['a.html', 'b.tmpl']) console.log(new Resources({ compiled }).loadTemplate(name).render({}));`;
  expect(runWithoutSources(cwd, program)).toBe("['&lt;', 3.0, [0], True]\n".repeat(2));
});

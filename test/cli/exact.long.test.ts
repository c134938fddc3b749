import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/programs.js';
import { createProject } from '../support/project.js';

const SOURCE = "#errorCatcher Echo\n$true $str('ab').length $hasattr({'a': 1}, 'a') $Template('nested')";
const EXACTLY = "$true $str('ab').length False nested";
const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

test('the cheetah commands are exact by default', () => {
  const cwd = createProject({ 'Page.tmpl': SOURCE });
  const printed = (command, line) => runCommand(command, line.split(' '), { cwd }).stdout;
  expect(printed('cheetah', 'fill -p --no-exact Page')).toBe('True 2 False nested');
  expect(printed('cheetah', 'fill -p Page')).toBe(EXACTLY);
  expect(printed('cheetah', 'fill -p --exact Page')).toBe(EXACTLY);
  expect(printed('albatross', 'render --exact Page.tmpl')).toBe(EXACTLY);
  printed('cheetah-compile', 'Page');
  expect(node(cwd, 'Page.js').stdout).toBe(EXACTLY);
});

test('a compiled template is refused under options that it was not compiled for', () => {
  const cwd = createProject({
    'views/a.html': `<p x-data="<al-value expr="'a'">">`,
    'views/b.html': '<p title="a">',
    'main.js': `import { Resources } from 'albatross-ts';
      import compiled from './compiled/index.js';
      for (const [name, options] of [['a', {}], ['b', { escape: 'html' }], ['b', { exact: true }], ['b', { python2: true }]]) {
        try { console.log(new Resources({ compiled, ...options }).loadTemplate(name + '.html').render()); }
        catch (error) { console.log(error.message.split('; ')[1]); }
      }`,
  });
  runCommand('albatross', ['compile', 'views'], { cwd });
  expect(node(cwd, 'main.js').stdout).toBe(
    '<p x-data="&quot;a&quot;">\ncompile it again with --escape html\ncompile it again with --exact\ncompile it again with --python2\n',
  );
});

test('runAsMainProgram reads the command line', () => {
  const cwd = createProject({
    'data.json': '{ "a": 2 }',
    'main.js': `import { Template } from 'albatross-ts/cheetah';
      new Template('$a $b', { searchList: [{ a: 1, b: 1 }] }).runAsMainProgram();`,
  });
  expect(node(cwd, 'main.js', '--json', 'data.json').stdout).toBe('2 1');
});

test.each([
  ['albatross', 'compile views', 'compiled/Page.tmpl.js', 'resources.js'],
  ['cheetah', 'compile views/Page', 'views/Page.js', 'views/Page.js'],
])('a module of another format is rejected with the command "%s compile"', (command, line, module, program) => {
  const cwd = createProject({
    'views/Page.tmpl': 'text',
    'resources.js': `import { Resources } from 'albatross-ts';
      import compiled from './compiled/index.js';
      new Resources({ compiled });`,
  });
  runCommand(command, line.split(' '), { cwd });
  const code = readFileSync(join(cwd, module), 'utf8');
  expect(node(cwd, program).status).toBe(0);
  for (const format of [3, 1000]) {
    writeFileSync(join(cwd, module), code.replace(/"format":\d+/, `"format":${format}`));
    expect(node(cwd, program).stderr).toMatch(new RegExp(`in format ${format}, .*run "${command} compile" again`));
  }
});

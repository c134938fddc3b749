import { execSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { createTypedProject } from '../check/support.js';
import { createTempDirectory } from '../support/files.js';
import { startEditor } from './client.js';
import { FILES, LIST } from './project.js';

const folder = resolve('editors/vscode');
const require = createRequire(join(folder, 'package.json'));
const manifest = require('./package.json');
const modified = (file) => statSync(join(folder, file), { throwIfNoEntry: false })?.mtimeMs;
const highlighter = {};

beforeAll(async () => {
  if (!(modified('node_modules/.package-lock.json') >= modified('package-lock.json'))) {
    execSync('npm ci --include=dev --ignore-scripts', { cwd: folder, stdio: 'pipe' });
  }
  const oniguruma = require('vscode-oniguruma');
  await oniguruma.loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
  const { grammars } = manifest.contributes;
  const paths = {
    'text.html.basic': 'node_modules/tm-grammars/grammars/html.json',
    ...Object.fromEntries(grammars.map(({ scopeName, path }) => [scopeName, path])),
  };
  highlighter.registry = new (require('vscode-textmate').Registry)({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => (paths[scope] ? JSON.parse(readFileSync(join(folder, paths[scope]), 'utf8')) : null),
    getInjections: (scope) =>
      grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map(({ scopeName }) => scopeName),
  });
}, 600_000);

/** The innermost scope at each "§". */
async function scopesIn(scope, marked) {
  const grammar = await highlighter.registry.loadGrammar(scope);
  let state = null;
  return marked.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replaceAll('§', ''), state);
    state = ruleStack;
    const columns = Array.from(line.matchAll(/§/g), ({ index }, count) => index - count);
    return columns.map((column) => tokens.find(({ endIndex }) => endIndex > column).scopes.at(-1));
  });
}

const HTML = 'text.html.basic';
const CHEETAH = 'text.cheetah';

test.each([
  [
    HTML,
    '<§al-if §expr="§room.§seats §> §2 §and §len(x)">§a',
    'keyword.control',
    'entity.other.attribute-name',
    'variable.other',
    'variable.other.property',
    'keyword.operator',
    'constant.numeric',
    'keyword.operator.logical',
    'entity.name.function',
    HTML,
  ],
  [
    HTML,
    `<§AL-VALUE expr='§"a" + \\'b\\'' date="§%d">§x`,
    'entity.name.tag.albatross',
    'string.quoted.double.python',
    'string.quoted.double.html',
    HTML,
  ],
  [HTML, `<al-value expr="§'unclosed"><§p>`, 'string.quoted.single.python', 'entity.name.tag.html'],
  [HTML, '<al-exec expr="\nx = §None\n">§text', 'constant.language', HTML],
  [HTML, '<label for="<§al-usearg name="id">§-x">§text', 'keyword.control', 'string.quoted.double.html', HTML],
  [
    HTML,
    '<al-comment>§@data §{ n: number } <al-comment></al-comment> §<al-if></al-comment>§x',
    'storage.type',
    'comment.block',
    'comment.block',
    HTML,
  ],
  [
    HTML,
    '<al-input §disabledbool="§not ok" name="§a.b">',
    'entity.other.attribute-name',
    'keyword.operator.logical',
    'string.quoted',
  ],
  [
    CHEETAH,
    '§$room§.name§. Costs §$5 or §\\$x',
    'variable.other.cheetah',
    'variable.other.property',
    CHEETAH,
    CHEETAH,
    'constant.character.escape',
  ],
  [
    CHEETAH,
    "$f(§'a)', [§1])§.g §text ${§len($x)} §text",
    'string.quoted',
    'constant.numeric',
    'variable.other.property',
    CHEETAH,
    'entity.name.function',
    CHEETAH,
  ],
  [
    CHEETAH,
    '§#for $r §in $rooms §## why\n§text\n§#end for',
    'keyword.control',
    'keyword.operator.logical',
    'comment.line',
    CHEETAH,
    'keyword.control',
  ],
  [CHEETAH, '#if $a#§yes#end if# §no §#fff §#iffy', CHEETAH, CHEETAH, CHEETAH, CHEETAH],
  [CHEETAH, '#*\n§$x\n*#§y\n#raw\n§$z\n§#end raw', 'comment.block', CHEETAH, 'string.unquoted', 'keyword.control'],
])('%s highlights %s', async (scope, marked, ...scopes) => {
  const found = await scopesIn(scope, marked);
  expect(found.map((each, index) => (each.startsWith(scopes[index]) ? scopes[index] : each))).toEqual(scopes);
});

test('the server that the extension finds takes the arguments that its client adds, and knows the directives that it highlights', async () => {
  const project = createTypedProject(FILES);
  const { findServer } = require('./find-server.js');
  const { root, program } = findServer(join(project, LIST));
  expect(root).toBe(project);
  expect(findServer(join(createTempDirectory(), 'page.html'))).toBeUndefined();
  const editor = await startEditor(root, [`--clientProcessId=${process.pid}`], program);
  const directives = await editor.askIn('completion', 'views/desk/mail.tmpl', '#§');
  expect(directives.length).toBeGreaterThan(30);
  for (const { label } of directives)
    expect(await scopesIn(CHEETAH, `§#${label}`), label).toEqual(['keyword.control.cheetah']);
});

test('vsce packages the extension with all that it needs', { timeout: 300_000 }, () => {
  const vsix = join(createTempDirectory(), 'extension.vsix');
  execSync(`npm run package -- --out "${vsix}"`, { cwd: folder, stdio: 'pipe' });
  const files = unzipSync(readFileSync(vsix));
  const { main, contributes } = JSON.parse(strFromU8(files['extension/package.json']));
  const needed = [
    main,
    'find-server.js',
    'node_modules/vscode-languageclient/package.json',
    ...contributes.grammars.map(({ path }) => path),
    contributes.languages[0].configuration,
  ];
  expect(Object.keys(files)).toEqual(expect.arrayContaining(needed.map((path) => join('extension', path))));
  expect(Object.keys(files).filter((path) => /vsce|tm-grammars/.test(path))).toEqual([]);
});

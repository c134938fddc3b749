// Checks the package as its users get it: the tarball's contents, its types, and the README's application and a new
// one in an installation outside the checkout, by tarball and by git URL.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'albatross-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function run(cwd, program, ...args) {
  try {
    return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
  } catch (error) {
    throw new Error(`${[program, ...args].join(' ')} failed:\n${error.stdout}${error.stderr}`);
  }
}

function pack() {
  run(root, 'npm', 'run', 'build');
  const [{ filename, files }] = JSON.parse(
    run(root, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch),
  );
  const expectedPath =
    /^(?:package\.json|(?:README|CHANGELOG)\.md|LICENSE|docs\/.*\.(?:md|png)|starter\/.*|dist\/.*\.(?:js|js\.map|d\.ts|css))$/;
  assert.deepEqual(
    files.map(({ path }) => path).filter((path) => !expectedPath.test(path)),
    [],
    'the tarball holds more than users need',
  );
  const packed = new Set(files.map(({ path }) => path));
  for (const path of ['docs/tutorial.md', 'dist/chunks/runtime.js.map'])
    assert.ok(packed.has(path), `${path} is not packed`);
  console.log(run(root, 'npx', 'publint', '--strict', join(scratch, filename)).trim());
  return join(scratch, filename);
}

/** Runs `albatross COMMAND` in `directory`, which must serve a form and print no error and no warning of Node's. */
async function checkServesForm(directory, command) {
  const server = spawn(process.execPath, ['node_modules/.bin/albatross', command, '--port', '0'], { cwd: directory });
  const stderr = text(server.stderr);
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    assert.match(String(printed), /http\S+/, `albatross ${command} did not start`);
    const page = await (await fetch(/http\S+/.exec(printed)[0])).text();
    assert.match(page, /<form method="post".*name="__albform__"/s);
  } finally {
    server.kill();
    assert.doesNotMatch(await stderr, /^\(node:\d+\)|Error/m);
  }
}

/** Writes the README's files to `directory`, serves them, and runs the README's test of them with plain `node`. */
async function checkReadmeApplication(directory) {
  const readme = readFileSync(join(root, 'README.md'), 'utf8');
  for (const [, path, source] of readme.matchAll(/^```\w+ file=(\S+)\n(.*?)^```$/gms)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), source);
  }
  for (const command of ['dev', 'serve']) await checkServesForm(directory, command);
  const [, program, expectedOutput] = /^```ts\n(.*?)^```\s+^```output\n(.*?)^```$/ms.exec(readme);
  writeFileSync(join(directory, 'example.ts'), program);
  assert.equal(run(directory, process.execPath, 'example.ts'), expectedOutput);
}

/** Every entry point must type-check without the optional peers, and with no help from `skipLibCheck`. */
function checkTypes(app) {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.keys(exports).filter(
    (name) => exports[name].types && !['./express', './fastify'].includes(name),
  );
  writeFileSync(
    join(app, 'all.ts'),
    entries.map((name, index) => `export * as entry${index} from 'albatross-ts${name.slice(1)}';\n`).join(''),
  );
  for (const [module, moduleResolution] of [
    ['nodenext', 'nodenext'],
    ['esnext', 'bundler'],
  ]) {
    const compilerOptions = { module, moduleResolution, target: 'es2026', strict: true, noEmit: true, types: ['node'] };
    writeFileSync(join(app, 'all.json'), JSON.stringify({ compilerOptions, files: ['all.ts'] }));
    run(app, 'npx', 'tsc', '--project', 'all.json');
  }
  run(app, process.execPath, 'all.ts');
}

for (const [way, source] of [
  ['tarball', pack()],
  ['git', `git+${pathToFileURL(root)}`],
]) {
  const [tools, app] = [join(scratch, `${way}-tools`), join(scratch, `${way}-app`)];
  mkdirSync(tools);
  run(tools, 'npm', 'init', '--yes');
  run(tools, 'npm', 'pkg', 'set', 'type=module');
  run(tools, 'npm', 'install', source);
  await checkReadmeApplication(tools);
  run(tools, 'npx', 'albatross', 'new', app);
  run(app, 'npm', 'test');
  run(app, 'npm', 'run', 'check');
  run(app, 'npx', 'cheetah', 'test');
  await checkServesForm(app, 'serve');
  checkTypes(app);
  console.log(`Installed by ${way}: the README's application and a new one run, and the types resolve`);
}

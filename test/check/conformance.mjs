// Checks that no template which renders raises an alarm when it is typed from its own data.
//   node test/check/conformance.mjs FOLDER
// FOLDER holds the conformance cases, which are kept outside the repository.
import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compile } from 'albatross-ts';

const ENDINGS = { albatross: 'html', cheetah: 'tmpl' };
const CASES_A_RUN = 100;

const repository = fileURLToPath(new URL('../..', import.meta.url));
const folder = resolve(process.argv[2] ?? '');
const namespaceFile = join(folder, 'suite-namespace.mjs');
const { suiteNamespace } = await import(pathToFileURL(namespaceFile).href);
const root = realpathSync(mkdtempSync(join(tmpdir(), 'albatross-typed-')));
process.env.TZ = 'UTC';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function renders({ template, syntax, files = {}, options, namespace, data = {} }, index) {
  const path = join(root, 'rendering', String(index));
  mkdirSync(path, { recursive: true });
  for (const [name, text] of Object.entries(files)) write(join(path, name), text);
  process.chdir(path);
  try {
    compile(template, { syntax, path, ...options }).render(namespace ? suiteNamespace() : structuredClone(data));
    return true;
  } catch {
    return false;
  }
}

/** Each case is an application of its own in one TypeScript project. */
function check(cases, project) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'esnext',
    allowJs: true,
    noEmit: true,
    types: [],
  };
  write(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*/main.ts'] }));
  write(join(project, 'options.mjs'), `export default ${JSON.stringify(cases[0].options ?? {})};`);
  for (const [index, { template, syntax, files = {}, namespace, data = {} }] of cases.entries()) {
    const name = `case.${ENDINGS[syntax]}`;
    for (const [file, text] of Object.entries({ ...files, [name]: template })) {
      write(join(project, String(index), 'templates', file), text);
    }
    write(
      join(project, String(index), 'main.ts'),
      `import { Resources } from 'albatross-ts';
      import { suiteNamespace } from ${JSON.stringify(namespaceFile)};
      const data = ${namespace ? 'suiteNamespace()' : JSON.stringify(data)};
      new Resources({ path: './templates' }).loadTemplate('${name}').render(data);`,
    );
  }
  const { problems, types } = runCheck(project, '--project', '.');
  const alarms = problems.flatMap((problem) => {
    const index = Number.parseInt(problem.filename, 10);
    const isSame = ({ reason, line, column }) =>
      reason === problem.reason && line === problem.line && column === problem.column;
    // What the check without types reports, such as an argument that its macro ignores, is no alarm about types.
    return cases[index] && runCheck(project, `${index}/templates`).problems.some(isSame)
      ? []
      : { ...problem, id: cases[index]?.id };
  });
  return { ...types, alarms, untyped: problems.length - alarms.length };
}

function runCheck(cwd, ...args) {
  const command = [join(repository, 'dist/cli/albatross.js'), 'check', ...args, '--config', 'options.mjs', '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: 'utf8' });
  if (stderr !== '') throw new Error(stderr);
  return JSON.parse(stdout);
}

const cases = readdirSync(folder)
  .filter((file) => file.endsWith('.jsonl'))
  .flatMap((file) => readFileSync(join(folder, file), 'utf8').split('\n').filter(Boolean))
  .map((line) => JSON.parse(line))
  .filter((each, index) => ENDINGS[each.syntax] && each.expect !== undefined && renders(each, index));
write(join(root, 'package.json'), '{ "type": "module" }');
mkdirSync(join(root, 'node_modules'));
symlinkSync(repository, join(root, 'node_modules/albatross-ts'));

const results = [];
for (const options of new Set(cases.map((each) => JSON.stringify(each.options)))) {
  const alike = cases.filter((each) => JSON.stringify(each.options) === options);
  while (alike.length > 0) results.push(check(alike.splice(0, CASES_A_RUN), join(root, String(results.length))));
}
process.chdir(tmpdir());
rmSync(root, { recursive: true });

const alarms = results.flatMap((result) => result.alarms);
const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
for (const { id, code, reason, excerpt } of alarms) console.log(`${id}: ${code}: ${reason}\n${excerpt}`);
console.log(
  `${alarms.length} alarms in ${cases.length} templates that render; ${total('typed')} of ${total('reads')} reads typed`,
);
console.log(`Problems that are also reported without types: ${total('untyped')}`);
process.exitCode = alarms.length === 0 && total('typed') > 0 ? 0 : 1;

// Whole processes, from start to exit. The contenders alternate.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createTempDirectory } from './support/folder.mjs';
import { computeMedians, ratio, report } from './support/measure.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
const entry = new URL('../dist/index.js', import.meta.url);
const cheetahCommand = fileURLToPath(new URL('../dist/cli/cheetah.js', import.meta.url));
const createProgram = (source, options) =>
  `import { compile } from '${entry}';\nconsole.log(compile('${source}', ${JSON.stringify(options)}).render({ name: 'Ida' }));`;

const cwd = createTempDirectory({
  'bare.mjs': "console.log('Hello, Ida');",
  'albatross.mjs': createProgram('Hello, <al-value expr="name">', {}),
  'cheetah.mjs': createProgram('Hello, $name', { syntax: 'cheetah', escape: 'context' }),
  'hello.tmpl': "#for $name in ['ida']\nHello, $name.capitalize()\n#end for\n",
});

// The environment is otherwise empty, since a variable such as NODE_EXTRA_CA_CERTS slows bare Node and flatters the ratio.
function measureMilliseconds({ command: [program, ...args], env = {} }) {
  const start = performance.now();
  assert.equal(execFileSync(program, args, { cwd, env, encoding: 'utf8' }), 'Hello, Ida\n');
  return performance.now() - start;
}

/** The first of `programs` is the baseline. */
function compare(title, programs) {
  const entries = Object.entries(programs);
  const runRound = () => Object.fromEntries(entries.map(([name, program]) => [name, measureMilliseconds(program)]));
  const times = Object.entries(computeMedians(Array.from({ length: ROUNDS }, runRound)));
  const [baselineName, baselineTime] = times[0];
  const rows = times.map(([name, time]) => [name, time.toFixed(1), ratio(time / baselineTime)]);
  report(title, ['Program', 'Milliseconds', `x ${baselineName}`], rows);
}

export function run() {
  const inNode = (...args) => ({ command: [process.execPath, ...args] });
  const env = { NODE_COMPILE_CACHE: createTempDirectory({}) };
  compare('Start-up: import and render once', {
    'bare Node': inNode('bare.mjs'),
    Albatross: inNode('albatross.mjs'),
    Cheetah: inNode('cheetah.mjs'),
    'Albatross, with NODE_COMPILE_CACHE': { ...inNode('albatross.mjs'), env },
    'Cheetah, with NODE_COMPILE_CACHE': { ...inNode('cheetah.mjs'), env },
  });
  const fillArguments = ['fill', '-p', 'hello.tmpl'];
  compare('cheetah fill on a small file', {
    "Python's Cheetah": { command: ['/usr/bin/cheetah3', ...fillArguments] },
    Ours: inNode(cheetahCommand, ...fillArguments),
  });
}

// Runs every benchmark, or those named: npm run bench -- render http
import { cpus } from 'node:os';
import { callInSubprocess } from './support/apart.mjs';

const SUITES = [
  'render',
  'real-cheetah',
  'compile',
  'start-up',
  'http',
  'office',
  'live',
  'forms',
  'lists',
  'admin',
  'check',
  'memory',
  'scaling',
  'interfaces',
  'tables',
];
const named = process.argv.slice(2);
const unknown = named.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`there is no benchmark "${unknown}"; choose from ${SUITES.join(', ')}`);

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const suite of named.length > 0 ? named : SUITES) {
  const start = performance.now();
  try {
    callInSubprocess(new URL(`${suite}.mjs`, import.meta.url), 'run', [], {
      cwd: new URL('.', import.meta.url),
      stdio: 'inherit',
    });
  } catch {
    // The suite has printed its error, and the others can still run.
    console.error(`\nThe benchmark "${suite}" failed.`);
    process.exitCode = 1;
  }
  console.log(`\n${suite}: ${Math.round((performance.now() - start) / 1000)} s`);
}

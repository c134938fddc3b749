import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
// Not under test/, where the packages' own tests would be taken for ours.
const folder = join(here, '../../node_modules/.cache/hosts');
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
const INSTALL_MS = 600_000;

/** Test files run side by side, and only one of them may install. */
async function alone(work) {
  const lock = join(folder, '.installing');
  for (;;) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
      if (Date.now() - modified(lock) > INSTALL_MS) rmdirSync(lock);
      await sleep(200);
    }
  }
  try {
    work();
  } finally {
    rmdirSync(lock);
  }
}

mkdirSync(folder, { recursive: true });
await alone(() => {
  const [wanted, done] = [readFileSync(join(here, 'package-lock.json'), 'utf8'), join(folder, 'node_modules/.done')];
  if (existsSync(done) && readFileSync(done, 'utf8') === wanted) return;
  for (const file of ['.npmrc', 'package.json', 'package-lock.json']) cpSync(join(here, file), join(folder, file));
  // The packages of the runtimes put their programs in place with install scripts.
  execSync('npm ci --ignore-scripts=false', { cwd: folder, stdio: 'pipe', timeout: INSTALL_MS });
  writeFileSync(done, wanted);
});

/** The path of something in one of the packages that package.json here lists. */
export const hostPath = (path) => join(folder, 'node_modules', path);
export const requireHost = createRequire(join(folder, 'package.json'));

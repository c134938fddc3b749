import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { AlbatrossError } from '../../errors/classes.js';
import { dependencyOnThisPackage, packageRoot } from '../new/dependency.js';

function manifestFor(folder: string): object {
  const own = JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8'));
  const versions: Record<string, string> = { ...own.dependencies, ...own.devDependencies };
  return {
    name:
      basename(resolve(folder))
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'app',
    private: true,
    type: 'module',
    engines: own.engines,
    scripts: {
      dev: 'albatross dev',
      start: 'albatross serve',
      test: 'node --test',
      check: 'tsc && albatross check templates --project tsconfig.json',
    },
    dependencies: { 'albatross-ts': dependencyOnThisPackage(), zod: versions.zod },
    devDependencies: Object.fromEntries(['@types/node', 'typescript'].map((name) => [name, versions[name]])),
  };
}

const quoted = (path: string): string => (/^[\w./][\w./-]*$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

function create(folder: string, { install }: { install: boolean }): void {
  if (existsSync(folder) && readdirSync(folder).some((name) => name !== '.git')) {
    throw new AlbatrossError('bad-argument', `${folder} is not empty; choose a new or empty folder`);
  }
  cpSync(join(packageRoot(), 'starter'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifestFor(folder), null, 2)}\n`);
  writeFileSync(join(folder, '.gitignore'), 'node_modules\n.env\n/data\n');
  writeFileSync(join(folder, '.env'), `SECRET=${randomBytes(32).toString('hex')}\nDATABASE_URL=data/app.sqlite\n`, {
    mode: 0o600,
  });
  const isInstalled =
    install && spawnSync('npm install --include=dev', { cwd: folder, shell: true, stdio: 'inherit' }).status === 0;
  const steps = [
    `cd ${quoted(folder)}`,
    ...(isInstalled ? [] : ['npm install']),
    'npx albatross users create you@example.com',
    'npm run dev',
  ];
  process.stdout.write(
    `\nMade an application in ${folder}. To run it:\n\n${steps.map((step) => `  ${step}\n`).join('')}`,
  );
  if (install && !isInstalled)
    throw new AlbatrossError('missing-dependency', 'npm install failed; the files are in place, so run it again');
}

export const command: Command = new Command('new')
  .description('Make a small application with sign-in, the theme and a SQLite database.')
  .argument('<folder>', 'a new or empty folder')
  .option('--no-install', 'do not run npm install')
  .addHelpText(
    'after',
    `
Example:
  albatross new desk && cd desk && npx albatross users create you@example.com && npm run dev`,
  )
  .action(create);

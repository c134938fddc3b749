import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AlbatrossError, messageOf } from '../../errors/classes.js';
import type { Compiler, TypeScript } from './program.js';

const ADVICE = 'run "npm install --save-dev typescript@latest"';

/** The tsconfig that `--project` means, which may be given by its folder. */
export function configAt(path: string): string {
  const config = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, 'tsconfig.json') : path;
  if (statSync(config, { throwIfNoEntry: false })?.isFile()) return resolve(config);
  throw new AlbatrossError('bad-project', `${config}: there is no such file`);
}

/** The project's own TypeScript comes first. A strict package manager shows a peer only to this package. */
function requireNear(config: string): NodeJS.Require {
  for (const from of [config, import.meta.url]) {
    const require = createRequire(from);
    try {
      require.resolve('typescript/package.json');
      return require;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new AlbatrossError('missing-dependency', `checking types needs TypeScript, which is not installed; ${ADVICE}`);
}

export async function openCompiler(config: string): Promise<Compiler> {
  const require = requireNear(config);
  const { version } = require('typescript/package.json') as { version: string };
  const [major = 0, minor = 0] = version.split('.').map(Number);
  // The API that the checker uses requires 7.1.
  if (major < 7 || (major === 7 && minor < 1)) {
    const reason = `checking types needs TypeScript 7.1 or later, and this project has ${version}`;
    throw new AlbatrossError('missing-dependency', `${reason}; ${ADVICE}`);
  }
  try {
    const urls = ['typescript/sync', 'typescript/ast'].map((name) => pathToFileURL(require.resolve(name)).href);
    const [sync, { SyntaxKind }] = await Promise.all(urls.map((url) => import(url)));
    const typescript: TypeScript = { ...sync, SyntaxKind };
    return { typescript, api: new typescript.API({ cwd: dirname(config) }), version };
  } catch (cause) {
    const reason = `TypeScript ${version} could not be started: ${messageOf(cause)}`;
    throw new AlbatrossError('missing-dependency', reason, { cause });
  }
}

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ServeOptions } from '../../adapters/node/serve.js';
import { AlbatrossError } from '../../errors/classes.js';
import type { Servable } from '../../http/servable.js';
import { importModule } from '../../loading/modules/import-module.js';
import { portFrom, type ServerFlags } from './flags.js';

const USUAL_MODULES = ['app.ts', 'src/app.ts', 'app.js', 'src/app.js', 'app.mjs'];

export function findAppModule(given: string | undefined): string {
  const found = (given === undefined ? USUAL_MODULES : [given]).find((file) => existsSync(file));
  if (found !== undefined) return found;
  const reason =
    given === undefined
      ? `there is no ${USUAL_MODULES.join(', ')} here; name the application's module`
      : `${given} does not exist`;
  throw new AlbatrossError('bad-argument', reason);
}

/** Imports an application with the options to serve it by: the flags, then its module's `serveOptions`. */
export async function loadApp(file: string, flags: ServerFlags): Promise<{ app: Servable; options: ServeOptions }> {
  const { default: exported, serveOptions } = await importModule(resolve(file));
  const app = (typeof exported === 'function' ? await exported() : exported) as Partial<Servable> | undefined;
  if (typeof app?.run !== 'function') {
    throw new AlbatrossError(
      'bad-argument',
      `the default export of ${file} must be an application, or a function that makes one`,
    );
  }
  const own = (serveOptions ?? {}) as ServeOptions;
  const options = {
    ...own,
    port: portFrom(flags) ?? own.port,
    host: flags.host ?? own.host,
    static: flags.static ?? own.static ?? (existsSync('public') ? 'public' : undefined),
  };
  return { app: app as Servable, options };
}

/** An application that has half started may hold the process open, so it is ended once the error has been printed. */
export function endAfterReporting(error: unknown): never {
  setImmediate(() => process.exit());
  throw error;
}

import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { explainImportError } from './import-errors.js';
import { getLastResolvedUrl, registerTypeScriptHooks } from './typescript-hooks.js';

type Exports = Record<string, unknown>;

/** Imports a JavaScript or TypeScript file. With a `version` not seen before, it is read and run again. */
export async function importModule(file: string, version?: number): Promise<Exports> {
  registerTypeScriptHooks();
  const url = pathToFileURL(file);
  if (version !== undefined) {
    url.search = `version=${version}`;
    delete createRequire(url).cache[file];
  }
  const loaded: Exports = await import(url.href).catch((error) => {
    throw explainImportError(error, getLastResolvedUrl());
  });
  // The exports of a module that `tsc` compiled to CommonJS arrive wrapped in a default.
  const wrapped = loaded.default as Exports | undefined;
  return wrapped?.__esModule ? { ...wrapped } : loaded;
}

// Node strips types by itself. These hooks add what `tsc` projects expect of it: their import specifiers, and ES module
// syntax in a CommonJS package.
import { readFileSync } from 'node:fs';
import nodeModule, { type ResolveFnOutput, type ResolveHookSync } from 'node:module';

const TYPESCRIPT_FILE = /^file:[^?#]*\.[cm]?ts(?:$|[?#])/;
const RELATIVE_SPECIFIER = /^\.\.?(?:\/|$)/;
const JAVASCRIPT_EXTENSION = /\.([cm]?)js$/;
const NOT_FOUND_CODES = new Set(['ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT', 'MODULE_NOT_FOUND']);
/** An `import` or `export` statement that remains when types are stripped. */
const MODULE_SYNTAX = /^\s*(?:export\b(?!\s+(?:type|interface)\b)|import\b\s*(?:['"{*]|[\w$]+\s*(?:,|from\b)))/m;

let isRegistered = false;
let lastResolvedUrl: string | undefined;

/** Returns the specifiers that `tsc` would try for a relative `specifier` that names no file. */
function getAlternatives(specifier: string, parentUrl = ''): string[] {
  if (!RELATIVE_SPECIFIER.test(specifier)) return [];
  if (JAVASCRIPT_EXTENSION.test(specifier)) return [specifier.replace(JAVASCRIPT_EXTENSION, '.$1ts')];
  if (!TYPESCRIPT_FILE.test(parentUrl)) return [];
  return ['.ts', '.js', '/index.ts', '/index.js'].map((suffix) => specifier.replace(/\/$/, '') + suffix);
}

const resolveSpecifier: ResolveHookSync = (specifier, context, nextResolve) => {
  let firstError: unknown;
  for (const candidate of [specifier, ...getAlternatives(specifier, context.parentURL)]) {
    try {
      return nextResolve(candidate, context);
    } catch (error) {
      if (!NOT_FOUND_CODES.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
      firstError ??= error;
    }
  }
  throw firstError;
};

const needsModuleFormat = ({ url, format }: ResolveFnOutput): boolean =>
  format !== 'module-typescript' && TYPESCRIPT_FILE.test(url) && MODULE_SYNTAX.test(readFileSync(new URL(url), 'utf8'));

/** Registers the hooks for the whole process, so that a page and the main program share the modules that both import. */
export function registerTypeScriptHooks(): void {
  if (isRegistered) return;
  isRegistered = true;
  nodeModule.registerHooks({
    resolve(specifier, context, nextResolve) {
      const resolved = resolveSpecifier(specifier, context, nextResolve);
      lastResolvedUrl = resolved.url;
      return needsModuleFormat(resolved) ? { ...resolved, format: 'module-typescript' } : resolved;
    },
  });
}

/** Node parses a module straight after resolving it, so after a parse error this is the module that has it. */
export const getLastResolvedUrl = (): string | undefined => lastResolvedUrl;

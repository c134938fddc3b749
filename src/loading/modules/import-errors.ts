// Turns Node's errors for a module that cannot be loaded into ones that name the file, the line and the fix.
import { fileURLToPath } from 'node:url';
import { ApplicationError } from '../../errors/classes.js';

/** The lines that Node prints above a syntax error: `FILE:LINE`, then an excerpt with a marker. */
const SOURCE_CONTEXT = /^(?<file>.+):(?<line>\d+)\n(?<excerpt>[\s\S]*?)\n+SyntaxError\b/;

/** Each pattern is matched against the error's message followed by its excerpt. */
const FIXES: readonly (readonly [RegExp, string])[] = [
  [/^TypeScript enum/, 'Replace the enum with an object declared "as const", or with a union of literal types'],
  [/^TypeScript parameter property/, 'Declare the field in the class, and assign it in the constructor'],
  [/^TypeScript namespace|^`module` keyword/, 'Export the members of the namespace from a module instead'],
  [/^TypeScript import equals/, 'Use "import … from" instead'],
  [/^TypeScript export assignment/, 'Use "export default" instead'],
  [/^The angle-bracket syntax/, 'Write the type assertion as "value as Type"'],
  [/^Invalid or unexpected token\n.*@\w/, 'Node does not run decorators: call the decorator as a function instead'],
  [/does not provide an export named/, 'If that is a type, use "import type" or "export type" for it'],
];

/** Parses the module at `url` in a child process, since V8's position in an ES module is only printed, never exposed. */
function printSyntaxError(url: string): string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const script = `const source = require('node:fs').readFileSync(new URL(process.argv[1]), 'utf8');
    const code = require('node:module').stripTypeScriptTypes(source);
    new (require('node:vm').SourceTextModule)(code, { identifier: process.argv[1] });`;
  const flags = ['--no-warnings', '--experimental-vm-modules', '--input-type=commonjs'];
  return spawnSync(process.execPath, [...flags, '--eval', script, url], { encoding: 'utf8' }).stderr ?? '';
}

/** Returns `error` with its position and fix if it is a syntax error in a module, else unchanged. */
export function explainImportError(error: unknown, lastResolvedUrl: string | undefined): unknown {
  if (!(error instanceof SyntaxError)) return error;
  const stack = error.stack ?? '';
  const needsPosition = stack.includes('at compileSourceTextModule') && lastResolvedUrl?.startsWith('file:');
  const context = SOURCE_CONTEXT.exec(needsPosition ? printSyntaxError(lastResolvedUrl as string) : stack)?.groups;
  if (!context) return error;
  const { file = '', line, excerpt } = context;
  const path = file.startsWith('file:') ? fileURLToPath(file) : file;
  const fix = FIXES.find(([pattern]) => pattern.test(`${error.message}\n${excerpt}`))?.[1];
  const message = [`${path}:${line}: ${error.message}`, excerpt, ...(fix ? [`${fix}.`] : [])].join('\n');
  return new ApplicationError('syntax', message, { cause: error });
}

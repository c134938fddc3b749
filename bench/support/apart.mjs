import { execFileSync } from 'node:child_process';

/** Calls a module's export in a process of its own, with a fresh heap and no type feedback. Gives what it printed. */
export function callInSubprocess(module, name, args = [], options = {}) {
  const program = `await (await import(${JSON.stringify(module)})).${name}(...${JSON.stringify(args)});`;
  return execFileSync(process.execPath, ['--input-type=module', '--eval', program], { encoding: 'utf8', ...options });
}

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findProgram } from '../support/programs.js';

export const python = findProgram(existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3', 'python3');

/** Runs `script`, which reads `given` and leaves its answer in `result`. */
export function queryPython(script, given = null) {
  const program = `import calendar, datetime, hashlib, json, sys
given = json.load(sys.stdin)
${script}
json.dump(result, sys.stdout, default=str)`;
  const options = { input: JSON.stringify(given), encoding: 'utf8', maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(python, ['-c', program], options));
}

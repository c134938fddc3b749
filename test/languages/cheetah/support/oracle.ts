import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { AlbatrossError } from 'albatross-ts';
import { Template } from 'albatross-ts/cheetah';
import { findProgram, missing } from '../../../support/programs.js';

const python = findProgram('/usr/bin/python3', 'python3');

export const hasCheetah =
  python !== undefined &&
  (spawnSync(python, ['-c', 'import Cheetah']).status === 0 || missing('Cheetah', 'python3-cheetah'));

/** For each case `{ text }`, or `{ refused }` when it does not compile, or `{ raised }` when filling fails. */
export function theirOutcomes(cases) {
  const script = fileURLToPath(new URL('oracle.py', import.meta.url));
  const options = { input: JSON.stringify(cases), encoding: 'utf8', maxBuffer: 2 ** 30 };
  const { status, stdout, stderr } = spawnSync(python, [script], options);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export function ourOutcome({ source, settings, data: given = {}, refills = [] }, path, exact = false) {
  const data = structuredClone(given);
  let template = null;
  try {
    template = new Template(source, { searchList: [data], compilerSettings: settings, path, exact });
    const texts = [String(template)];
    for (const change of refills) {
      Object.assign(data, change.data);
      if ('refresh' in change) template.refreshCache(change.refresh);
      texts.push(String(template));
    }
    return { text: texts.join('\f') };
  } catch (error) {
    if (!(error instanceof AlbatrossError)) throw new Error(`crashed on ${JSON.stringify(source)}`, { cause: error });
    return template ? { raised: error.cause?.name, reason: error.reason } : { refused: error.reason };
  }
}

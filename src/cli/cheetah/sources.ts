import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseConfig } from '../../languages/cheetah/runtime/settings.js';
import type { TemplateOptions } from '../../languages/cheetah/template.js';
import type { EscapeMode } from '../../render/unit.js';
import { type FileFlags, type Job, STANDARD_INPUT } from './jobs.js';

export interface TemplateFlags extends FileFlags {
  readonly path?: string[];
  readonly setting?: string[];
  readonly escape?: EscapeMode;
  readonly exact?: boolean;
  readonly encoding?: string;
}

export type JobOptions = TemplateOptions & {
  readonly source: Buffer;
  readonly filename: string;
  readonly path: string[];
};

/** Cheetah looks for includes in the working folder, so that comes before the template's own. */
export function optionsFor({ source }: Job, flags: TemplateFlags): JobOptions {
  const isInput = source === STANDARD_INPUT;
  return {
    source: readFileSync(isInput ? 0 : source),
    filename: isInput ? '<standard input>' : source,
    path: [...new Set([...(flags.path ?? []), '.', dirname(source), flags.idir ?? '.'])],
    compilerSettings: parseConfig((flags.setting ?? []).join('\n')),
    escape: flags.escape,
    exact: flags.exact,
    encoding: flags.encoding,
    system: true,
  };
}

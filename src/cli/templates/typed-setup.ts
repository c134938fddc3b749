import { readFileSync } from 'node:fs';
import type { CodeProject } from '../../check/code-project.js';
import { withProgramOptions } from '../../check/program-options.js';
import type { Project } from '../../check/project.js';
import type { TemplateOptions } from '../../template/options.js';
import { BUILT_IN_TAGS } from './built-in-tags.js';
import { projectFor, type TemplateFlags } from './setup.js';

/** Templates that are read with the options and custom tags of the program that runs them. */
export function typedProjectFor(
  code: CodeProject,
  options: TemplateOptions & { path: string[] },
  flags: TemplateFlags,
  files: readonly string[],
): Project {
  const isClosed = (tag: string): boolean =>
    files.some((file) => new RegExp(`</${tag}\\b`, 'i').test(readFileSync(file, 'latin1').replaceAll('\0', '')));
  // The program may name a built-in tag, whose class must then override the stand-in.
  const tags = [...BUILT_IN_TAGS, ...(options.tags ?? [])];
  const project = projectFor(withProgramOptions({ ...options, tags }, code.application, isClosed), flags);
  for (const { name } of BUILT_IN_TAGS) project.builtInTags.add(name);
  return project;
}

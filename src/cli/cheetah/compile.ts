import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { placesUsedBy } from '../../compiler/generate-module.js';
import { Source } from '../../errors/source.js';
import { cheetahLanguage, parseTemplate } from '../../languages/cheetah/language.js';
import { classNameFor, type ModulePlan, moduleCodeOf, outlineOf } from '../../languages/cheetah/module-code.js';
import type { ParsedTemplate } from '../../languages/cheetah/syntax/parse.js';
import { UnitLoader } from '../../loading/unit-loader.js';
import { givesWayToTemplate, STANDARD_NAMES } from '../../python/modules/standard.js';
import type { Place } from '../../render/mode.js';
import { writeAtomically } from '../write-atomically.js';
import { attempt, deliver, type Job, jobsFor } from './jobs.js';
import { type JobOptions, optionsFor, type TemplateFlags } from './sources.js';

interface Parsed {
  readonly job: Job;
  readonly options: JobOptions;
  readonly loader: UnitLoader;
  readonly template: ParsedTemplate;
}

/** The extensions of a module that a template imports, in order of precedence. */
const MODULE_EXTENSIONS = ['.js', '.mjs', '.ts', '.mts'];

/** The relative URL by which the module `from` reaches `to`. */
function urlFrom(from: string, to: string): string {
  const url = relative(dirname(from), to).split(sep).map(encodeURIComponent).join('/');
  return url === '..' || url.startsWith('../') ? url : `./${url}`;
}

function parse(job: Job, flags: TemplateFlags): Parsed {
  const options = optionsFor(job, flags);
  const { source, filename } = options;
  const loader = new UnitLoader(options);
  const template = parseTemplate(new Source(filename, loader.decode(source, filename, cheetahLanguage)), loader);
  return { job, options, loader, template };
}

/** A template that is compiled in the same run is imported. Any other is read when the module runs. */
function dependenciesOf(
  { job, options, loader, template }: Parsed,
  jobs: readonly Job[],
): Pick<ModulePlan, 'imports' | 'loadsTemplates'> {
  const { imported, parent } = outlineOf(template.tree);
  const imports = new Map<string, string>();
  let loadsTemplates = false;
  for (const name of imported) {
    const path = name.replaceAll('.', '/');
    const file = loader.files.find(`${path}.tmpl`);
    if (name !== parent && STANDARD_NAMES.includes(name) && !(file && givesWayToTemplate(name))) continue;
    const sibling = file && jobs.find(({ source, isPiped }) => !isPiped && resolve(source) === file.path);
    if (sibling && sibling !== job) imports.set(name, urlFrom(job.target, sibling.target));
    else if (file) loadsTemplates = true;
    else {
      const module = [dirname(job.target), ...options.path]
        .flatMap((directory) => MODULE_EXTENSIONS.map((extension) => join(directory, path + extension)))
        .find((candidate) => existsSync(candidate));
      if (module) imports.set(name, urlFrom(job.target, module));
    }
  }
  return { imports, loadsTemplates };
}

function write(parsed: Parsed, jobs: readonly Job[], places: Set<Place>, flags: TemplateFlags): void {
  const { job, options, template } = parsed;
  const { target } = job;
  const { code, sourceMap, declarations } = moduleCodeOf(template, {
    ...dependenciesOf(parsed, jobs),
    className: classNameFor(target),
    escape: flags.escape ?? 'none',
    python2: false,
    exact: flags.exact,
    folders: options.path.map((folder) => urlFrom(target, folder).replace(/\/?$/, '/')),
    compilerSettings: options.compilerSettings,
    places,
    mappedSource: urlFrom(target, job.source),
  });
  const link = job.isPiped ? '' : `//# sourceMappingURL=${encodeURIComponent(basename(target))}.map\n`;
  deliver(job, code + link, 'Compiling', flags);
  if (job.isPiped) return;
  const ending = extname(target);
  writeAtomically(`${target}.map`, sourceMap, { flush: false });
  writeAtomically(
    `${target.slice(0, target.length - ending.length)}.d.${ending === '.mjs' ? 'mts' : 'ts'}`,
    declarations,
    { flush: false },
  );
}

export async function compile(names: string[], flags: TemplateFlags): Promise<void> {
  const jobs = jobsFor(names, flags);
  const all: Parsed[] = [];
  for (const job of jobs) await attempt(() => all.push(parse(job, flags)));
  // A parent may call a method of its child from any place in the HTML.
  const options = { escape: flags.escape ?? 'none', python2: false, exact: flags.exact } as const;
  const places = await attempt(() => placesUsedBy(all.map(({ template }) => ({ tree: template.tree, options }))));
  for (const parsed of all) await attempt(() => places && write(parsed, jobs, places, flags));
}

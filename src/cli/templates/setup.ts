// What the commands that read templates share: their flags, and how those become options.

import { readdirSync, statSync } from 'node:fs';
import { extname, join, relative, resolve, sep } from 'node:path';
import { type Command, Option } from 'commander';
import { ADMIN_TEMPLATES } from '../../admin/templates.js';
import { AUTH_TEMPLATES } from '../../auth/templates.js';
import { Project } from '../../check/project.js';
import { AlbatrossError } from '../../errors/classes.js';
import { importModule } from '../../loading/modules/import-module.js';
import type { EscapeMode } from '../../render/unit.js';
import { LANGUAGE_NAMES, languageNamed, languageOfFile, TEMPLATE_EXTENSIONS } from '../../template/languages.js';
import type { SyntaxName, TemplateOptions } from '../../template/options.js';
import { LINKER } from '../../template/private-keys.js';
import { Resources } from '../../template/resources.js';
import { onDemand } from '../../text/on-demand.js';
import { THEME_TEMPLATES } from '../../theme/templates.js';
import { repeatable } from '../flag-values.js';

const loadBuiltInTags = onDemand<typeof import('./built-in-tags.js')>(() => require('./built-in-tags.js'));

export interface TemplateFlags {
  readonly syntax?: SyntaxName;
  readonly path?: string[];
  readonly escape?: EscapeMode;
  readonly python2?: boolean;
  readonly exact?: boolean;
  readonly encoding?: string;
  readonly config?: string;
}

/** For the commands that read whole folders. */
export const extOption = (): Option =>
  new Option(
    '--ext <ending>',
    `a further ending, besides ${[...TEMPLATE_EXTENSIONS].join(' ')}; may be repeated`,
  ).argParser(repeatable);

export function withTemplateFlags(command: Command, defaultEscape: string): Command {
  const syntax = new Option(
    '--syntax <name>',
    'the language (default: by the ending: .tmpl is cheetah, .psp, .yaptu, else albatross)',
  );
  return command
    .addOption(syntax.choices(LANGUAGE_NAMES))
    .option('--path <folder>', 'a root for includes and parents; may be repeated', repeatable)
    .addOption(
      new Option('--escape <mode>', `how values are escaped (default: ${defaultEscape})`).choices([
        'context',
        'html',
        'none',
      ]),
    )
    .option('--python2', "Python 2's expressions, for old Albatross templates")
    .option('--exact', 'only what Python and Cheetah have: no JavaScript members or camelCase names')
    .option('--encoding <name>', 'the encoding of the templates, such as windows-1252 (default: UTF-8)')
    .option('--config <module>', 'a module whose default export holds further template options, such as tags');
}

async function configured(file: string | undefined): Promise<TemplateOptions> {
  if (file === undefined) return {};
  statSync(file);
  const options = (await importModule(resolve(file))).default;
  if (typeof options === 'object' && options !== null) return options;
  throw new AlbatrossError('bad-argument', `${file} must have a default export that holds template options`);
}

/** Flags come before the configuration module. `roots` serve when neither names a path. */
export async function optionsFrom(
  flags: TemplateFlags,
  roots: string[],
): Promise<TemplateOptions & { path: string[] }> {
  const options = await configured(flags.config);
  return {
    system: true,
    ...options,
    path: [flags.path ?? options.path ?? roots].flat(),
    escape: flags.escape ?? options.escape,
    python2: flags.python2 ?? options.python2,
    exact: flags.exact ?? options.exact,
    encoding: flags.encoding ?? options.encoding,
    loadDefaultTags: () => loadBuiltInTags().BUILT_IN_TAGS,
  };
}

export function projectFor(options: TemplateOptions, { syntax }: TemplateFlags): Project {
  const resources = new Resources(options);
  resources.addDefaultTemplates({ ...THEME_TEMPLATES, ...AUTH_TEMPLATES, ...ADMIN_TEMPLATES });
  const { loader } = resources[LINKER];
  return new Project(loader, (name) => (syntax ? languageNamed(syntax) : languageOfFile(name)));
}

/** A template's name: its path from the root, with forward slashes. */
export const nameUnder = (root: string, file: string): string => relative(root, file).split(sep).join('/');

/** The files under a folder that have a template's ending, or one of `endings`. Hidden folders and packages are passed over. */
export function templatesUnder(folder: string, endings: readonly string[] = []): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return templatesUnder(path, endings);
    return TEMPLATE_EXTENSIONS.has(extname(path).toLowerCase()) ||
      endings.some((ending) => path.toLowerCase().endsWith(ending.toLowerCase()))
      ? [path]
      : [];
  });
}

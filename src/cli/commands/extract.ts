import { readFileSync, statSync } from 'node:fs';
import { dirname, normalize, resolve, sep } from 'node:path';
import { Command } from 'commander';
import { AlbatrossError } from '../../errors/classes.js';
import { Source } from '../../errors/source.js';
import { decodeText } from '../../text/decode.js';
import { extractFromCode } from '../extract/from-code.js';
import { extractFromTemplate } from '../extract/from-templates.js';
import { Messages } from '../extract/messages.js';
import { describe, problemsFrom } from '../templates/problems.js';
import {
  extOption,
  optionsFrom,
  projectFor,
  type TemplateFlags,
  templatesUnder,
  withTemplateFlags,
} from '../templates/setup.js';
import { writeAtomically } from '../write-atomically.js';

interface Flags extends TemplateFlags {
  readonly ext?: string[];
  readonly output?: string;
}

const CODE_ENDINGS = ['.ts', '.mts', '.cts', '.tsx', '.js', '.mjs', '.cjs', '.jsx'];

const isFolder = (path: string): boolean => statSync(path).isDirectory();

async function extract(paths: string[], flags: Flags): Promise<void> {
  const endings = [...CODE_ENDINGS, ...(flags.ext ?? [])];
  const files = new Set(paths.flatMap((path) => (isFolder(path) ? templatesUnder(path, endings) : normalize(path))));
  if (files.size === 0) {
    throw new AlbatrossError(
      'template-not-found',
      `there are no templates and no code in ${paths.join(', ')}; see --ext`,
    );
  }
  const roots = paths.map((path) => (isFolder(path) ? path : dirname(path)));
  const project = projectFor({ ...(await optionsFrom(flags, roots)), path: roots }, flags);
  const messages = new Messages();
  const problems = [...files].flatMap((file) => {
    const name = file.replaceAll(sep, '/');
    if (
      CODE_ENDINGS.some((ending) => file.toLowerCase().endsWith(ending)) &&
      !flags.ext?.some((ending) => file.endsWith(ending))
    ) {
      const source = new Source(name, decodeText(readFileSync(file), { filename: name }));
      return problemsFrom(extractFromCode(source, messages), name);
    }
    const tree = project.file(resolve(file))?.tree;
    if (tree) extractFromTemplate({ ...tree, source: new Source(name, tree.source.text) }, messages);
    // A tag of the program's own is no obstacle: what it holds has been parsed.
    const faults = project.faults.get(resolve(file))?.filter(({ code }) => !tree || code !== 'unknown-tag');
    return problemsFrom(faults ?? [], name);
  });
  process.stderr.write([...messages.warnings.map((line) => `${line}\n`), ...problems.map(describe)].join(''));
  if (problems.length > 0) {
    // Merging a list that lacks a file's messages would mark their translations as obsolete.
    throw new AlbatrossError('syntax', 'nothing was written, because some files cannot be parsed');
  }
  if (flags.output === undefined) process.stdout.write(messages.toPot());
  else writeAtomically(flags.output, messages.toPot());
}

export const command: Command = withTemplateFlags(new Command('extract'), 'context for Albatross, else none')
  .description('Collect the messages of templates and code in a gettext .pot file.')
  .argument('<paths...>', 'templates and TypeScript or JavaScript files, or folders of them')
  .addOption(extOption())
  .option('-o, --output <file>', 'write to this file, which a failure leaves as it was')
  .addHelpText(
    'after',
    `
Examples:
  albatross extract templates src -o locale/messages.pot
  msginit -i locale/messages.pot -o locale/de.po -l de
  msgmerge --update locale/de.po locale/messages.pot`,
  )
  .action(extract);

import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import type { Tools } from '../../editor/template-set.js';
import {
  extOption,
  nameUnder,
  optionsFrom,
  projectFor,
  type TemplateFlags,
  templatesUnder,
  withTemplateFlags,
} from '../templates/setup.js';
import { typedProjectFor } from '../templates/typed-setup.js';

interface Flags extends TemplateFlags {
  readonly project?: string;
  readonly ext?: string[];
}

async function lsp(flags: Flags): Promise<void> {
  // Standard output carries the protocol, and a configuration module may print.
  console.log = console.info = console.error;
  const options = await optionsFrom(flags, []);
  const tools: Tools = {
    list: (root) => templatesUnder(root, flags.ext),
    nameUnder,
    projectFor: (path, files, code) =>
      code ? typedProjectFor(code, { ...options, path }, flags, files) : projectFor({ ...options, path }, flags),
  };
  const roots = options.path.length > 0 ? options.path.map((root) => resolve(root)) : undefined;
  const { serveEditor } = await import('../../editor/server.js');
  serveEditor(tools, { project: flags.project && resolve(flags.project), roots });
}

export const command: Command = withTemplateFlags(new Command('lsp'), 'context for Albatross, else none')
  .description('Run the language server for an editor.')
  .option('--stdio', 'talk over standard input and output, which is the only way')
  .option('--project <tsconfig>', 'the types to check against (default: the nearest tsconfig.json above each template)')
  .addOption(extOption())
  .addOption(new Option('--clientProcessId <id>').hideHelp())
  .addHelpText(
    'after',
    `
An editor starts this command; docs/editors.md has the set-up.

Example:
  albatross lsp --stdio`,
  )
  .action(lsp);

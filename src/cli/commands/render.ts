import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command } from 'commander';
import { searchListFrom } from '../../languages/cheetah/runtime/program.js';
import { compile } from '../../template/compile.js';
import { languageOfFile } from '../../template/languages.js';
import { encodeOutput } from '../../text/encode.js';
import { type EncodingFlags, withEncodingFlags } from '../encodings.js';
import { repeatable } from '../flag-values.js';
import { optionsFrom, type TemplateFlags, withTemplateFlags } from '../templates/setup.js';
import { writeAtomically } from '../write-atomically.js';

interface Flags extends TemplateFlags, EncodingFlags {
  readonly data?: string[];
  readonly env?: boolean;
  readonly output?: string;
}

/** Python's reader gives dicts, and outside Cheetah only a plain object answers to `room.name`. */
function withPlainObjects(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withPlainObjects);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries(Array.from(value, ([key, item]) => [key, withPlainObjects(item)]));
}

export const command: Command = withEncodingFlags(
  withTemplateFlags(new Command('render'), 'context for Albatross, else none'),
)
  .description('Render a template and print the result.')
  .argument('<file>', 'the template, or - for standard input')
  .option(
    '-d, --data <file>',
    'a JSON object with the names for the template (- for standard input); may be repeated',
    repeatable,
  )
  .option('--env', 'let the template see environment variables, after the data')
  .option('-o, --output <file>', 'write to this file, which a failure leaves as it was')
  .addHelpText(
    'after',
    `
Examples:
  albatross render page.html --data page.json
  albatross render nginx.conf.tmpl --env -o nginx.conf
  echo 'Hello, $name' | albatross render - --syntax cheetah --data names.json`,
  )
  .action(async (file: string, flags: Flags) => {
    const isPiped = file === '-';
    if (isPiped && flags.data?.includes('-'))
      command.error('error: the template and the data cannot both be standard input');
    const options = await optionsFrom(flags, [isPiped ? '.' : dirname(file)]);
    const syntax = flags.syntax ?? languageOfFile(file).name;
    const [source, filename] = [readFileSync(isPiped ? 0 : file), isPiped ? '<stdin>' : file];
    const template = compile(source, { ...options, syntax, filename });
    const data = searchListFrom({ ...flags, json: flags.data });
    const text = await template.renderAsync(syntax === 'cheetah' ? data : (withPlainObjects(data) as object[]));
    const output = encodeOutput(text, { filename, encoding: flags.outputEncoding });
    if (flags.output === undefined) process.stdout.write(output);
    else writeAtomically(flags.output, output);
  });

import { Command, Option } from 'commander';
import { Table } from '../../tables/index.js';
import { type OpenedInput, openInput, readOpened } from '../../tables/read/index.js';
import { INPUT_FORMATS, QUOTES } from '../../tables/read/options.js';
import { LATEX_PARTS } from '../../tables/write/latex.js';
import { repeatable } from '../flag-values.js';
import { count, definition, delimiter, type Flags, OUTPUT_FORMATS, type OutputFormat } from '../table/flags.js';
import { readInput, STANDARD_INPUT, sourceLabels } from '../table/input.js';
import { checkMemory } from '../table/memory.js';
import { normalizeBytes } from '../table/normalize.js';
import { deliver, formatTable, outputFormat } from '../table/output.js';
import { Progress } from '../table/progress.js';
import { transform } from '../table/steps.js';

const CHANGES = ['source', 'add', 'where', 'sort', 'cumsum', 'columns', 'index', 'thousands', 'thousandsIn'];

/** This and `read` are apart so that first the bytes and then the text can be freed. */
async function open(
  files: readonly string[],
  flags: Flags,
  progress: Progress,
): Promise<{ filename: string; input: OpenedInput }[]> {
  const inputs = await Promise.all(files.map(readInput));
  if (!flags.quiet) progress.start(inputs.reduce((sum, { bytes }) => sum + bytes.length, 0));
  return inputs.map(({ filename, bytes }) => ({ filename, input: openInput(bytes, { ...flags, filename }) }));
}

/** The files as one table, and the flags to write it with. */
async function read(
  files: readonly string[],
  format: OutputFormat,
  given: Flags,
  progress: Progress,
): Promise<[Table, Flags]> {
  const opened = await open(files, given, progress);
  // From Markdown to Markdown, cells stay exactly as they were written.
  const passesThrough = format.endsWith('markdown') && opened.every(({ input }) => input.format === 'markdown');
  const flags = { ...given, raw: given.raw || (passesThrough && !given.literal) };
  const raw = flags.raw && format.endsWith('markdown');
  const tables = opened.map(({ filename, input }) => {
    const onProgress = (rows: number): void => {
      progress.report('reading', rows);
      checkMemory(filename, rows);
    };
    return readOpened(input, { ...flags, filename, raw, onProgress });
  });
  const source = flags.source === undefined ? undefined : { heading: flags.source, labels: sourceLabels(files) };
  const table = tables.length === 1 && !source ? (tables[0] as Table) : Table.stack(tables, { source });
  const odd = tables.findIndex((each) => each.columns.length !== table.columns.length - (source ? 1 : 0));
  if (odd >= 0)
    flags.onNote?.(`${opened[odd]?.filename} lacks columns that other files have; they are blank in its rows`);
  return [table, flags];
}

async function convert(files: readonly string[], given: Flags, progress: Progress): Promise<void> {
  const format = outputFormat(given);
  const [original, flags] = await read(files, format, given, progress);
  progress.report('calculating', original.rows.length);
  const table = await transform(original, flags);
  progress.report('writing', table.rows.length);
  // A pager may take the terminal over as soon as it has something to show.
  await deliver(formatTable(table, format, flags), flags.output, () => progress.end());
}

async function normalize(files: readonly string[], flags: Flags): Promise<void> {
  const inputs = await Promise.all(files.map(readInput));
  // Every file is done before any is written, so a failure changes none of them.
  const results = inputs.map((input) => ({ ...input, result: normalizeBytes(input, flags) }));
  for (const { filename, bytes, result } of results) {
    if (!flags.inPlace) await deliver(result, flags.output);
    else if (!result.equals(bytes)) await deliver(result, filename);
  }
}

function checkUsage(files: readonly string[], { normalize, inPlace, to = 'markdown' }: Flags): void {
  if (inPlace && (!normalize || files.includes(STANDARD_INPUT))) {
    command.error('error: --in-place needs --normalize and the names of files');
  }
  if (normalize && files.length > 1 && !inPlace)
    command.error('error: --normalize takes several files with --in-place');
  if (normalize && !to.endsWith('markdown')) command.error(`error: --normalize writes Markdown, not ${to}`);
}

export const command: Command = new Command('table')
  .description('Turn a spreadsheet, CSV file or web page into a Markdown, LaTeX or HTML table.')
  .argument('[files...]', 'the files to read, which are stacked into one table (default: standard input)')
  .optionsGroup('Reading:')
  .addOption(new Option('--from <format>', 'the input format (default: guessed)').choices(INPUT_FORMATS))
  .option('--select <which>', 'a CSS selector (HTML), a dotted path (JSON) or a number from 1 (HTML, Markdown)')
  .option('--sheet <name>', 'the worksheet, by name or number from 1')
  .option('--header-rows <n>', 'how many rows are headings', count)
  .option('--skip <n>', 'how many rows stand above the header (default: a title is recognised)', count)
  .option('--encoding <name>', 'such as windows-1251 or shift_jis (default: UTF-8)')
  .option(
    '--delimiter <character>',
    "what separates CSV fields; 'tab' for a tab, 'none' for one column (default: detected)",
    delimiter,
  )
  .addOption(
    new Option('--quotes <style>', 'how CSV writes a quote within a field (default: detected)').choices(QUOTES),
  )
  .option('--ragged', 'accept CSV rows that are longer than the header')
  .addOption(new Option('--decimal <mark>', 'the decimal mark, for calculating').choices(['.', ',']))
  .addOption(new Option('--date-order <order>', 'how to sort 01/02/2024').choices(['dmy', 'mdy']))
  .option('--hidden', 'include what a worksheet or a page hides')
  .option('--locale <language>', 'the language to show a workbook in (default: en-US)')
  .option('--max-unpacked <megabytes>', 'the most that a workbook may unpack to (default: 256)', count)
  .option('--source <heading>', "add a first column that names each row's file")
  .optionsGroup('Changing:')
  .option('--where <expression>', 'keep the rows for which a Python expression is true', repeatable)
  .option('--add <name=expression>', 'add a calculated column', definition)
  .option('--sort <name[:desc]>', 'order the rows; further keys break ties', repeatable)
  .option('--cumsum <name=column>', 'add a running total', definition)
  .option('--columns <names>', 'keep these columns, by name or position, separated by commas')
  .option('--index', 'number the rows from 1')
  .option('--thousands', 'write 126999 as 126,999, except in years and codes')
  .option('--thousands-in <names>', 'the same, in just these columns')
  .optionsGroup('Writing:')
  .addOption(new Option('--to <format>', 'the output format (default: by -o, else markdown)').choices(OUTPUT_FORMATS))
  .option('-o, --output <file>', 'write to a file, which is replaced whole or not at all')
  .option('--compact', 'Markdown without padding')
  .addOption(new Option('--literal', 'Markdown with *, _ and the like escaped too').conflicts('raw'))
  .option('--raw', 'take cells to be LaTeX, HTML, Markdown or formulas, and do not escape them')
  .option('--caption <text>', 'the caption, in LaTeX, HTML and MultiMarkdown')
  .option('--label <name>', 'the LaTeX label')
  .addOption(new Option('--part <part>', 'how much LaTeX to write (default: table)').choices(LATEX_PARTS))
  .option('--group <n>', 'space after every n rows in LaTeX; a tbody for every n in HTML', count)
  .option('--fold <n>', 'fold a long list into n groups of columns, in LaTeX', count)
  .option('--bom', 'start CSV with the byte order mark that Excel needs')
  .addOption(new Option('--normalize', 'line up the tables in a Markdown document').conflicts(CHANGES))
  .addOption(new Option('--in-place', 'with --normalize, rewrite the files').conflicts('output'))
  .option('-q, --quiet', 'print no notes about what was guessed, and no progress')
  .addHelpText(
    'after',
    `
Examples:
  albatross table budget.xlsx --sheet 2026
  albatross table votes.csv --add 'Margin=Yes - No' --sort Margin:desc --index --thousands
  albatross table logs.csv --to latex --fold 3 --group 5 --caption Logarithms --label tab:logs
  albatross table pages/*.html --select '.results' --source County -o votes.csv
  albatross table --normalize --in-place docs/*.md`,
  )
  .action(async (given: string[], options: Flags) => {
    if (given.length === 0 && process.stdin.isTTY) command.error('error: name a file, or pipe a table in');
    const files = given.length > 0 ? given : [STANDARD_INPUT];
    checkUsage(files, options);
    const progress = new Progress();
    const onNote = options.quiet ? undefined : (message: string) => progress.print(`note: ${message}`);
    try {
      await (options.normalize ? normalize : convert)(files, { ...options, onNote }, progress);
    } finally {
      progress.end();
    }
  });

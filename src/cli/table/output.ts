import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { extname } from 'node:path';
import { AlbatrossError } from '../../errors/classes.js';
import { type Table, toLatex } from '../../tables/index.js';
import { csvLines } from '../../tables/write/csv.js';
import { htmlLines } from '../../tables/write/html.js';
import { jsonLines } from '../../tables/write/json.js';
import { inPieces } from '../../tables/write/lines.js';
import { markdownLines } from '../../tables/write/markdown.js';
import { writeAtomically } from '../write-atomically.js';
import { type Flags, flagName, type OutputFormat } from './flags.js';

const EXTENSIONS = new Map<string, OutputFormat>([
  ['.mmd', 'multimarkdown'],
  ['.tex', 'latex'],
  ['.html', 'html'],
  ['.htm', 'html'],
  ['.csv', 'csv'],
  ['.tsv', 'tsv'],
  ['.json', 'json'],
]);
const NOT_WRITTEN = /^\.(?:xlsx?|ods|numbers|pdf|docx?)$/;
const APPLIES_TO: [flag: keyof Flags, formats: OutputFormat[]][] = [
  ['compact', ['markdown', 'multimarkdown']],
  ['literal', ['markdown', 'multimarkdown']],
  ['caption', ['latex', 'html', 'multimarkdown']],
  ['group', ['latex', 'html']],
  ['label', ['latex']],
  ['part', ['latex']],
  ['fold', ['latex']],
  ['bom', ['csv', 'tsv']],
];

export function outputFormat(flags: Flags): OutputFormat {
  const extension = extname(flags.output ?? '').toLowerCase();
  if (!flags.to && NOT_WRITTEN.test(extension)) {
    throw new AlbatrossError('bad-argument', `${extension} files cannot be written; spreadsheets open .csv`);
  }
  const format = flags.to ?? EXTENSIONS.get(extension) ?? 'markdown';
  for (const [flag, formats] of APPLIES_TO) {
    if (flags[flag] === undefined || formats.includes(format)) continue;
    flags.onNote?.(`${flagName(flag)} has no effect on ${format}, only on ${formats.join(' and ')}`);
  }
  return format;
}

function linesOf(table: Table, format: OutputFormat, flags: Flags): Iterable<string> {
  const { caption, group, raw, bom } = flags;
  switch (format) {
    case 'html':
      return htmlLines(table, { caption, group, raw });
    case 'csv':
      return csvLines(table, { raw, bom });
    case 'tsv':
      return csvLines(table, { delimiter: '\t', raw, bom });
    case 'json':
      return jsonLines(table, {});
    default:
      return markdownLines(table, {
        caption,
        compact: flags.compact,
        multimarkdown: format === 'multimarkdown',
        escape: flags.literal ? 'all' : raw ? 'none' : 'html',
      });
  }
}

/** The text in pieces, each made when it is asked for. */
export function formatTable(table: Table, format: OutputFormat, flags: Flags): Iterable<string> {
  return format === 'latex' ? [toLatex(table, flags)] : inPieces(linesOf(table, format, flags));
}

/** `onPrint` is called before anything goes to a terminal or another program. */
export async function deliver(
  content: Uint8Array | Iterable<string>,
  file: string | undefined,
  onPrint?: () => void,
): Promise<void> {
  if (file !== undefined && file !== '-') return writeAtomically(file, content);
  const isFile = fstatSync(1).isFile();
  for (const piece of content instanceof Uint8Array ? [content] : content) {
    if (!isFile) onPrint?.();
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}

import {
  asIndex,
  asText,
  call,
  callMethod,
  isNone,
  lengthOf,
  natives,
  str,
  toList,
  truthy,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';
import { commonStart } from './os/path-text.js';

const OPTIONS =
  '*, initial_indent=, subsequent_indent=, expand_tabs=, replace_whitespace=, break_long_words=, drop_whitespace=, break_on_hyphens=, tabsize=, placeholder=, max_lines=';

const SPACES = /([\t-\r ]+)/;
const LETTER = '[\\p{L}\\p{Nl}\\p{No}_]';
const WORD = '[\\p{L}\\p{N}_]';
const WORD_END = `[\\p{L}\\p{N}_!"'&.,?]`;
/** Within a word, a line may end after a hyphen between letters, and on either side of a dash. */
const BREAKS = `(?<=${LETTER}-?${LETTER}-)(?=${LETTER}-?${LETTER})|(?<=${WORD_END})(?=--+${WORD})|(?<=${WORD_END}--+)(?=${WORD})`;

const isBlank = (chunk: string | undefined): boolean => chunk?.trim() === '';

interface Layout {
  readonly breaksLongWords: boolean;
  readonly breaksOnHyphens: boolean;
}

/** Takes from the end of `chunks` what fits in `room` columns. */
function takeLine(chunks: string[], room: number, { breaksLongWords, breaksOnHyphens }: Layout): string[] {
  const line: string[] = [];
  let left = room;
  while (chunks.length > 0 && lengthOf(chunks.at(-1) as string) <= left) {
    left -= lengthOf(chunks.at(-1) as string);
    line.push(chunks.pop() as string);
  }
  const word = Array.from(chunks.at(-1) ?? '');
  if (chunks.length === 0 || word.length <= room) return line;
  if (!breaksLongWords) return line.length > 0 ? line : [chunks.pop() as string];
  const head = word.slice(0, room < 1 ? 1 : left);
  const hyphen = breaksOnHyphens && word.length > head.length ? head.lastIndexOf('-') : -1;
  const end = hyphen > 0 && head.slice(0, hyphen).some((character) => character !== '-') ? hyphen + 1 : head.length;
  chunks.pop();
  if (end < word.length) chunks.push(word.slice(end).join(''));
  return [...line, word.slice(0, end).join('')];
}

/** Ends the text with the placeholder, on `line` if any of it can stay, or else on the line before. */
function truncate(lines: string[], indent: string, line: string[], placeholder: string, width: number): string[] {
  const fits = (text: string): boolean => lengthOf(text + placeholder) <= width;
  while (line.length > 0 && (isBlank(line.at(-1)) || !fits(indent + line.join('')))) line.pop();
  if (line.length > 0) return [...lines, indent + line.join('') + placeholder];
  const previous = lines.at(-1)?.trimEnd();
  if (previous !== undefined && fits(previous)) return lines.with(-1, previous + placeholder);
  return [...lines, indent + placeholder.trimStart()];
}

function wrap(given: unknown, columns: unknown = 70, ...options: unknown[]): string[] {
  const [first = '', later = '', expands = true, replaces = true, breaks = true, drops = true, hyphens = true] =
    options;
  const [tabSize = 8, ending = ' [...]', mostLines] = options.slice(7);
  const [width, placeholder] = [asIndex(columns), str(ending)];
  const lineLimit = isNone(mostLines) ? Number.POSITIVE_INFINITY : asIndex(mostLines);
  if (width <= 0) throw new ValueError(`invalid width ${width} (must be > 0)`);
  if (!isNone(mostLines) && lengthOf(str(lineLimit > 1 ? later : first) + placeholder.trimStart()) > width) {
    throw new ValueError('placeholder too large for max width');
  }
  let text = asText(given, 'the text');
  if (truthy(expands)) text = str(callMethod(text, 'expandtabs', tabSize));
  if (truthy(replaces)) text = text.replace(/[\t-\r]/g, ' ');
  const layout = { breaksLongWords: truthy(breaks), breaksOnHyphens: truthy(hyphens) };
  const chunks = text
    .split(SPACES)
    .flatMap((word) =>
      layout.breaksOnHyphens && word.includes('-') ? word.split(new RegExp(BREAKS, 'u')) : word || [],
    )
    .reverse();

  const lines: string[] = [];
  while (chunks.length > 0) {
    const indent = str(lines.length === 0 ? first : later);
    if (truthy(drops) && lines.length > 0 && isBlank(chunks.at(-1))) chunks.pop();
    const line = takeLine(chunks, width - lengthOf(indent), layout);
    if (truthy(drops) && isBlank(line.at(-1))) line.pop();
    if (line.length === 0) continue;
    const isLast = chunks.length === 0 || (truthy(drops) && chunks.length === 1 && isBlank(chunks[0]));
    const endsWell = isLast && lengthOf(indent + line.join('')) <= width;
    if (lines.length + 1 >= lineLimit && !endsWell) return truncate(lines, indent, line, placeholder, width);
    lines.push(indent + line.join(''));
  }
  return lines;
}

function dedent(text: string): string {
  const lines = text.split('\n').map((line) => (/^[ \t]*$/.test(line) ? '' : line));
  const margins = lines.filter((line) => line !== '').map((line) => Array.from(/^[ \t]*/.exec(line)?.[0] ?? ''));
  const { length } = commonStart(margins);
  return lines.map((line) => line.slice(length)).join('\n');
}

function indent(text: unknown, prefix: unknown, test: unknown): string {
  const lines = toList(callMethod(asText(text, 'the text'), 'splitlines', true)).map((line) => str(line));
  const isChosen = (line: string): boolean => (isNone(test) ? !isBlank(line) : truthy(call(test, line)));
  return lines.map((line) => (isChosen(line) ? asText(prefix, 'the prefix') + line : line)).join('');
}

export function textwrapModule(): PyModule {
  return new PyModule(
    'textwrap',
    natives({
      [`wrap(text, width=, ${OPTIONS})`]: wrap,
      [`fill(text, width=, ${OPTIONS})`]: (text: unknown, ...options: unknown[]) => wrap(text, ...options).join('\n'),
      [`shorten(text, width, ${OPTIONS.replace(', max_lines=', '')})`]: (
        text: unknown,
        width: unknown,
        ...options: unknown[]
      ) => wrap(toList(callMethod(asText(text, 'the text'), 'split')).join(' '), width, ...options, 1).join('\n'),
      'dedent(text)': (text) => dedent(asText(text, 'the text')),
      'indent(text, prefix, predicate=)': indent,
    }),
  );
}

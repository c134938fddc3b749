// Between the text of a cell and its Markdown source. GitHub turns `\|` into `|` before it reads anything else in
// a cell, code spans included, so pipes are escaped last and unescaped first.
import { onDemand } from '../../text/on-demand.js';
import { printable } from '../cell-text.js';

const entities = onDemand<typeof import('entities/decode')>(() => require('entities/decode'));

/** `'html'` keeps tags from acting and leaves Markdown to work, `'all'` stops both, and `'none'` neither. */
export type MarkdownEscape = 'html' | 'all' | 'none';

const PUNCTUATION = '[!-/:-@[-`{-~]';
const ENTITY_NAME = '#?\\w{1,32};';
const ACTIVE = `\`+|\\\\(?=${PUNCTUATION}|\\n)|<(?=[A-Za-z/!?])|&(?=${ENTITY_NAME})`;
const TO_ESCAPE = {
  html: new RegExp(ACTIVE, 'g'),
  all: new RegExp(`${ACTIVE}|[*~[\\]]|(?<![A-Za-z\\d])_|_(?![A-Za-z\\d])`, 'g'),
};
const TO_UNESCAPE = new RegExp(`\`+|\\\\${PUNCTUATION}|<br ?/?>|&${ENTITY_NAME}`, 'gi');
const NEEDS_WORK = /[^ -~\u00a1-\u2027\u202a-\uffff]|[|`\\<&*~[\]_]|^\s|\s$/;

/** Replaces each match, except within the code spans that `keeps` accepts. */
function replaceOutsideCode(
  text: string,
  pattern: RegExp,
  keeps: (code: string) => boolean,
  replace: (token: string) => string,
): string {
  const tokens = new RegExp(pattern);
  const unclosed = new Set<string>();
  let result = '';
  let copied = 0;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    if (token.startsWith('`') && !unclosed.has(token)) {
      const closer = new RegExp(`(?<!\`)\`{${token.length}}(?!\`)`, 'g');
      closer.lastIndex = tokens.lastIndex;
      if (!closer.test(text)) unclosed.add(token);
      else if (keeps(text.slice(match.index, closer.lastIndex))) {
        tokens.lastIndex = closer.lastIndex;
        continue;
      }
    }
    result += text.slice(copied, match.index) + replace(token);
    copied = tokens.lastIndex;
  }
  return result + text.slice(copied);
}

/** False for a cell that every mode leaves as it is. */
export const needsEscaping = (cell: string): boolean => NEEDS_WORK.test(cell);

export function escapeCell(cell: string, mode: MarkdownEscape): string {
  if (!needsEscaping(cell)) return cell;
  let text = printable(cell);
  if (mode !== 'none') {
    // A code span cannot hold a line break, and renderers disagree on one that holds a backslash before a pipe.
    const keeps = (code: string): boolean => mode === 'html' && !/\n|\\\|/.test(code);
    text = replaceOutsideCode(text, TO_ESCAPE[mode], keeps, (token) => token.replace(/./g, '\\$&'));
  }
  return text.replaceAll('|', '\\|').replaceAll('\n', '<br>');
}

/** The text of a cell. With `raw`, its Markdown, which `escapeCell(…, 'none')` writes back unchanged. */
export function unescapeCell(source: string, raw = false): string {
  if (!/[\\<&]/.test(source)) return source;
  const text = source.replaceAll('\\|', '|');
  if (raw) return text;
  return replaceOutsideCode(
    text,
    TO_UNESCAPE,
    () => true,
    (token) => {
      if (token.startsWith('\\')) return token.slice(1);
      if (token.startsWith('&')) return entities().decodeHTMLStrict(token);
      return token.startsWith('<') ? '\n' : token;
    },
  );
}

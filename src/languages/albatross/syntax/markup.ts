import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';

export interface TagAttribute {
  /** Undefined for a bare attribute. Backslashes before the enclosing quote are still in it. */
  readonly raw: string | undefined;
  readonly quote: string;
  readonly at: number;
  readonly valueAt: number;
}

/** An opening or closing tag, as it stands in the source. */
export interface TagToken {
  /** In lower case, with its `al-` or `alx-`. */
  readonly name: string;
  readonly attributes: Map<string, TagAttribute>;
  readonly isClosing: boolean;
  readonly isSelfClosed: boolean;
  readonly at: number;
  readonly end: number;
}

export interface TextToken {
  readonly text: string;
  readonly at: number;
}

const TAG_START = /<(\/?)(alx?-\w+)/gi;
const ATTRIBUTE_START = /(\s*)([\w:-]+)(?:\s*=\s*(["']))?/y;
const TAG_END = /\s*(\/?)>/y;
const WHITESPACE = /[ \t\r\n\f\v]*/y;
const NEWLINE = /^(?:\r\n?|\n)/;

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

function closingQuote(text: string, quote: string, from: number): number {
  for (let index = from; index < text.length; index++) {
    if (text[index] === quote) return index;
    if (text[index] === '\\') index++;
  }
  return -1;
}

/**
 * Reads the tag that `start` begins, or gives undefined when what follows is not in the grammar and so is text.
 * `deadEnds` remembers where reading has failed, which keeps the time linear when broken tags overlap.
 */
function readTag(text: string, start: RegExpExecArray, deadEnds: Set<number>): TagToken | undefined {
  const attributes = new Map<string, TagAttribute>();
  const passed: number[] = [];
  for (let index = start.index + start[0].length; !deadEnds.has(index);) {
    const end = matchAt(TAG_END, text, index);
    if (end) {
      const name = (start[2] as string).toLowerCase();
      const shape = { isClosing: start[1] === '/', isSelfClosed: end[1] === '/' };
      return { name, attributes, ...shape, at: start.index, end: index + end[0].length };
    }
    passed.push(index);
    const [whole, space = '', name, quote = ''] = matchAt(ATTRIBUTE_START, text, index) ?? [''];
    if (name === undefined || (space === '' && attributes.size === 0)) break;
    const valueAt = index + whole.length;
    const valueEnd = quote ? closingQuote(text, quote, valueAt) : valueAt;
    if (valueEnd < 0) break;
    const raw = quote ? text.slice(valueAt, valueEnd) : undefined;
    attributes.set(name.toLowerCase(), { raw, quote, at: index + space.length, valueAt });
    index = valueEnd + quote.length;
  }
  for (const index of passed) deadEnds.add(index);
  return undefined;
}

/** What is left of the run of whitespace that follows a tag. */
function keptWhitespace(run: string, rule: TagAttribute | undefined, source: Source): string {
  const newline = NEWLINE.exec(run)?.[0] ?? '';
  switch (rule ? (rule.raw?.toLowerCase() ?? 'all') : 'strip') {
    case 'strip':
      return newline ? '' : run;
    case 'all':
      return run;
    case 'indent':
      return run.slice(newline.length);
    case 'newline':
      return newline || '\n';
    default:
      throw new TemplateError(
        'bad-attribute',
        `whitespace="${rule?.raw}" is not allowed; use "all", "strip", "indent" or "newline"`,
        source.position(rule?.at ?? 0),
      );
  }
}

/** Cuts a template into tags and text, and applies the whitespace rules. */
export function tokenise(source: Source): (TagToken | TextToken)[] {
  const { text } = source;
  const tokens: (TagToken | TextToken)[] = [];
  const deadEnds = new Set<number>();
  let textStart = 0;
  let rule: TagAttribute | undefined;
  const addText = (end: number): void => {
    const run = matchAt(WHITESPACE, text, textStart)?.[0] ?? '';
    const kept = keptWhitespace(run, rule, source);
    const restAt = textStart + run.length;
    const content = kept + text.slice(restAt, end);
    if (content !== '') tokens.push({ text: content, at: Math.max(textStart, restAt - kept.length) });
  };
  for (let start = matchAt(TAG_START, text, 0); start;) {
    const tag = readTag(text, start, deadEnds);
    if (tag) {
      addText(tag.at);
      rule = tag.attributes.get('whitespace');
      tag.attributes.delete('whitespace');
      tokens.push(tag);
      textStart = tag.end;
    }
    start = matchAt(TAG_START, text, tag ? tag.end : start.index + 1);
  }
  addText(text.length);
  return tokens;
}

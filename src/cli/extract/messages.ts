// The messages that have been found, and the .pot file that holds them.

import type { Source } from '../../errors/source.js';
import { getMessageKey } from '../../i18n/catalogue-entries.js';
import { type PoEntry, writePo } from '../../i18n/write-po.js';

export interface Message {
  readonly id: string;
  readonly plural?: string | undefined;
  readonly context?: string | undefined;
}

/** An argument of a call: its text if it is a literal, BUILT if it is put together from one, and otherwise undefined. */
export const BUILT = Symbol('built');
export type Argument = string | typeof BUILT | undefined;

/** What each translating function takes first. */
const PARAMETERS = new Map<string, readonly (keyof Message)[]>([
  ['_', ['id']],
  ['N_', ['id']],
  ['gettext', ['id']],
  ['ngettext', ['id', 'plural']],
  ['pgettext', ['context', 'id']],
  ['npgettext', ['context', 'id', 'plural']],
]);

export const isTranslator = (name: string): boolean => PARAMETERS.has(name);

const TRANSLATOR_NAME = new RegExp(`\\b(?:${[...PARAMETERS.keys()].join('|')})\\b`);

/** Code for which this returns false has no messages, and need not be parsed. */
export const mentionsTranslator = (text: string): boolean => TRANSLATOR_NAME.test(text);

export function concatenateArguments(left: Argument, right: Argument): Argument {
  if (typeof left === 'string' && typeof right === 'string') return left + right;
  return (left ?? right) === undefined ? undefined : BUILT;
}

const DIRECTIVE = /%(\(\w+\))?[-+#0]*\d*(?:\.\d+)?[sdifr]/g;

/** With this flag `msgfmt --check` refuses a translation whose placeholders differ. */
function isFormat(text: string): boolean {
  const plain = text.replaceAll('%%', '');
  const kinds = new Set(Array.from(plain.matchAll(DIRECTIVE), ([, name]) => name === undefined));
  return kinds.size === 1 && !plain.replace(DIRECTIVE, '').includes('%');
}

/** A comment for translators, on the line of a message or the line before. */
function commentAt(source: Source, line: number): string | undefined {
  const [start, end] = [source.offsetOf(Math.max(line - 1, 1), 1), source.offsetOf(line, 1)];
  const [before, own] = [source.text.slice(start, end), /.*/.exec(source.text.slice(end, end + 1000))?.[0] ?? ''];
  const comment = /(?:\/\/|\/\*|##|#\*|<al-comment>|<!--)\s*(Translators:.*?)\s*(?:\*[/#]|<\/al-comment>|-->|$)/im;
  return comment.exec(own)?.[1] ?? (before.trimStart().search(comment) === 0 ? comment.exec(before)?.[1] : undefined);
}

interface Entry {
  message: Message;
  readonly references: Set<string>;
  readonly comments: Set<string>;
}

function toPoEntry({ message: { id, plural, context }, references, comments }: Entry): PoEntry {
  const translations = plural === undefined ? { msgstr: '' } : { 'msgstr[0]': '', 'msgstr[1]': '' };
  return {
    comments: [
      ...Array.from(references, (reference) => `#: ${reference}`),
      ...Array.from(comments, (comment) => `#. ${comment}`),
      ...(isFormat(plural ?? id) ? ['#, python-format'] : []),
    ],
    fields: { msgctxt: context, msgid: id, msgid_plural: plural, ...translations },
  };
}

const HEADERS = {
  'Project-Id-Version': 'PACKAGE VERSION',
  'PO-Revision-Date': 'YEAR-MO-DA HO:MI+ZONE',
  'Last-Translator': 'FULL NAME <EMAIL@ADDRESS>',
  'Language-Team': 'LANGUAGE <LL@li.org>',
  Language: '',
  'MIME-Version': '1.0',
  'Content-Type': 'text/plain; charset=UTF-8',
  'Content-Transfer-Encoding': '8bit',
  'Plural-Forms': 'nplurals=2; plural=(n != 1);',
};

export class Messages {
  readonly warnings: string[] = [];
  readonly #entries = new Map<string, Entry>();

  /** `args` holds the possible values of each argument: more than one for a conditional expression. */
  addCall(name: string, args: readonly (readonly Argument[])[], source: Source, at: number): void {
    const parameters = PARAMETERS.get(name) ?? [];
    if (args.slice(0, parameters.length).some((values) => values.includes(BUILT))) {
      const reason = `${name}() is given text with values in it, which no catalogue can hold; fill them in afterwards`;
      this.#warn(reason, source, at);
    }
    let combinations: Partial<Message>[] = [{}];
    for (const [index, parameter] of parameters.entries()) {
      const literals = args[index]?.filter((value) => typeof value === 'string') ?? [];
      combinations = combinations.flatMap((message) => literals.map((text) => ({ ...message, [parameter]: text })));
    }
    for (const message of combinations) this.add(message as Message, source, at);
  }

  add(message: Message, source: Source, at: number): void {
    const { id, plural, context } = message;
    if (id === '' || ['\0', '\x04'].some((mark) => `${id}${plural}${context}`.includes(mark))) {
      this.#warn('gettext cannot hold an empty message, or one with the characters 0 or 4', source, at);
      return;
    }
    const key = getMessageKey(id, context);
    const entry = this.#entries.get(key) ?? { message, references: new Set(), comments: new Set() };
    this.#entries.set(key, entry);
    if (entry.message.plural === undefined) entry.message = message;
    else if (plural !== undefined && plural !== entry.message.plural) {
      this.#warn(`"${id}" already has the plural "${entry.message.plural}"`, source, at);
    }
    const line = source.lineOf(at);
    entry.references.add(`${source.filename}:${line}`);
    const comment = commentAt(source, line);
    if (comment) entry.comments.add(comment);
  }

  #warn(reason: string, source: Source, at: number): void {
    this.warnings.push(`${source.filename}:${source.lineOf(at)}: warning: ${reason}`);
  }

  /** It holds no date, so that it changes only when the messages do. */
  toPot(): string {
    const header = Object.entries(HEADERS).map(([name, value]) => `${name}: ${value}\n`);
    const entries = Array.from(this.#entries.values(), toPoEntry);
    return writePo([{ comments: [], fields: { msgid: '', msgstr: header.join('') } }, ...entries]);
  }
}

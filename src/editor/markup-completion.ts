// Completion that needs no types: tags, attributes, directives, and the names of macros and templates.
import { CompletionItemKind } from 'vscode-languageserver';
import { MacroArguments } from '../check/macro-arguments.js';
import { INPUT_KINDS } from '../languages/albatross/runtime/controls.js';
import { DIRECTIVES } from '../languages/cheetah/syntax/directives/index.js';
import type { OpenCode } from './repair.js';
import { ELEMENT, TAGS, WORDS } from './vocabulary.js';
import type { Template } from './workspace.js';

export interface Offer {
  readonly label: string;
  readonly kind: CompletionItemKind;
  readonly detail?: string | undefined;
  readonly documentation?: string | undefined;
}

/** `start` is where the word that they replace begins. */
export interface Offers {
  readonly start: number;
  readonly offers: readonly Offer[];
}

const ATTRIBUTE = `\\s*[\\w:-]+(?:\\s*=\\s*(?:"(?:\\\\.|[^"\\\\])*"|'(?:\\\\.|[^'\\\\])*'))?`;
/** A tag that is still open at the end of the text, perhaps within the value of an attribute. */
const OPEN_TAG = new RegExp(
  `^<(alx?-\\w+)((?:(?=(${ATTRIBUTE}))\\3)*?)(?:\\s+([\\w:-]*)|\\s*([\\w:-]+)\\s*=\\s*(?:"([^"]*)|'([^']*)))$`,
  'i',
);
const WHOLE_TAG = new RegExp(`<(/?)(alx?-\\w+)((?:(?=(${ATTRIBUTE}))\\4)*)\\s*(/?)>`, 'gi');
const NEVER_CLOSED =
  /^al-(?:value|exec|include|flush|require|elif|else|usearg|input|img|br|hr|meta|link)$|^alx-(?:form|field|errors|table|calendar|chart|theme|filter)$/;

const offersOf = (labels: Iterable<string>, kind: CompletionItemKind): Offer[] =>
  Array.from(new Set(labels), (label) => ({ label, kind }));
const nameIn = (attributes: string): string | undefined => /\bname\s*=\s*["']([^"']*)/i.exec(attributes)?.[1];

/** The tags that are open at the end of a text, outermost first. */
function openTags(text: string): { name: string; attributes: string }[] {
  const open: { name: string; attributes: string }[] = [];
  for (const [, closes, written = '', attributes = '', , isSelfClosed] of text.matchAll(WHOLE_TAG)) {
    const name = written.toLowerCase();
    const opened = open.findLastIndex((each) => each.name === name);
    if (closes && opened >= 0) open.length = opened;
    else if (!closes && !isSelfClosed && !NEVER_CLOSED.test(name)) open.push({ name, attributes });
  }
  return open;
}

/** The definitions of the file itself are read from its text, which may not parse. */
function definedNames({ set: { project, names }, file }: Template, kind: 'macro' | 'lookup'): string[] {
  for (const name of names.values()) project.file(name);
  const own = (project.unsaved.get(file) ?? '').matchAll(new RegExp(`<al-${kind}\\s+name=["']([^"'\\n]+)["']`, 'gi'));
  return [...Array.from(own, ([, name]) => name as string), ...project.namesOf(`${kind}s`)];
}

function argumentsOf({ set: { project, names } }: Template, macro: string | undefined): string[] {
  const finder = new MacroArguments(project);
  const files = [...names.values()].flatMap((name) => project.file(name) ?? []);
  const used = files.flatMap((file) =>
    (file.manifest?.macros ?? []).flatMap((entry) =>
      entry.name === macro ? [...finder.ofMacro(file, entry).used] : [],
    ),
  );
  return used.filter((name) => name !== '');
}

function valuesOf(template: Template, before: string, tag: string, attribute: string): Offer[] | undefined {
  const { Function: Macro, File, Variable, EnumMember } = CompletionItemKind;
  switch (`${tag} ${attribute}`) {
    case 'al-expand name':
      return offersOf(definedNames(template, 'macro'), Macro);
    case 'al-value lookup':
      return offersOf(definedNames(template, 'lookup'), Macro);
    case 'al-include name':
      return offersOf(
        [...template.set.names.values()].filter((name) => name !== template.name),
        File,
      );
    case 'al-setarg name': {
      const expansion = openTags(before).findLast(({ name }) => name === 'al-expand');
      return offersOf(argumentsOf(template, nameIn(expansion?.attributes ?? '')), Variable);
    }
    case 'al-input type':
      return offersOf(INPUT_KINDS.keys(), EnumMember);
    default:
      return Object.hasOwn(WORDS, attribute) ? offersOf(WORDS[attribute] ?? [], EnumMember) : undefined;
  }
}

/** Either what can stand at the end of `before`, or the code that is open there. */
export function inAlbatross(template: Template, before: string): Offers | OpenCode | undefined {
  const tagStart = Array.from(before.matchAll(/<alx?-/gi)).at(-1)?.index;
  const open = tagStart === undefined ? null : OPEN_TAG.exec(before.slice(tagStart));
  if (open) {
    const [, written = '', earlier = '', , partial, attribute = '', doubled, single] = open;
    const tag = written.toLowerCase();
    if (partial !== undefined) {
      const given =
        tag === 'al-expand'
          ? argumentsOf(template, nameIn(earlier)).flatMap((name) => [`${name}arg`, `${name}argexpr`])
          : [];
      const all = [...given, ...(TAGS.get(tag) ?? ELEMENT).attributes, 'whitespace'];
      const unused = all.filter(
        (name) => !new RegExp(`\\s${name}(?![\\w-])`, 'i').test(earlier.replace(/"[^"]*"|'[^']*'/g, '')),
      );
      return { start: before.length - partial.length, offers: offersOf(unused, CompletionItemKind.Property) };
    }
    const start = before.length - (doubled ?? single ?? '').length;
    const offers = valuesOf(template, before, tag, attribute.toLowerCase());
    return offers ? { start, offers } : { start, ending: `${doubled === undefined ? "'" : '"'}>`, isInText: false };
  }
  const [, closes, partial] = /<(\/?)([\w-]*)$/.exec(before) ?? [];
  if (partial === undefined) {
    const button = /<(?:button|input)\s[^<>]*name="([^"]*)$/i.exec(before)?.[1];
    return button === undefined ? undefined : { start: before.length - button.length, ending: '">', isInText: false };
  }
  const own = [...(template.set.typed?.code.application.strings ?? [])].filter((text) => /^alx-\w+$/.test(text));
  const names = closes
    ? openTags(before)
        .slice(-1)
        .map(({ name }) => name)
    : [...new Set([...TAGS.keys(), ...own])];
  const offers = names.map((label) => ({
    label,
    kind: CompletionItemKind.Keyword,
    documentation: TAGS.get(label)?.summary,
  }));
  return { start: before.length - partial.length, offers };
}

export function inCheetah({ set, name }: Template, before: string): Offers | OpenCode | undefined {
  const line = /.*$/.exec(before.slice(before.lastIndexOf('\n') + 1))?.[0] ?? '';
  const ending = (pattern: RegExp, labels: Iterable<string>, kind: CompletionItemKind): Offers | undefined => {
    const partial = pattern.exec(line)?.[1];
    return partial === undefined
      ? undefined
      : { start: before.length - partial.length, offers: offersOf(labels, kind) };
  };
  const others = [...set.names.values()].filter((other) => other !== name);
  const classes = others
    .filter((other) => other.endsWith('.tmpl'))
    .map((other) => other.slice(0, -'.tmpl'.length).replaceAll('/', '.'));
  const listed =
    ending(
      /^\s*#([\w-]*)$/,
      [...DIRECTIVES.keys()].filter((directive) => directive !== '@'),
      CompletionItemKind.Keyword,
    ) ??
    ending(/#include\s+(?:raw\s+)?["']([^"']*)$/, others, CompletionItemKind.File) ??
    ending(/#extends\s+([\w.]*)$/, classes, CompletionItemKind.Class);
  const mark = line.search(/[$#]/);
  if (listed || mark < 0 || line.includes('##')) return listed;
  return { start: before.length - line.length + mark, ending: '', isInText: !/^\s*#/.test(line) };
}

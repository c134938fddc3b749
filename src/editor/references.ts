// References and rename, across templates and TypeScript. Places belong together when they share a declaration.
import { basename } from 'node:path';
import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import { camelCaseOf } from '../check/types/attributes.js';
import type { Span } from '../check/types/type.js';
import { mentionsOf } from '../check/typescript/mentions.js';
import type { Role } from '../check/walk/walk.js';
import { AlbatrossError } from '../errors/classes.js';
import { KEYWORDS } from '../python/syntax/lexer.js';
import { declarationsOf } from './meanings.js';
import { keyOf, Places } from './places.js';
import type { TemplateSet } from './template-set.js';

export interface Reference extends Span {
  readonly declarations: readonly Span[];
  /** Undefined in TypeScript. */
  readonly role?: Role | undefined;
  readonly isShorthand?: boolean | undefined;
  readonly isVariable?: boolean | undefined;
}

const snakeCaseOf = (name: string): string =>
  name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** All that means the same as the name at a place in a template or in the code. */
export function referencesTo(sets: readonly TemplateSet[], name: string, file: string, offset: number): Reference[] {
  const checkers = sets.flatMap(({ typed }) => typed ?? []);
  const program = checkers[0]?.code.application.types.program;
  if (!program) return [];
  const spellings = [...new Set([name, camelCaseOf(name), snakeCaseOf(name)])];
  const candidates: Reference[] = spellings.flatMap((each) => mentionsOf(program, each));
  for (const typed of checkers) {
    for (const template of typed.names) {
      if (!spellings.some((each) => typed.project.file(template)?.tree.source.text.includes(each))) continue;
      const named = typed.occurrencesIn(template).filter((occurrence) => spellings.includes(occurrence.name));
      candidates.push(...named.map((each) => ({ ...each, declarations: declarationsOf(each) })));
    }
  }
  const places = new Places(...sets);
  const isAsked = (span: Span): boolean => span.file === file && span.start <= offset && offset <= span.end;
  const found = new Set(candidates.filter((each) => isAsked(places.real(each))));
  const keys = new Set<string>();
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const { declarations } of found) for (const each of declarations) keys.add(keyOf(each));
    for (const each of candidates) if (each.declarations.some((span) => keys.has(keyOf(span)))) found.add(each);
    // One place in a macro may mean several things.
    const reached = new Set(Array.from(found, keyOf));
    for (const each of candidates) if (reached.has(keyOf(each))) found.add(each);
  }
  return [...found];
}

/** Throws unless every place that must change has been found. */
export function checkRenamable(references: readonly Reference[], name: string): void {
  const refuse = (reason: string): never => {
    throw new AlbatrossError('misuse', `"${name}" cannot be renamed here: ${reason}`);
  };
  const declarations = references.flatMap((each) => each.declarations);
  if (references.some(({ role }) => role === 'template' || role === 'pattern')) refuse('it is a file or an address');
  if (declarations.length === 0) refuse('the project does not declare it');
  if (references.some(({ isVariable }) => isVariable)) refuse('it is an export of a module');
  const places = new Set(references.map(keyOf));
  const foreign = declarations.find((span) => !places.has(keyOf(span)));
  if (foreign) refuse(`it is declared in ${basename(foreign.file)}`);
}

export function renamed(
  places: Places,
  references: readonly Reference[],
  name: string,
  newName: string,
): WorkspaceEdit {
  checkRenamable(references, name);
  const isMacro = references.every(({ role }) => role === 'macro');
  if (isMacro ? !/^[\w.-]+$/.test(newName) : !/^[A-Za-z_]\w*$/.test(newName) || KEYWORDS.has(newName)) {
    throw new AlbatrossError('bad-argument', `"${newName}" cannot be a name in a template`);
  }
  // Templates may spell a camelCase property in snake_case, and each keeps its way.
  const declared = places.text(references.flatMap(({ declarations }) => declarations)[0] as Span);
  const inCode = name === declared ? newName : camelCaseOf(newName);
  const inSnakeCase = camelCaseOf(snakeCaseOf(inCode)) === inCode ? snakeCaseOf(inCode) : inCode;
  const changes: Record<string, TextEdit[]> = {};
  for (const reference of new Map(references.map((each) => [keyOf(each), each])).values()) {
    const old = places.text(reference);
    const newText = reference.isShorthand ? `${inCode}: ${old}` : old === declared ? inCode : inSnakeCase;
    for (const { uri, range } of places.locations([reference]))
      changes[uri] = [...(changes[uri] ?? []), { range, newText }];
  }
  return { changes };
}

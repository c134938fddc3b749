import type { Node, TemplateTree } from '../compiler/tree.js';
import { AlbatrossError } from '../errors/classes.js';
import type {
  ArgumentTable,
  LookupEntry,
  MacroEntry,
  Manifest,
  TagChild,
} from '../languages/albatross/runtime/manifest.js';
import { manifestOf } from '../languages/albatross/syntax/parse.js';
import type { Language } from '../loading/language.js';
import type { UnitLoader } from '../loading/unit-loader.js';
import type { Expression } from '../python/syntax/ast.js';

/** A template that has been parsed and will not be run. */
export interface ParsedFile {
  readonly name: string;
  /** Absolute. */
  readonly path: string;
  readonly language: Language;
  readonly tree: TemplateTree;
  /** Only Albatross files have one. */
  readonly manifest: Manifest | undefined;
  /** The name that an include in this file means. */
  readonly included?: (name: string) => string;
}

/** How one piece of a template leads to another. A name is undefined when it is computed. */
export type Reference =
  | { readonly kind: 'include'; readonly name: string | undefined }
  | { readonly kind: 'parent' | 'argument' | 'lookup'; readonly name: string }
  | { readonly kind: 'macro'; readonly name: string; readonly given: ArgumentTable }
  /** Routines of the same file that run at this place: a lookup's items, a custom tag's content. */
  | { readonly kind: 'inline'; readonly routines: number[] };

const known = (expression: Expression | undefined): unknown =>
  expression?.kind === 'Constant' || expression?.kind === 'StaticData' ? expression.value : undefined;

export const routinesOfLookup = ({ keys, items, fallback }: LookupEntry): number[] => [keys, ...items, fallback];

function routinesOfTag(manifest: Manifest | undefined, index: number): number[] {
  const ofChild = (child: TagChild): number[] =>
    'routine' in child ? [child.routine] : 'tag' in child ? routinesOfTag(manifest, child.tag) : [];
  return manifest?.tags[index]?.children.flatMap(ofChild) ?? [];
}

/** Recognises the runtime calls that the languages lower their tags and directives to. */
export function referenceAt(part: Node | Expression, { manifest, included }: ParsedFile): Reference | undefined {
  if (part.kind !== 'Invoke' && part.kind !== 'Intrinsic') return undefined;
  const [, second, third, fourth] = part.arguments.map(known);
  const name = second as string;
  const file = (): string => (typeof name === 'string' && included ? included(name) : name);
  switch (part.name) {
    case 'includeTemplate':
    case 'cheetahRead':
      return { kind: 'include', name: file() };
    case 'cheetahInclude':
      return { kind: 'include', name: third ? undefined : file() };
    case 'cheetahImportClass':
      return { kind: 'parent', name };
    case 'expandMacro':
      return { kind: 'macro', name, given: fourth as ArgumentTable };
    case 'useArgument':
      return { kind: 'argument', name };
    case 'useLookup':
      return { kind: 'lookup', name };
    case 'useOwnLookup':
      return { kind: 'inline', routines: routinesOfLookup(manifest?.lookups[third as number] as LookupEntry) };
    case 'runCustomTag':
      return { kind: 'inline', routines: routinesOfTag(manifest, third as number) };
    default:
      return undefined;
  }
}

function withIncludes(file: ParsedFile | undefined, loader: UnitLoader): ParsedFile | undefined {
  return file && { ...file, included: (name) => loader.nameFrom(name, { name: file.name, source: file.tree.source }) };
}

export const fileOfParent = (path: string): string => `${path.replaceAll('.', '/')}.tmpl`;

/** A set of templates, parsed as they are asked for. */
export class Project {
  readonly loader: UnitLoader;
  /** What was wrong with each file that has been asked for. */
  readonly faults = new Map<string, AlbatrossError[]>();
  /** The custom tags that are the package's own, and whose attributes the checker therefore knows. */
  readonly builtInTags = new Set<string>();
  /** Text that stands in for files, by absolute path: what an editor has not saved yet. */
  unsaved: ReadonlyMap<string, string> = new Map();
  readonly #files = new Map<string, ParsedFile | undefined>();
  readonly #languageOf: (name: string) => Language;

  constructor(loader: UnitLoader, languageOf: (name: string) => Language) {
    this.loader = loader;
    this.#languageOf = languageOf;
  }

  /** Undefined for a file that is missing or cannot be parsed. */
  file(name: string): ParsedFile | undefined {
    if (!this.#files.has(name)) this.#files.set(name, withIncludes(this.#parse(name), this.loader));
    return this.#files.get(name);
  }

  /** Has the file read again when it is next asked for. */
  forget(name: string): void {
    this.#files.delete(name);
  }

  textOf(name: string): string {
    const source = this.loader.findDefaultSource(name);
    if (source !== undefined) return source;
    const file = this.loader.files.require(name);
    return this.unsaved.get(file.path) ?? this.loader.readText(file, this.#languageOf(name));
  }

  get files(): ParsedFile[] {
    return [...this.#files.values()].filter((file) => file !== undefined);
  }

  /** The definitions that `name` may mean in `user`: its own, or else those of every other file. */
  definitions<Kind extends 'macros' | 'lookups'>(
    kind: Kind,
    name: string,
    user: ParsedFile,
  ): [ParsedFile, Manifest[Kind][number]][] {
    const within = (file: ParsedFile): [ParsedFile, MacroEntry | LookupEntry][] =>
      (file.manifest?.[kind] ?? []).filter((entry) => entry.name === name).map((entry) => [file, entry]);
    const own = within(user);
    return own.length > 0 ? own : this.files.flatMap(within);
  }

  namesOf(kind: 'macros' | 'lookups'): string[] {
    return this.files.flatMap(({ manifest }) => manifest?.[kind].flatMap(({ name }) => name ?? []) ?? []);
  }

  #parse(name: string): ParsedFile | undefined {
    const { loader } = this;
    const faults: AlbatrossError[] = [];
    this.faults.set(name, faults);
    try {
      const language = this.#languageOf(name);
      const isDefault = loader.findDefaultSource(name) !== undefined;
      const file = isDefault ? { filename: name, path: name } : loader.files.require(name);
      const tree = loader.parse(file.filename, this.textOf(name), language, (fault) => faults.push(fault));
      return { name, path: file.path, language, tree, manifest: manifestOf(tree) };
    } catch (error) {
      if (!(error instanceof AlbatrossError)) throw error;
      faults.push(error);
      return undefined;
    }
  }
}

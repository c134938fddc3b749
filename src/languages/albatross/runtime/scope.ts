import type { LinkedUnit } from '../../../render/linked.js';
import type { Place } from '../../../render/mode.js';
import { type FlatEnvironment, NameScope } from '../../../render/name-scope.js';
import type { Output } from '../../../render/output.js';
import type { Routine, Unit } from '../../../render/unit.js';
import type { Definitions, ItemOf, Lookup, Macro, Registry } from './definitions.js';
import type { FormOutline } from './form-outline.js';
import type { ArgumentTable } from './manifest.js';

/** The arguments of one macro expansion. */
export interface Expansion {
  /** Undefined for the arguments that a program has pushed. */
  readonly macro: Macro | undefined;
  /** The file that holds the `<al-expand>`, and so the arguments; or the program's pieces. */
  readonly unit: { readonly routines: readonly Pick<Routine, 'in'>[] };
  readonly given: ArgumentTable;
  /** What was in reach where the `<al-expand>` stands. */
  readonly outer: Expansion | undefined;
}

/** What controls need from a context that receives its forms' submissions. */
export interface ChoiceRecorder {
  /** Registers a choice of the control `name`, or of the select being rendered. Returns the text that represents it. */
  register(name: string | null, value: unknown, text: string): string;
  /** Returns undefined if `value` is compared by its text. */
  getComparisonKey(value: unknown): string | undefined;
}

/** What the tags ask of the execution context. */
export interface TagContext {
  readonly choiceRegistry?: ChoiceRecorder;
  readonly timeZone?: string;
  formOpen(): void;
  formClose(): void;
  needsMultipart(): boolean;
  inputAdd(type: string, name: string, value: unknown, isList: boolean): void;
  currentUrl(): string;
  redirectUrl(location: string): string;
  addSessionVars(...names: string[]): void;
}

/** What outlives a render: the definitions that templates share, and the way to other files and to a context. */
export interface AlbatrossHost {
  readonly environment: FlatEnvironment;
  readonly registry: Registry;
  /** Lets every render use a file's macros and lookups. */
  share(definitions: Definitions): void;
  /** Throws if the result would depend on the order of earlier renders. */
  findShared<Kind extends keyof Registry>(kind: Kind, name: string): ItemOf<Kind> | undefined;
  createUndefinedError(kind: keyof Registry, name: string): Error;
  /** An included file of any language. */
  load(name: string, includer: Unit, context: TagContext | undefined): LinkedUnit;
  createContext(scope: AlbatrossScope): TagContext;
}

/** The state of one render, or of all the renders of one execution context. */
export class AlbatrossScope extends NameScope {
  declare knownContext: TagContext | undefined;
  /** Set while an application's page is rendered, until the page has HTML that the compiler has not analysed. */
  declare outline: FormOutline | undefined;
  readonly host: AlbatrossHost;
  /** Inside `<al-select>`, the values that are selected. */
  selection: ReadonlySet<string> | undefined = undefined;
  /** A copy of the list that the latest checkbox was compared with, and its keys. */
  declare checkboxGroup: { readonly items: readonly unknown[]; readonly keys: ReadonlySet<string> } | undefined;
  /** While a custom tag runs, where it stands. */
  tagSite: { definitions?: Definitions | undefined; expansion: Expansion | undefined; place: Place } | undefined =
    undefined;
  /** The tables of lookups whose keys depend on the render. Null for one whose file has run, until its keys are evaluated. */
  declare lookupTables: Map<Lookup, Map<unknown, unknown> | null> | undefined;
  /** What the files run so far define, latest last. It comes before the host's, which other renders change. */
  #reached: Registry[] | undefined = undefined;

  /** A loop tends to expand one macro again and again. */
  #lastMacroName: string | undefined = undefined;
  #lastMacro: Macro | undefined = undefined;

  constructor(host: AlbatrossHost, output: Output, data: unknown) {
    super(host.environment, output, data);
    this.host = host;
  }

  override get context(): TagContext {
    this.knownContext ??= this.host.createContext(this);
    return this.knownContext;
  }

  /** Makes these definitions the first to be found. */
  reach(registry: Registry): void {
    if (registry.macros.size > 0 || registry.lookups.size > 0) this.#putFirst(registry);
  }

  #putFirst(registry: Registry): void {
    this.#lastMacroName = undefined;
    this.#reached ??= [];
    const index = this.#reached.indexOf(registry);
    if (index >= 0) this.#reached.splice(index, 1);
    this.#reached.push(registry);
  }

  findMacro(name: string): Macro | undefined {
    return name === this.#lastMacroName ? this.#lastMacro : this.#searchMacro(name);
  }

  #searchMacro(name: string): Macro | undefined {
    let macro: Macro | undefined;
    for (let index = this.#reached?.length ?? 0; !macro && index > 0;)
      macro = this.#reached?.[--index]?.macros.get(name);
    if (!macro) return this.host.findShared('macros', name);
    this.#lastMacroName = name;
    this.#lastMacro = macro;
    return macro;
  }

  findLookup(name: string): Lookup | undefined {
    return (
      this.#reached?.findLast(({ lookups }) => lookups.has(name))?.lookups.get(name) ??
      this.host.findShared('lookups', name)
    );
  }
}

import { ApplicationError } from '../../../errors/classes.js';
import type { Namespace } from '../../../render/scope.js';
import { UnknownStoredClass } from '../../../session/codec/decode.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import type { RequestCycle, SessionValues } from '../../core/request-cycle.js';
import type { Flash } from '../../sessions/flashes.js';
import { decodeValues, formatState, splitState } from '../../sessions/state-format.js';
import type { PageName } from '../pages/hooks.js';

const RESERVED = /^__(?:page|pages|arrivals|flashes|subjects|proto)__$/;

const STORED_CLASS = /^page:([^:]+):/;

/** The name under which a class that a page's module exports is stored. */
export const storedClassName = (page: string, exported: string): string => `page:${page}:${exported}`;

export interface ModuleLoader {
  /** Imports a page's module, which registers its classes. */
  load(name: string): unknown;
  /** See `PageModules`. */
  claimClasses(encodedValues: string): string[];
}

/** What one request keeps for the next, in any session model. */
export class SessionState implements SessionValues {
  readonly names = new Set<string>();
  /** Those of `names` that all branches of a session have in common. */
  sharedNames: Set<string> | undefined;
  /** The queries that last changed the state, oldest first, each with its number. */
  subjects: readonly (readonly [page: string, query: string, change: number])[] = [];
  /** Whether the current page and the stack are saved. */
  keepsPages = false;
  isRemoved = false;
  /** Whether the request arrived with a variable, which it may have removed since. */
  hasRestoredVariable = false;
  readonly #holder: { readonly locals: object };
  readonly #cycle: RequestCycle;
  readonly #moduleLoader: ModuleLoader | undefined;
  /** How many moves have been made, then the number of the move that led to each stacked page and the current one. */
  #arrivals = [0];
  #modules = '';

  constructor(holder: { readonly locals: object }, cycle: RequestCycle, moduleLoader: ModuleLoader | undefined) {
    this.#cycle = cycle;
    this.#holder = holder;
    this.#moduleLoader = moduleLoader;
  }

  get #locals(): Namespace {
    return this.#holder.locals as Namespace;
  }

  /** After `removeSession`, a new session is stored only if something has been put into it. */
  get willBeStored(): boolean {
    return (
      this.#cycle.isSaving &&
      (!this.isRemoved || this.keepsPages || this.names.size > 0 || this.#cycle.flashes.length > 0)
    );
  }

  get currentPage(): PageName | null {
    return (this.#locals.__page__ as PageName | null | undefined) ?? null;
  }

  get stack(): PageName[] {
    this.#locals.__pages__ ??= [];
    return this.#locals.__pages__ as PageName[];
  }

  /** Tells this visit to the current page from earlier ones. */
  get arrival(): number {
    return this.#arrivals.at(-1) as number;
  }

  /** Makes a page current for this request only, as when the address chooses it. */
  showPage(name: PageName): void {
    this.keepsPages = false;
    this.#locals.__page__ = name;
  }

  replacePage(name: PageName): void {
    if (this.#arrivals.length > 1) this.#arrivals.pop();
    this.#arrive(name);
  }

  pushPage(name: PageName): void {
    if (this.currentPage !== null) this.stack.push(this.currentPage);
    this.#arrive(name);
  }

  popPage(): PageName {
    const name = this.stack.pop();
    if (name === undefined) throw new ApplicationError('misuse', 'popPage: the page stack is empty');
    if (this.#arrivals.length > 1) this.#arrivals.pop();
    this.#locals.__page__ = name;
    this.keepsPages = true;
    return name;
  }

  clearStack(): void {
    this.#locals.__pages__ = [];
    this.#arrivals.splice(1, this.#arrivals.length - 2);
  }

  noteModule(name: PageName): void {
    if (this.#moduleLoader && !`${this.#modules}|`.includes(`|${name}|`)) {
      this.#modules += `|${name}`;
    }
  }

  getNames(): string[] {
    return [...this.names];
  }

  get(name: string): unknown {
    return this.#locals[name];
  }

  set(name: string, value: unknown): void {
    this.#locals[name] = value;
    this.mark(name, false);
  }

  delete(name: string): void {
    this.unmark(name);
    delete this.#locals[name];
  }

  start(): void {
    this.isRemoved = false;
  }

  mark(name: string, isShared: boolean): void {
    if (name === '__page__' || name === '__pages__') return;
    if (typeof name !== 'string' || RESERVED.test(name)) {
      throw new ApplicationError('misuse', `"${name}" cannot be added to the session: the name is reserved`);
    }
    this.names.add(name);
    if (isShared) this.#share(name);
  }

  unmark(name: string): void {
    this.names.delete(name);
    this.sharedNames?.delete(name);
  }

  remove(): void {
    this.names.clear();
    this.sharedNames = undefined;
    this.subjects = [];
    this.keepsPages = false;
    this.isRemoved = true;
    this.#modules = '';
    if (this.currentPage !== null) this.noteModule(this.currentPage);
    this.clearStack();
  }

  /** The state, less what the session model keeps elsewhere. */
  encode(withShared: boolean, withFlashes: boolean): string {
    const locals = this.#locals;
    const values: Namespace = {};
    if (this.keepsPages) {
      values.__page__ = locals.__page__;
      values.__pages__ = locals.__pages__;
      values.__arrivals__ = this.#arrivals;
    }
    if (this.subjects.length > 0) values.__subjects__ = this.subjects;
    for (const name of this.names) {
      if (name in locals && (withShared || !this.sharedNames?.has(name))) values[name] = locals[name];
    }
    return this.#pack(values, withFlashes);
  }

  /** What all branches have in common. */
  encodeShared(): string {
    const values: Namespace = {};
    for (const name of this.sharedNames ?? []) if (name in this.#locals) values[name] = this.#locals[name];
    return this.#pack(values, true);
  }

  /** Copies values into the locals and marks them. Changes nothing if it fails. */
  decode(text: string, isShared = false): MaybePromise {
    const { modules, encodedValues } = splitState(text);
    return this.#unpack(modules, encodedValues, isShared);
  }

  #arrive(name: PageName): void {
    this.#locals.__page__ = name;
    this.#arrivals.push(++(this.#arrivals[0] as number));
  }

  #share(name: string): void {
    this.sharedNames ??= new Set();
    this.sharedNames.add(name);
  }

  #pack(values: Namespace, withFlashes: boolean): string {
    if (withFlashes && this.#cycle.flashes.length > 0) values.__flashes__ = this.#cycle.flashes;
    return formatState(this.#modules, values);
  }

  #unpack(modules: string, encoded: string, isShared: boolean, tried?: Set<string>): MaybePromise {
    const unloadedPages = this.#moduleLoader?.claimClasses(encoded).filter((page) => !tried?.has(page));
    if (unloadedPages?.length) {
      const allTried = new Set(unloadedPages).union(tried ?? new Set<string>());
      return this.#loadModules(unloadedPages).then(() => this.#unpack(modules, encoded, isShared, allTried));
    }
    let values: Namespace;
    try {
      values = decodeValues(encoded);
    } catch (error) {
      const { cause } = error as Error;
      if (!(cause instanceof UnknownStoredClass) || tried?.has(cause.className)) throw error;
      return this.#loadModules([STORED_CLASS.exec(cause.className)?.[1] ?? '', ...modules.split('|')]).then(() =>
        this.#unpack(modules, encoded, isShared, new Set(tried).add(cause.className)),
      );
    }
    if (this.#modules === '') this.#modules = modules;
    else for (const name of modules.split('|').slice(1)) this.noteModule(name);
    for (const name of Object.keys(values)) this.#restore(name, values[name], isShared);
  }

  #restore(name: string, value: unknown, isShared: boolean): void {
    if (name === '__arrivals__') this.#arrivals = value as number[];
    else if (name === '__flashes__') this.#cycle.flashes = value as Flash[];
    else if (name === '__subjects__') this.subjects = value as SessionState['subjects'];
    else {
      this.#locals[name] = value;
      if (name === '__page__' || name === '__pages__') this.keepsPages = true;
      else {
        this.names.add(name);
        this.hasRestoredVariable = true;
      }
      if (isShared) this.#share(name);
    }
  }

  /** A fresh process learns the classes in a session by loading the pages that put them there. */
  async #loadModules(names: readonly string[]): Promise<void> {
    for (const name of names) await this.#moduleLoader?.load(name);
  }
}

import { ApplicationError } from '../errors/classes.js';
import { aliasName } from '../languages/albatross/runtime/controls.js';
import type { Lookup, Macro } from '../languages/albatross/runtime/definitions.js';
import { fieldValue, findField, setField } from '../languages/albatross/runtime/fields.js';
import { adoptFile } from '../languages/albatross/runtime/includes.js';
import { AlbatrossScope } from '../languages/albatross/runtime/scope.js';
import { runWithState } from '../python/modules/index.js';
import { answerToPythonNames, MISSING } from '../python/values/index.js';
import { Output } from '../render/output.js';
import { createNamespace } from '../render/scope.js';
import type { Linker } from './linker.js';
import { macroArgument, popMacroArguments, pushMacroArguments } from './macro-arguments.js';
import { HOST, LINKED, LINKER, SCOPE } from './private-keys.js';
import type { Resources } from './resources.js';
import type { Renderable, TagClass } from './tags.js';
import type { Template } from './template.js';

/** What templates run in: their names and their output. Templates see it as `__ctx__`, and custom tags are given it. */
export class TemplateContext<Locals extends object = Record<string, unknown>> {
  /** @internal */
  readonly [SCOPE]: AlbatrossScope;
  /** @internal */
  readonly [LINKER]: Linker;
  readonly #resources: Resources;

  constructor(resources: Resources);
  /** @internal For a plain render, which has its scope already. */
  constructor(resources: Resources, scope: AlbatrossScope);
  constructor(resources: Resources, scope?: AlbatrossScope) {
    this.#resources = resources;
    this[LINKER] = resources[LINKER];
    this[SCOPE] = scope ?? new AlbatrossScope(resources[HOST], new Output((text) => this.sendContent(text)), undefined);
    this[SCOPE].knownContext = this;
  }

  /** The names that templates read and assign. */
  get locals(): Locals {
    return this[SCOPE].visibleLocals() as Locals;
  }

  clearLocals(): void {
    this[SCOPE].locals = createNamespace();
  }

  /** The names that are searched after the locals, and before those of the `globals` option. */
  get globals(): Record<string, unknown> {
    return this[SCOPE].ownGlobals() as Record<string, unknown>;
  }

  set globals(globals: object) {
    this.setGlobals(globals);
  }

  /** Sets the names that are searched after the locals. */
  setGlobals(globals: object): void {
    this[SCOPE].setGlobals(globals);
  }

  /** Evaluates a Python expression. Never pass it text that a visitor supplied. */
  evalExpr(expression: string): unknown {
    const scope = this[SCOPE];
    const prepared = scope.tagSite?.definitions?.expressions.get(expression);
    return runWithState(scope.output, () =>
      prepared ? prepared.in('')(scope, '') : this.#resources[HOST].environment.evaluateIn(scope, expression),
    );
  }

  /** Reads a field by its path, such as `rows[2].code`. A missing one gives null. */
  getValue(name: string): unknown {
    return fieldValue(this[SCOPE], name);
  }

  /** Assigns a field by its path, or passes a command such as `nextpage,rows` to its iterator. */
  setValue(name: string, value: unknown): void {
    setField(this[SCOPE], name, value);
  }

  hasValue(name: string): boolean {
    return findField(this[SCOPE], name) !== MISSING;
  }

  hasValues(...names: string[]): boolean {
    return names.every((name) => this.hasValue(name));
  }

  /** Turns `n.value().selected` into `node12.selected`, keeping the object in the locals and session under its alias. */
  makeAlias(name: string): string {
    const dot = name.lastIndexOf('.');
    if (dot < 0) throw new ApplicationError('bad-argument', `the alias "${name}" must end in ".attribute"`);
    return aliasName(this[SCOPE], this.evalExpr(name.slice(0, dot)), name.slice(dot + 1));
  }

  /** Appends to the output, without escaping. */
  writeContent(text: string): void {
    this[SCOPE].output.write(text);
  }

  /** Gathers the output from here on, until `popContentTrap`. Traps nest. */
  pushContentTrap(): void {
    this[SCOPE].output.pushTrap();
  }

  popContentTrap(): string {
    return this[SCOPE].output.popTrap();
  }

  /** Sends the output so far. Inside a trap it does nothing. */
  flushContent(): void | Promise<void> {
    return this[SCOPE].output.flush();
  }

  flushHtml(): void | Promise<void> {
    return this.flushContent();
  }

  /** Drops the output that has not been sent, and all traps. */
  resetContent(): void {
    this[SCOPE].output.reset();
  }

  /** Receives flushed text. A promise holds a streaming render back, and an exception stops it. */
  sendContent(_text: string): void | Promise<void> {
    throw new ApplicationError('misuse', 'this context has nowhere to send its output; override sendContent');
  }

  /** `<al-include>` calls this too. */
  loadTemplate(name: string): Template {
    const template = this.#resources.loadUnshared(name);
    adoptFile(this[SCOPE], template[LINKED]);
    return template;
  }

  loadTemplateOnce(name: string): Template | undefined {
    const template = this.#resources.loadTemplateOnce(name);
    adoptFile(this[SCOPE], (this.#resources.findLoadedOnce(name) as Template)[LINKED]);
    return template;
  }

  /** `names` are put in the locals first. They are for what only the template needs. */
  runTemplate(name: string, names?: object): void {
    Object.assign(this.locals, names);
    this.loadTemplate(name).toHtml(this);
  }

  /** Runs a template only when it is first loaded or has been reloaded: the way to load a file of macros. */
  runTemplateOnce(name: string): void {
    this.loadTemplateOnce(name)?.toHtml(this);
  }

  /** Runs a template, awaiting its promises and sending at each flush point. */
  async streamTemplate(name: string, names?: object): Promise<void> {
    Object.assign(this.locals, names);
    await this.loadTemplate(name).toHtmlAsync(this);
  }

  registerMacro(name: string, macro: Macro): void {
    this[SCOPE].reach({ macros: new Map([[name, macro]]), lookups: new Map() });
    if (!this[SCOPE].output.client) this.#resources.registerMacro(name, macro);
  }

  getMacro(name: string): Macro | undefined {
    return this[SCOPE].findMacro(name);
  }

  /** In a custom tag, what `<al-usearg>` would write there. The unnamed argument is `''`. */
  getMacroArg(name = ''): Renderable {
    return macroArgument(this[SCOPE], name);
  }

  /** Supplies arguments to the content and templates that run until `popMacroArgs`. */
  pushMacroArgs(pieces: Readonly<Record<string, Renderable>>): void {
    pushMacroArguments(this[SCOPE], pieces);
  }

  popMacroArgs(): void {
    popMacroArguments(this[SCOPE]);
  }

  registerLookup(name: string, lookup: Lookup): void {
    this[SCOPE].reach({ macros: new Map(), lookups: new Map([[name, lookup]]) });
    if (!this[SCOPE].output.client) this.#resources.registerLookup(name, lookup);
  }

  getLookup(name: string): Lookup | undefined {
    return this[SCOPE].findLookup(name);
  }

  registerTagclasses(...classes: TagClass[]): void {
    this.#resources.registerTagclasses(...classes);
  }

  getTagclass(name: string): TagClass | undefined {
    return this.#resources.getTagclass(name);
  }

  // The tags call what follows. An application's context records forms and knows URLs; this one does neither.

  formOpen(): void {}

  /** Writes the form's hidden fields. */
  formClose(): void {}

  /** Whether the open form has drawn a file input. */
  needsMultipart(): boolean {
    return false;
  }

  /** Notes a control that the form has drawn. `type` is the input's type, `select` or `textarea`. */
  inputAdd(_type: string, _name: string, _value?: unknown, _isList?: boolean): void {}

  currentUrl(): string {
    return '';
  }

  /** The URL of the page with this name. */
  redirectUrl(location: string): string {
    return location;
  }

  addSessionVars(..._names: string[]): void {}
}

answerToPythonNames(TemplateContext);

import type { Node } from '../../compiler/tree.js';
import type { ErrorCode } from '../../errors/codes.js';
import type { Expression } from '../../python/syntax/ast.js';
import type { ParsedFile, Project } from '../project.js';
import { type Arm, loose, type Member, type Members, type Span, type Type, UNKNOWN } from '../types/type.js';
import { type Fact, Flow } from './flow.js';
import { type Path, pathOf } from './paths.js';
import type { Page, Site, Surroundings } from './site.js';

export interface Finding extends Span {
  readonly code: ErrorCode;
  readonly reason: string;
  /** It stands under a test, which may keep this page away from it. */
  readonly isConditional: boolean;
}

export type Role = 'name' | 'attribute' | 'binding' | 'keyword' | 'field' | 'button' | 'pattern' | 'macro' | 'template';

/** A name in a template, with what it was found to mean. */
export interface Occurrence extends Span {
  readonly role: Role;
  readonly name: string;
  /** Several when a union has several. None when it is unknown or wrong. */
  readonly members: readonly Member[];
  readonly type?: Type | undefined;
  /** What else could stand here. */
  offers?(): readonly Member[];
}

/** What a template language adds to Python. */
export interface Dialect {
  /** A name that is no variable. It is undefined if the language and the data lack it. */
  find(name: string, isPlaceholder: boolean): Member | undefined;
  names(): readonly string[];
  /** The type of a call of the language's runtime, if the dialect has dealt with it and its arguments. */
  runtimeCall(name: string, args: readonly Expression[], at: number): Type | undefined;
  /** Runs the body of a Capture. */
  capture?(at: number, run: () => void): void;
  text?(text: string, at: number): void;
}

/** The parts of the walk that call each other. */
export interface Steps {
  evaluate(walk: Walk, expression: Expression, isCalled?: boolean): Type;
  run(walk: Walk, nodes: readonly Node[]): void;
  runFile(walk: Walk, file: ParsedFile): void;
}

/** The form that is being drawn. Its `page` is the one that it posts to, if that is known. */
export interface OpenForm {
  readonly posts: boolean;
  readonly page: Page | undefined;
  readonly isOwn: boolean;
}

/** A walk stops following macros, includes and methods after this many routines. */
const MOST_ROUTINES = 5000;

/** One template, followed from one site in the order in which it runs. */
export class Walk {
  readonly project: Project;
  readonly site: Site;
  readonly surroundings: Surroundings;
  readonly findings: Finding[] = [];
  readonly occurrences: Occurrence[] = [];
  /** For each file that was asked for, the routines that ran. */
  readonly visited = new Map<string, Set<number>>();
  /** The type that each expression had when it was last evaluated. */
  readonly types = new WeakMap<Expression, Type>();
  readonly autoCalled = new WeakSet<Expression>();
  /** The attributes that the template has assigned, on any object. */
  readonly written = new Set<string>();
  /** The collections that the template has added to. */
  readonly changed = new Set<Arm>();
  /** Variables that a function of the template may assign at any time. */
  readonly volatile = new Set<string>();

  file: ParsedFile;
  dialect!: Dialect;
  data: Members;
  flow = Flow.EMPTY;
  registers = new Map<number, Type>();
  form: OpenForm | undefined;
  /** The flows that have left the innermost loop's body early. */
  jumps: Flow[] = [];
  /** There may be names that the checker has not seen. */
  isOpen = false;
  /** Code is being run only to learn what it assigns. */
  isRehearsal = false;
  /** Faults are caught by the template itself. */
  isMuted = false;
  isConditional = false;
  readonly #steps: Steps;
  #routines = 0;

  constructor(project: Project, surroundings: Surroundings, site: Site, file: ParsedFile, steps: Steps) {
    this.project = project;
    this.surroundings = surroundings;
    this.site = site;
    this.file = file;
    this.data = site.names;
    this.#steps = steps;
  }

  get python2(): boolean {
    return this.project.loader.options.python2 === true;
  }

  /** A faulty tag is left out of the tree, and with it what it would have set or tested. */
  get isDamaged(): boolean {
    return (this.project.faults.get(this.file.name)?.length ?? 0) > 0;
  }

  evaluate(expression: Expression, isCalled = false): Type {
    return this.#steps.evaluate(this, expression, isCalled);
  }

  run(nodes: readonly Node[]): void {
    this.#steps.run(this, nodes);
  }

  /** A template by name. Without one, what it would have set is unknown. */
  load(name: string | undefined): ParsedFile | undefined {
    if (name !== undefined && !this.visited.has(name)) this.visited.set(name, new Set());
    const file = name === undefined ? undefined : this.project.file(name);
    if (!file || this.project.faults.get(file.name)?.length) this.isOpen = true;
    return file;
  }

  runFile(file: ParsedFile): void {
    this.#steps.runFile(this, file);
  }

  runRoutine(file: ParsedFile, index: number): void {
    this.load(file.name);
    this.visited.get(file.name)?.add(index);
    if (++this.#routines > MOST_ROUTINES) this.isOpen = true;
    else this.within({ file, registers: new Map(), jumps: [] }, () => this.run(file.tree.routines[index]?.body ?? []));
  }

  /** Changes some of the state while `action` runs. */
  within<Result>(changes: Partial<Walk>, action: () => Result): Result {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, this[key as keyof Walk]]));
    Object.assign(this, changes);
    try {
      return action();
    } finally {
      Object.assign(this, before);
    }
  }

  pathOf(expression: Expression): Path | undefined {
    return pathOf(expression, this.autoCalled);
  }

  factOf(expression: Expression): Fact | undefined {
    const path = this.flow.facts.size > 0 ? this.pathOf(expression) : undefined;
    return path && this.flow.facts.get(path.text);
  }

  /** A declared type, as tests have narrowed it. */
  narrowed(expression: Expression, declared: Type): Type {
    const fact = this.factOf(expression);
    const type = fact?.type ?? declared;
    return fact?.isLoose || this.isDamaged || this.site.isOneOfSeveral ? loose(type) : type;
  }

  typeOf(expression: Expression): Type {
    return this.types.get(expression) ?? UNKNOWN;
  }

  /** The place of a name that stands at `at`, or just after the `$` or quote there. */
  span(at: number, name: string): Span {
    const offset = this.file.tree.source.text.slice(at, at + name.length + 12).indexOf(name);
    const start = at + Math.max(0, offset);
    return { file: this.file.path, start, end: offset < 0 ? start : start + name.length };
  }

  report(code: ErrorCode, reason: string, where: Span | number): void {
    if (this.isRehearsal || this.isMuted || this.flow.isDead) return;
    const span = typeof where === 'number' ? { file: this.file.path, start: where, end: where } : where;
    this.findings.push({ ...span, code, reason, isConditional: this.isConditional });
  }

  /** A name that the parser made up has no place, and is not noted. */
  note(span: Span, occurrence: Omit<Occurrence, keyof Span>): void {
    if (!this.isRehearsal && span.end > span.start) this.occurrences.push(Object.assign(occurrence, span));
  }
}

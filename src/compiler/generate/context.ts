import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import type { Expression, Placeholder } from '../../python/syntax/ast.js';
import type { Place } from '../../render/mode.js';
import type { EscapeMode } from '../../render/unit.js';
import type { EscapingPlan } from '../escaping/plan.js';
import type { Node } from '../tree.js';

// Generated code uses these short names:
//   U the Unit     S the Scope     o the output so far     p the source offset of what is running
//   t0… temporaries     r0… registers     v0_name… variables     k0… constants     b0… labels

/** A line of JavaScript, and the offset in the template that it comes from. */
export interface Line {
  readonly code: string;
  readonly at: number;
}

/** What shapes the generated code, besides the tree. */
export interface CodeOptions {
  readonly escape: EscapeMode;
  readonly python2: boolean;
  readonly exact?: boolean | undefined;
}

/** How names that are no function's locals are read and written. There is one for each kind of scoping. */
export interface OuterNames {
  /** Declarations at the top of each routine. */
  readonly prelude: string;
  /** The object that assignments go to. */
  readonly holder: string;
  read(frame: Frame, name: string, path: string, at: number): string;
  readPlaceholder(frame: Frame, placeholder: Placeholder): string;
}

/** The two generators call each other, so they meet here and not through imports. */
export interface Generators {
  value(frame: Frame, expression: Expression): string;
  /** Gives a JavaScript boolean. */
  condition(frame: Frame, expression: Expression): string;
  block(frame: Frame, body: readonly Node[]): void;
}

/** What the functions of one routine share while it is generated. */
export class RoutineContext {
  readonly source: Source;
  readonly options: CodeOptions;
  readonly names: OuterNames;
  readonly generators: Generators;
  /** Absent unless the template escapes by context. Inside a copy of another routine, it is that routine's. */
  plan: EscapingPlan | undefined;
  readonly runtimeNames = new Set<string>();
  /** Expression to the name of its constant. */
  readonly constants = new Map<string, string>();
  readonly calleePlaces = new Set<Place>();
  /** Calls whose result is written as it is, each with the place for which a method must then render. */
  readonly resultPlaces = new Map<Expression, Place>();
  readonly registers = new Set<string>();
  /** Whether the file has `from __future__ import division`. */
  dividesTruly = false;
  /** Whether the routine can tell when its text was written, so that `o` must always hold all of it. */
  watchesOutput = true;
  /** Whether the routine is a generator for `createResumable`, in place of an async function. */
  isResumable = false;
  #serial = 0;

  constructor(source: Source, options: CodeOptions, names: OuterNames, generators: Generators, plan?: EscapingPlan) {
    this.source = source;
    this.options = options;
    this.names = names;
    this.generators = generators;
    this.plan = plan;
  }

  unique(prefix: string): string {
    return prefix + this.#serial++;
  }

  /** The serial makes it unique, so the name is only there to be read. */
  variable(name: string): string {
    return `${this.unique('v')}_${name.replace(/\W/g, '')}`;
  }
}

const INLINE_LOOKUPS = 24;
const INLINE_TESTS = 48;

export interface LoopLabels {
  readonly next: string;
  readonly exit: string;
}

/** One JavaScript function being generated: a routine, or a function or comprehension inside it. */
export class Frame {
  readonly routine: RoutineContext;
  readonly parent: Frame | undefined;
  readonly awaits: boolean;
  /** Python name to JavaScript variable. */
  readonly locals = new Map<string, string>();
  readonly declaredGlobal = new Set<string>();
  /** Names of a flat scope whose current value is also in a JavaScript variable. */
  readonly mirrors = new Map<string, string>();
  /** Locals that are sure to hold a value here, so that reading them needs no test. */
  readonly bound = new Set<string>();
  readonly lines: Line[] = [];
  /** `:=` binds in the frame around a comprehension. */
  isComprehension = false;
  /** Under `exact`, the only locals from outside this lambda or comprehension that its placeholders see. */
  namedPlainly: ReadonlySet<string> | undefined;
  canYield = false;
  loop: LoopLabels | undefined;
  /** Inside a loop, the variable that holds the text before `o`. */
  setAside: string | undefined;
  /** Inside an `except`, the variables that hold what was thrown and where. */
  thrown: { readonly error: string; readonly position: string } | undefined;
  temporariesInUse = 0;
  temporariesNeeded = 0;
  readonly #temporaryPrefix: string;
  #inlineLookups = 0;
  #inlineTests = 0;

  constructor(routine: RoutineContext, parent: Frame | undefined, awaits: boolean, temporaryPrefix?: string) {
    this.routine = routine;
    this.parent = parent;
    this.awaits = awaits;
    this.#temporaryPrefix = temporaryPrefix ?? (parent ? `${routine.unique('t')}_` : 't');
  }

  value(expression: Expression): string {
    return this.routine.generators.value(this, expression);
  }

  condition(expression: Expression): string {
    return this.routine.generators.condition(this, expression);
  }

  block(body: readonly Node[]): void {
    this.routine.generators.block(this, body);
  }

  emit(code: string, at: number): void {
    this.lines.push({ code, at });
  }

  /** A variable that is free again when the current statement ends. */
  temporary(): string {
    this.temporariesNeeded = Math.max(this.temporariesNeeded, this.temporariesInUse + 1);
    return this.#temporaryPrefix + this.temporariesInUse++;
  }

  get temporaries(): string[] {
    return Array.from({ length: this.temporariesNeeded }, (_, index) => this.#temporaryPrefix + index);
  }

  /** Names an export of the runtime. */
  runtime(name: string): string {
    this.routine.runtimeNames.add(name);
    return name;
  }

  call(name: string, ...args: string[]): string {
    return `${this.runtime(name)}(${args.join(', ')})`;
  }

  /** A runtime call whose failure is reported at `at`, whatever positions its arguments went through. */
  callAt(at: number, name: string, ...args: string[]): string {
    const last = args.at(-1) ?? '...';
    if (last.startsWith('...') || !args.some((argument) => argument.includes('p = '))) {
      return `(p = ${at}, ${this.call(name, ...args)})`;
    }
    if (isSimple(last)) return this.call(name, ...args.slice(0, -1), `(p = ${at}, ${last})`);
    const held = this.temporary();
    return this.call(name, ...args.slice(0, -1), `(${held} = ${last}, p = ${at}, ${held})`);
  }

  /** As `callAt`, for the operation that carries out `call`, which may reach a method of the template. */
  callFor(call: Expression, at: number, name: string, ...args: string[]): string {
    const place = this.routine.resultPlaces.get(call);
    if (place === undefined) return this.callAt(at, name, ...args);
    return this.callAt(at, 'callInPlace', 'S', quote(place), this.runtime(name), ...args);
  }

  /** Evaluates `code` once, when the routine is generated. */
  constant(code: string): string {
    const { constants } = this.routine;
    if (!constants.has(code)) constants.set(code, `k${constants.size}`);
    return constants.get(code) as string;
  }

  /** In an awaiting frame, waits for `code`. */
  awaited(code: string): string {
    if (!this.awaits) return code;
    return `(${this.routine.isResumable && !this.parent ? 'yield' : 'await'} ${code})`;
  }

  /** In an awaiting frame, waits for `code` if it gives a promise. */
  settled(code: string): string {
    if (!this.awaits) return code;
    const held = this.temporary();
    const isPromise = this.wantsInlineTest()
      ? `typeof (${held} = ${code}) === "object" && typeof ${held}?.then === "function"`
      : this.call('isThenable', `${held} = ${code}`);
    return `(${isPromise} ? ${this.awaited(held)} : ${held})`;
  }

  /** The JavaScript variable behind a local of this function or of one around it. */
  variableOf(name: string): string | undefined {
    if (this.declaredGlobal.has(name)) return undefined;
    return this.locals.get(name) ?? this.parent?.variableOf(name);
  }

  /**
   * Whether to look a name up inline here. That is several times as much code, and V8 takes most of the time of
   * compiling, so a long routine does it only in its loops and for its first names.
   */
  wantsInlineLookup(): boolean {
    return this.loop !== undefined || this.parent !== undefined || this.#inlineLookups++ < INLINE_LOOKUPS;
  }

  /**
   * Whether to write out a test that the runtime could make, so that it learns the values of its own site. That is
   * more code, which only a loop repays, and V8 inlines too little into a very long function for it to matter there.
   */
  wantsInlineTest(): boolean {
    return this.loop !== undefined && this.#inlineTests++ < INLINE_TESTS;
  }

  /** The variable of a local that is sure to hold a value. */
  boundVariable(name: string): string | undefined {
    return this.bound.has(name) ? this.locals.get(name) : undefined;
  }

  fail(reason: string, at: number): never {
    throw new TemplateError('syntax', reason, this.routine.source.position(at));
  }
}

/** Whether code is a variable or a small literal, which needs no temporary to be used twice or late. */
export const isSimple = (code: string): boolean => /^(?:\(?\w+\)?|"\w*")$/.test(code);

/** Template text reaches the generated code only through this function and `member`. */
export const quote = (text: string): string => JSON.stringify(text);

/** The access `.name`, or `["name"]` where the name is not plain ASCII. */
export function member(object: string, name: string, optional = false): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return `${object}${optional ? '?.' : '.'}${name}`;
  return `${object}${optional ? '?.' : ''}[${quote(name)}]`;
}

/** An expression that rebuilds a compile-time error when the code runs. It needs the runtime's `compilerFault`. */
export function faultCode({ code, reason, line, column }: TemplateError): string {
  return `compilerFault(U, ${quote(code)}, ${quote(reason)}, ${line}, ${column})`;
}

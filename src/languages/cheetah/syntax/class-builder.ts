import { assign, constant, evaluate, intrinsic, machinery, staticData } from '../../../compiler/build.js';
import { analyseFunction } from '../../../compiler/scopes.js';
import type { Node, RoutineDefinition, TemplateTree } from '../../../compiler/tree.js';
import { holds, type partsOf, walk } from '../../../compiler/walk.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression, Import, ImportFrom, Name, Parameter, Register } from '../../../python/syntax/ast.js';
import type { MethodDescription } from '../runtime/methods.js';
import { PRESET_NAMES } from '../runtime/preset-names.js';
import { withDirectCalls } from './direct-calls.js';
import { MethodBuilder } from './method-builder.js';
import { keepingUnfinishedText } from './unfinished-text.js';

const BUILT_IN_DECORATORS = new Set(['staticmethod', 'classmethod', 'property']);

const nameAt = (name: string, at: number): Name => ({ kind: 'Name', name, at });

const mentions = (parts: (Node | Expression)[], name: string): boolean =>
  holds(parts, (part) => part.kind === 'Name' && part.name === name);

/** A `$trans` that is only written, or has other attributes, is data. */
function usesTransaction(part: Node | Expression): boolean {
  if (part.kind === 'Name') return part.name === 'trans';
  if (part.kind === 'Placeholder') return /^trans\.(?:response|request|session|application)\b/.test(part.path);
  return part.kind === 'Call' && part.keywords.some(({ name }) => name === 'trans');
}

/** What some code uses, gathered in one walk because compiling long templates spends its time in walks. */
function usesIn(parts: Node[]) {
  const uses = { names: new Set<string>(), kinds: new Set<string>(), hasWriter: false, hasTransaction: false };
  walk(parts, (part) => {
    uses.kinds.add(part.kind);
    if (part.kind === 'Name' || part.kind === 'Placeholder') uses.names.add(part.name);
    // `$write` without a call is data.
    const plain =
      part.kind === 'Call' && part.callee.kind === 'Placeholder' ? part.callee : part.kind === 'Name' && part;
    if (plain && plain.name === 'write') uses.hasWriter = true;
    if (usesTransaction(part)) uses.hasTransaction = true;
    return true;
  });
  return uses;
}

type Uses = ReturnType<typeof usesIn>;

export interface ClassOptions {
  readonly exact: boolean;
  /** Whether the text of a block or include stays when it fails. */
  readonly keepsUnfinishedText: boolean;
}

/** Gathers what a template defines, and writes the set-up routine that builds its class. */
export class ClassBuilder {
  readonly main: MethodBuilder;
  /** Whether `#implements` named the main method. */
  isMainRenamed = false;
  parent: Expression | undefined;
  /** The classes after the first in `#extends A, B`. */
  readonly laterParents: Expression[] = [];
  readonly #options: ClassOptions | undefined;
  readonly #source: Source;
  readonly #methods: MethodBuilder[] = [];
  readonly #imports: Node[] = [];
  readonly #importedNames = new Set<string>();
  readonly #moduleStatements: Node[] = [];
  readonly #attributeStatements: Node[] = [];
  readonly #attributes = new Map<string, Register>();
  #registers = 0;
  /** The set-up's parameter, on which it defines the class. */
  readonly definition = this.register(0);

  constructor(source: Source, mainName: string, at = 0, options?: ClassOptions) {
    this.#options = options;
    this.#source = source;
    this.main = new MethodBuilder(mainName, `"${source.filename}"`, at);
  }

  register(at: number): Register {
    return { kind: 'Register', id: this.#registers++, at };
  }

  addMethod(method: MethodBuilder): void {
    this.#methods.push(method);
  }

  addImport(statement: Import | ImportFrom): void {
    this.#imports.push(statement);
    for (const { name, alias } of statement.kind === 'Import' ? statement.modules : statement.names) {
      this.#importedNames.add(alias ?? name);
    }
  }

  hasImported(name: string): boolean {
    return this.#importedNames.has(name);
  }

  addModuleStatement(statement: Node): void {
    this.#moduleStatements.push(statement);
  }

  addAttribute(name: string, value: Expression): void {
    const { at } = value;
    const register = this.register(at);
    this.#attributeStatements.push(
      assign(register, this.#seeingAttributes(value)),
      evaluate(intrinsic('cheetahDefineAttribute', [this.definition, constant(name, at), register], at)),
    );
    this.#attributes.set(name, register);
  }

  toTree(): TemplateTree {
    const { at } = this.main;
    const methods = [...this.#methods, this.main];
    // Reading a property to see what it is would run it.
    const names = new Map(
      this.#methods.flatMap(({ name, decorators }, index) => (decorators.length === 0 ? [[name, index + 1]] : [])),
    );
    const uses = methods.map((method) => usesIn(method.body));
    const routines = methods.map((method, index) => this.#routine(method, names, uses[index] as Uses));
    const body = [
      ...this.#imports,
      ...this.#moduleStatements,
      ...(this.parent
        ? [evaluate(intrinsic('cheetahExtend', [this.definition, this.parent, ...this.laterParents], this.parent.at))]
        : []),
      ...methods.map((method, index) => this.#define(method, index + 1, uses[index] as Uses)),
      ...this.#attributeStatements,
    ];
    this.#checkJumps(body, false);
    uses.push(usesIn(body));
    const presets = Object.keys(PRESET_NAMES).filter((name) => uses.some((each) => each.names.has(name)));
    body.unshift(evaluate(intrinsic('cheetahPreset', [this.definition, staticData(presets, at)], at)));
    const setUp = { label: 'the set-up of the template', parameters: [this.definition], body, at };
    return { source: this.#source, scoping: 'lexical', routines: [setUp, ...routines] };
  }

  /** As in a Python class body, an attribute's value may use the attributes before it. */
  #seeingAttributes(value: Expression): Expression {
    const used = new Map<string, Register>();
    walk([value], (part) => {
      const register = part.kind === 'Name' && this.#attributes.get(part.name);
      if (register) used.set(part.name, register);
      return true;
    });
    if (used.size === 0) return value;
    const { at } = value;
    const parameters = [...used.keys()].map((name): Parameter => ({ name, role: 'plain' }));
    const callee: Expression = { kind: 'Lambda', parameters, body: value, at };
    return { kind: 'Call', callee, positional: [...used.values()], keywords: [], at };
  }

  /** Adds the locals that Cheetah gives every method, where the method uses them. */
  #routine(method: MethodBuilder, methods: ReadonlyMap<string, number>, uses: Uses): RoutineDefinition {
    const { label, at } = method;
    const register = (where: number): Register => this.register(where);
    const { exact = false, keepsUnfinishedText = false } = this.#options ?? {};
    const body = exact ? method.current : withDirectCalls(method.current, method.parameters, methods, register);
    if (uses.kinds.has('Break') || uses.kinds.has('Continue')) this.#checkJumps(body, false);
    const isFree = (name: string): boolean => !method.parameters.some((each) => each.name === name);
    if (uses.names.has('KWS') && isFree('KWS') && method.parameters.at(-1)?.role !== 'keywords') {
      method.parameters.push({ name: 'KWS', role: 'keywords' });
    }
    if (uses.hasWriter && isFree('write')) {
      body.unshift(assign(nameAt('write', at), machinery('writer', at)));
    }
    if (isFree('cls') && method.decorators.some((each) => mentions([each], 'classmethod'))) {
      body.unshift(assign(nameAt('cls', at), nameAt('self', at)));
    }
    const isUnbound = (name: string): boolean => isFree(name) && !analyseFunction(body).locals.has(name);
    if ((uses.hasTransaction || (exact && uses.names.has('trans'))) && isUnbound('trans')) {
      const take: Expression = { kind: 'Lambda', parameters: [], body: machinery('taken-output', at), at };
      const args = [machinery('scope', at), machinery('unit', at), machinery('writer', at), take];
      body.unshift(assign(nameAt('trans', at), intrinsic('cheetahTransaction', args, at)));
    }
    if (exact && uses.names.has('SL') && isUnbound('SL')) {
      const callee: Expression = { kind: 'Attribute', object: nameAt('self', at), name: 'searchList', at };
      body.unshift(assign(nameAt('SL', at), { kind: 'Call', callee, positional: [], keywords: [], at }));
    }
    const parameters = method.parameters.map(({ name }) => nameAt(name, at));
    if (keepsUnfinishedText && !uses.kinds.has('Yield')) {
      const kept = keepingUnfinishedText(body, register, at);
      // A method that transforms has an output of its own.
      method.transforms ||= kept.needsOwnOutput;
      return { label, parameters, body: kept.body, isFileBody: method === this.main, at };
    }
    return { label, parameters, body, isFileBody: method === this.main, at };
  }

  #define(method: MethodBuilder, index: number, uses: Uses): Node {
    const { name, parameters, at } = method;
    const isBuiltIn = (each: Expression): each is Name => each.kind === 'Name' && BUILT_IN_DECORATORS.has(each.name);
    const marks = method.decorators.filter(isBuiltIn).map((each) => each.name);
    const kinds = new Set<string>();
    walk(uses.kinds.has('Yield') || uses.kinds.has('Return') ? method.body : [], (part) => {
      if (part.kind === 'Yield' || (part.kind === 'Return' && part.value)) kinds.add(part.kind);
      return part.kind !== 'FunctionDefinition' && part.kind !== 'Lambda';
    });
    const description: MethodDescription = {
      name,
      parameters: parameters.map((each) => [each.name, each.role, each.default !== undefined]),
      placement: marks.includes('property') ? 'property' : marks.length > 0 ? 'static' : 'method',
      result: kinds.has('Yield') ? 'generator' : method.transforms ? 'transformed' : kinds.size > 0 ? 'value' : 'text',
      main: method !== this.main ? 'no' : this.isMainRenamed ? 'renamed' : 'yes',
    };
    const defaults = parameters.map((each) => each.default ?? constant(null, at));
    const args: Expression[] = [
      this.definition,
      staticData(description, at),
      { kind: 'RoutineReference', index, at },
      { kind: 'List', items: defaults, at },
      { kind: 'List', items: method.decorators.filter((each) => !isBuiltIn(each)), at },
    ];
    return evaluate(intrinsic('cheetahDefineMethod', args, at));
  }

  #checkJumps(parts: ReturnType<typeof partsOf>, isInLoop: boolean): void {
    walk(parts, (part) => {
      const refuse = (reason: string): never => {
        throw new TemplateError('syntax', reason, this.#source.position(part.at));
      };
      if ((part.kind === 'Break' || part.kind === 'Continue') && !isInLoop) {
        refuse(`"${part.kind.toLowerCase()}" is not inside a loop`);
      }
      if (part.kind !== 'For' && part.kind !== 'While' && part.kind !== 'FunctionDefinition') return true;
      this.#checkJumps(part.body, part.kind !== 'FunctionDefinition');
      if (part.kind !== 'FunctionDefinition') this.#checkJumps(part.otherwise, isInLoop);
      return false;
    });
  }
}

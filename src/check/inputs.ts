import { namesBoundBy, namesIn } from '../compiler/scopes.js';
import type { Node } from '../compiler/tree.js';
import { partsOf, walk } from '../compiler/walk.js';
import { UNTRANSLATED } from '../i18n/translations.js';
import type { LoopOptions } from '../languages/albatross/runtime/list-iterator.js';
import { CheetahTemplate } from '../languages/cheetah/runtime/template.js';
import type { Expression, Intrinsic } from '../python/syntax/ast.js';
import { BUILTIN_METHOD_NAMES, translators } from '../python/values/index.js';
import {
  fileOfParent,
  type ParsedFile,
  type Project,
  type Reference,
  referenceAt,
  routinesOfLookup,
} from './project.js';
import { Shape } from './shape.js';

/** What a template has assigned, each with the input that it stands for if it is one. Registers go by `#id`. */
type Bindings = Map<string, Shape | undefined>;

const ALWAYS_THERE = [
  '__ctx__',
  '__page__',
  '__pages__',
  'eval',
  'locals',
  'globals',
  'self',
  ...Object.keys(translators(UNTRANSLATED)),
];

/** Follows a template in the order in which it runs, noting each name that it reads before it has set it. */
class InputFinder {
  readonly inputs = new Shape();
  readonly #project: Project;
  readonly #provided = new Set(ALWAYS_THERE);
  readonly #running = new Set<unknown>();
  /** The iterators of `<al-for iter>`, whose `value()` is an item of an input. */
  readonly #iterators = new Map<string, Shape | undefined>();
  #bindings: Bindings = new Map();
  #file: ParsedFile;

  constructor(project: Project, file: ParsedFile) {
    const { globals, builtins } = project.loader.environmentFor(file.language);
    for (const name of [globals, builtins].flatMap(Object.keys)) this.#provided.add(name);
    this.#project = project;
    this.#file = file;
    this.#runFile(file);
  }

  #runFile(file: ParsedFile | undefined): void {
    if (!file) return;
    const { routines, scoping } = file.tree;
    if (scoping === 'flat') {
      this.#run(file, [routines.findIndex(({ isFileBody }) => isFileBody)]);
      return;
    }
    this.#provideMembers(file);
    for (const index of routines.keys()) {
      this.#inScope(routines[index]?.parameters.flatMap(namesIn) ?? [], () => {
        this.#run(file, [index]);
        if (index === 0) for (const name of this.#bindings.keys()) this.#provided.add(name);
      });
    }
  }

  /** Methods, attributes and `#set global` names serve the whole template, wherever they are defined. */
  #provideMembers({ tree }: ParsedFile): void {
    for (const name of Object.getOwnPropertyNames(CheetahTemplate.prototype)) this.#provided.add(name);
    walk(
      tree.routines.flatMap(({ body }) => body),
      (part) => {
        if (part.kind !== 'Intrinsic' || !/^cheetah(?:Define|SetGlobal|Preset)/.test(part.name)) return true;
        const { value } = part.arguments[1] as { value?: string | string[] | { name: string } };
        for (const each of [value ?? []].flat()) this.#provided.add(typeof each === 'string' ? each : each.name);
        return true;
      },
    );
  }

  #run(file: ParsedFile, indexes: readonly number[]): void {
    const outer = this.#file;
    for (const routine of indexes.map((index) => file.tree.routines[index])) {
      if (routine === undefined || this.#running.has(routine)) continue;
      this.#running.add(routine);
      this.#file = file;
      for (const node of routine.body) this.#visit(node);
      this.#running.delete(routine);
    }
    this.#file = outer;
  }

  #inScope(names: readonly string[], action: () => void): void {
    const outer = this.#bindings;
    this.#bindings = new Map([...outer, ...names.map((name) => [name, undefined] as const)]);
    action();
    this.#bindings = outer;
  }

  #bind(target: Expression | undefined, shape: Shape | undefined): void {
    if (target?.kind === 'Name') this.#bindings.set(target.name, shape);
    else if (target?.kind === 'Register') this.#bindings.set(`#${target.id}`, shape);
    else if (target?.kind === 'Attribute' || target?.kind === 'Subscript') this.#visit(target.object);
    else for (const name of namesIn(target)) this.#bindings.set(name, undefined);
  }

  #read(name: string, mayBeInput: boolean): Shape | undefined {
    if (this.#bindings.has(name)) return this.#bindings.get(name);
    return mayBeInput && !this.#provided.has(name) ? this.inputs.member(name) : undefined;
  }

  /** Gives the input that an expression stands for, if it is one. */
  #visit(part: Node | Expression | undefined): Shape | undefined {
    if (part === undefined) return undefined;
    switch (part.kind) {
      case 'Name':
      case 'Placeholder':
        return this.#read(part.name, part.kind === 'Placeholder' || this.#file.tree.scoping === 'flat');
      case 'Register':
        return this.#read(`#${part.id}`, false);
      case 'Attribute':
      case 'MappedAttribute':
        return this.#visit(part.object)?.member(part.name);
      case 'AutoCall':
        return this.#visitCallee(part.value);
      case 'Call': {
        const { callee } = part;
        this.#visitCallee(callee);
        this.#visitAll(partsOf(part).slice(1));
        const isItem = callee.kind === 'Attribute' && callee.name === 'value' && callee.object.kind === 'Name';
        return isItem ? this.#iterators.get(callee.object.name)?.item() : undefined;
      }
      case 'Intrinsic':
        return this.#visitIntrinsic(part);
      default:
        this.#visitBinding(part);
        return undefined;
    }
  }

  /** A method of Python's own types is no member that the data must have. */
  #visitCallee(callee: Expression): Shape | undefined {
    if (!('object' in callee && 'name' in callee && BUILTIN_METHOD_NAMES.has(callee.name))) return this.#visit(callee);
    this.#visit(callee.object);
    return undefined;
  }

  #visitAll(parts: ReturnType<typeof partsOf>): (Shape | undefined)[] {
    return parts.map((part) => this.#visit(part));
  }

  #visitIntrinsic(call: Intrinsic): Shape | undefined {
    const shapes = this.#visitAll(call.arguments);
    this.#follow(referenceAt(call, this.#file));
    if (call.name === 'itemsOfPass') return shapes[0];
    if (call.name !== 'beginLoop' && call.name !== 'beginTree') return undefined;
    const { name, columns, hasSequence } = (call.arguments[1] as { value: Partial<LoopOptions> }).value;
    const sequence = hasSequence === false ? this.#iterators.get(name ?? '') : columns === 0 ? shapes[2] : undefined;
    if (name) {
      this.#bindings.set(name, undefined);
      this.#iterators.set(name, sequence);
    }
    return sequence;
  }

  #visitBinding(part: Node | Expression): void {
    switch (part.kind) {
      case 'Assign':
      case 'NamedExpression': {
        const shape = this.#visit(part.value);
        for (const target of part.kind === 'Assign' ? part.targets : [part.target]) this.#bind(target, shape);
        break;
      }
      case 'For':
        this.#bind(part.target, this.#visit(part.iterable)?.item());
        this.#visitAll([...part.body, ...part.otherwise]);
        break;
      case 'Comprehension':
        this.#inScope([], () => {
          for (const { target, iterable, conditions } of part.clauses) {
            this.#bind(target, this.#visit(iterable)?.item());
            this.#visitAll(conditions);
          }
          this.#visit(part.element);
        });
        break;
      default: {
        for (const name of namesBoundBy(part)) if (part.kind !== 'AugmentedAssign') this.#bindings.set(name, undefined);
        if ('parameters' in part)
          this.#inScope(
            part.parameters.map(({ name }) => name),
            () => this.#visitAll(partsOf(part)),
          );
        else this.#visitAll(partsOf(part));
        this.#follow(referenceAt(part, this.#file));
      }
    }
  }

  #follow(reference: Reference | undefined): void {
    const [project, file] = [this.#project, this.#file];
    if (reference?.kind === 'include' && reference.name !== undefined) this.#runFile(project.file(reference.name));
    if (reference?.kind === 'parent') this.#runFile(project.file(fileOfParent(reference.name)));
    if (reference?.kind === 'inline') this.#run(file, reference.routines);
    if (reference?.kind === 'lookup') {
      for (const [owner, lookup] of project.definitions('lookups', reference.name, file))
        this.#run(owner, routinesOfLookup(lookup));
    }
    if (reference?.kind === 'macro') {
      for (const [owner, macro] of project.definitions('macros', reference.name, file))
        this.#run(owner, [macro.body, ...macro.defaults.routines]);
      // Arguments run late, and so may use what the macro has assigned.
      this.#run(file, reference.given.routines);
    }
  }
}

/** The data that a template needs, with its includes, macros and parents. */
export const inputsOf = (project: Project, file: ParsedFile): Shape => new InputFinder(project, file).inputs;

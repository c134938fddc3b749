// Finds the modules, builtins and methods of Python that a template uses and this package lacks.

import { namesBoundBy, namesIn } from '../compiler/scopes.js';
import type { Node } from '../compiler/tree.js';
import { partsOf, walk } from '../compiler/walk.js';
import { didYouMean } from '../errors/suggest.js';
import { TemplateError } from '../errors/template-error.js';
import { cheetahPackage } from '../languages/cheetah/runtime/link.js';
import { CheetahTemplate } from '../languages/cheetah/runtime/template.js';
import { givesWayToTemplate, importModule, PyModule } from '../python/modules/index.js';
import { STANDARD_NAMES } from '../python/modules/standard.js';
import type { Call, Expression, Import, ImportFrom, Try } from '../python/syntax/ast.js';
import {
  builtinsFor,
  call,
  findAttribute,
  isPlainObject,
  isType,
  MISSING,
  ModuleNotFoundError,
  namesOf,
  receiver2,
  typeName,
} from '../python/values/index.js';
import { escapedMarkupIn } from './escaped-markup.js';
import { fileOfParent, type ParsedFile, type Project } from './project.js';
import { MISSING_BUILTINS, OLD_DICT_METHODS, SAMPLE_ARGUMENTS, STANDARD_LIBRARY } from './python-names.js';

type Part = Node | Expression;

export interface Obstacles {
  /** What is Python's or Cheetah's, and will fail. */
  readonly faults: TemplateError[];
  /** Imports of other modules, which fail unless the program supplies them. */
  readonly notes: TemplateError[];
}

/** A value that is known without running the template. */
interface Known {
  readonly value: unknown;
  /** The dotted name of a module or of something in one. A sample of a type has none. */
  readonly path?: string;
}

const NEEDS_OPTION = ' is Python 2; it needs the "python2" option (--python2)';
const IS_MISSING = ' is not available';

/** The modules that a Cheetah template has without importing them. */
const PRESET_MODULES = ['os', 'sys', 'time'];

const partsIn = ({ tree }: ParsedFile): Node[] => tree.routines.flatMap(({ body }) => body);

/** The names that a file gives a value, and how often. All the imports of one name count once. */
function bindingsIn(file: ParsedFile): Map<string, number> {
  const names = file.tree.routines.flatMap(({ parameters }) => parameters.flatMap(namesIn));
  const imported: string[] = [];
  walk(partsIn(file), (part) => {
    if (part.kind === 'Import' || part.kind === 'ImportFrom') imported.push(...namesBoundBy(part));
    else names.push(...namesBoundBy(part));
    if (part.kind === 'Comprehension') names.push(...part.clauses.flatMap(({ target }) => namesIn(target)));
    if ('parameters' in part) names.push(...part.parameters.map(({ name }) => name));
    if (part.kind === 'Intrinsic' && /^cheetah(?:Define|SetGlobal)/.test(part.name)) {
      const { value } = part.arguments[1] as { value?: string | { name: string } };
      if (value) names.push(typeof value === 'string' ? value : value.name);
    }
    return true;
  });
  const counts = new Map<string, number>();
  for (const name of [...names, ...new Set(imported)]) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

const namesByProject = new WeakMap<Project, Set<string>>();

/** Templates share names through includes and parents, so one that any of them binds may not be the builtin. */
function namesBoundIn(project: Project): Set<string> {
  const names = namesByProject.get(project) ?? new Set(project.files.flatMap((file) => [...bindingsIn(file).keys()]));
  namesByProject.set(project, names);
  return names;
}

/** A template that catches the failure of an import has another way. */
function expectsFailure({ body, handlers }: Try<Node>): boolean {
  const imports = body.some(({ kind }) => kind === 'Import' || kind === 'ImportFrom');
  const catches = (type: Expression | undefined): boolean =>
    type?.kind === 'Tuple'
      ? type.items.some(catches)
      : !type || ('name' in type && /^(?:ImportError|ModuleNotFoundError|Exception)$/.test(type.name));
  return imports && handlers.some(({ type }) => catches(type));
}

function sampleOfLiteral(part: Part): unknown {
  if (part.kind === 'FString' || (part.kind === 'Constant' && typeof part.value === 'string')) return '';
  if (part.kind === 'List' || (part.kind === 'Comprehension' && part.result === 'list')) return [];
  return MISSING;
}

/** Other things in a module, such as `os.environ`, are not looked into. */
const hasFixedNames = ({ value, path }: Known): boolean =>
  path === undefined ||
  value instanceof PyModule ||
  isType(value) ||
  (path.startsWith('Cheetah') && isPlainObject(value));

class Finder {
  readonly obstacles: Obstacles = { faults: [], notes: [] };
  readonly #project: Project;
  readonly #file: ParsedFile;
  readonly #bindings: Map<string, number>;
  readonly #known = new Map<string, Known>();
  readonly #python2: boolean;
  readonly #isLexical: boolean;
  #isGuarded = false;

  constructor(project: Project, file: ParsedFile) {
    this.#project = project;
    this.#file = file;
    this.#bindings = bindingsIn(file);
    this.#python2 = project.loader.options.python2 ?? false;
    this.#isLexical = file.tree.scoping === 'lexical';
    this.#visitAll(partsIn(file));
  }

  #report(reason: string, at: number, list = this.obstacles.faults): undefined {
    if (!this.#isGuarded) list.push(new TemplateError('unsupported', reason, this.#file.tree.source.position(at)));
  }

  #visitAll(parts: readonly (Part | undefined)[]): void {
    for (const part of parts) if (part) this.#visit(part);
  }

  /** `isCalled` also stands for a use as a class, which data is as unlikely to have. */
  #visit(part: Part, isCalled = false): Known | undefined {
    switch (part.kind) {
      case 'Import':
      case 'ImportFrom':
        return this.#visitImport(part);
      case 'Name':
      case 'Placeholder':
        return this.#visitName(part.name, part.at, part.kind === 'Name' && this.#isLexical, isCalled);
      case 'Attribute':
      case 'MappedAttribute':
        return this.#visitAttribute(this.#visit(part.object), part.name, part.at);
      case 'AutoCall': {
        const known = this.#visit(part.value);
        return typeof known?.value === 'function' && !isType(known.value) ? this.#resultOf(known) : known;
      }
      case 'Call':
        return this.#visitCall(part);
      case 'Assign': {
        const known = this.#visit(part.value);
        for (const target of part.targets) {
          if (target.kind !== 'Name') this.#visitAll(partsOf(target).filter((inner) => inner?.kind !== 'Name'));
          // A variable that starts as an empty string or list is often replaced by a form or by the program.
          else if (sampleOfLiteral(part.value) === MISSING) this.#bind(target.name, known);
        }
        return undefined;
      }
      case 'Try':
        return this.#visitTry(part);
      default: {
        this.#visitAll(partsOf(part));
        const value = sampleOfLiteral(part);
        return value === MISSING ? undefined : { value };
      }
    }
  }

  #visitTry(part: Try<Node>): undefined {
    const wasGuarded = this.#isGuarded;
    this.#isGuarded ||= expectsFailure(part);
    this.#visitAll(part.body);
    // What stands in for a module that is there will never run.
    this.#visitAll(part.handlers.flatMap(({ body }) => body));
    this.#isGuarded = wasGuarded;
    for (const { type } of part.handlers) this.#visitClasses(type);
    this.#visitAll([...part.otherwise, ...part.finalizer]);
  }

  #visitClasses(part: Expression | undefined): void {
    if (part?.kind === 'Tuple') for (const item of part.items) this.#visitClasses(item);
    else if (part) this.#visit(part.kind === 'AutoCall' ? part.value : part, true);
  }

  #bind(name: string, known: Known | undefined): void {
    if (known && this.#bindings.get(name) === 1) this.#known.set(name, known);
  }

  #load(name: string, python2 = this.#python2): unknown {
    try {
      return importModule(name, { modules: this.#project.loader.options.modules, python2 });
    } catch (error) {
      if (!(error instanceof ModuleNotFoundError)) throw error;
    }
    const [top, ...inner] = name.split('.');
    if (top !== 'Cheetah' || !this.#isLexical) return MISSING;
    const root: unknown = cheetahPackage(CheetahTemplate);
    return inner.reduce((module, key) => (module === MISSING ? module : findAttribute(module, key)), root);
  }

  #isTemplate(name: string): boolean {
    return this.#isLexical && this.#project.loader.has(fileOfParent(name));
  }

  /** Undefined for a module that is missing, or whose names only the program or another template knows. */
  #module(name: string, at: number): Known | undefined {
    if (givesWayToTemplate(name) && this.#isTemplate(name)) return undefined;
    const value = this.#load(name);
    const top = name.split('.')[0] as string;
    if (value !== MISSING) return value instanceof PyModule || top === 'Cheetah' ? { value, path: name } : undefined;
    if (this.#load(name, true) !== MISSING) return this.#report(`the module "${name}"${NEEDS_OPTION}`, at);
    const cure = 'supply it in the "modules" option (--config)';
    if (top === 'Cheetah' || STANDARD_LIBRARY.has(top) || STANDARD_NAMES.includes(top)) {
      return this.#report(`the module "${name}"${IS_MISSING}; ${cure}`, at);
    }
    return this.#report(`note: the module "${name}" is not one of Python's; ${cure}`, at, this.obstacles.notes);
  }

  #visitImport(part: Import | ImportFrom): undefined {
    const { at } = part;
    if (part.kind === 'Import') {
      for (const { name, alias } of part.modules) {
        const [module, top] = [this.#module(name, at), name.split('.')[0] as string];
        if (module) this.#bind(alias ?? top, alias ? module : this.#module(top, at));
      }
      return;
    }
    const names = part.names.filter(({ name }) => !this.#isTemplate(`${part.module}.${name}`));
    const module = names.length > 0 ? this.#module(part.module, at) : undefined;
    for (const { name, alias } of names) {
      if (name !== '*') this.#bind(alias ?? name, module && this.#visitAttribute(module, name, at));
      else for (const each of namesOf(module?.value)) this.#bindings.set(each, 1);
    }
  }

  /** Only a plain name of a Cheetah or PSP template cannot be data. */
  #visitName(name: string, at: number, isPlain: boolean, isCalled: boolean): Known | undefined {
    if (this.#bindings.has(name)) return this.#known.get(name);
    const { globals = {} } = this.#project.loader.options;
    if (Object.hasOwn(globals, name)) return undefined;
    if (isPlain && PRESET_MODULES.includes(name)) return this.#module(name, at);
    if (!isPlain && (!isCalled || namesBoundIn(this.#project).has(name))) return undefined;
    if (MISSING_BUILTINS.has(name)) return this.#report(`the builtin "${name}"${IS_MISSING}`, at);
    const isOld = !this.#python2 && name in builtinsFor({ python2: true }) && !(name in builtinsFor());
    const isPreset = name === 'unicode' && this.#isLexical;
    return isOld && !isPreset ? this.#report(`the builtin "${name}"${NEEDS_OPTION}`, at) : undefined;
  }

  #visitAttribute(owner: Known | undefined, name: string, at: number): Known | undefined {
    if (!this.#python2 && OLD_DICT_METHODS.has(name)) return this.#report(`the method "${name}"${NEEDS_OPTION}`, at);
    if (!owner || !hasFixedNames(owner)) return undefined;
    const value = findAttribute(this.#python2 ? receiver2(owner.value, name) : owner.value, name);
    const path = owner.path && `${owner.path}.${name}`;
    if (value !== MISSING) return path ? { value, path } : undefined;
    const old = owner.path ? this.#load(owner.path, true) : receiver2(owner.value, name);
    const subject = path ? `"${path}"` : `"${name}" of ${typeName(owner.value)}`;
    if (old !== MISSING && findAttribute(old, name) !== MISSING) return this.#report(subject + NEEDS_OPTION, at);
    return this.#report(subject + IS_MISSING + didYouMean(name, namesOf(owner.value)), at);
  }

  #resultOf(callee: Known | undefined): Known | undefined {
    const args = SAMPLE_ARGUMENTS.get(callee?.path ?? '');
    return args && { value: call(callee?.value, ...args) };
  }

  #visitCall({ callee, positional, keywords }: Call): Known | undefined {
    const known = this.#visit(callee, true);
    const name = 'name' in callee ? callee.name : '';
    for (const [index, argument] of positional.entries()) {
      if (name === 'isinstance' && index === 1) this.#visitClasses(argument);
      else this.#visit(argument);
    }
    this.#visitAll(keywords.map(({ value }) => value));
    const compare = positional[name === 'sort' ? 0 : 1];
    const hasCmp = keywords.some((keyword) => keyword.name === 'cmp') || compare?.kind === 'Lambda';
    if (!this.#python2 && hasCmp && (name === 'sort' || name === 'sorted')) {
      this.#report(`"${name}" with a cmp function${NEEDS_OPTION}`, callee.at);
    }
    return this.#resultOf(known);
  }
}

export function obstaclesIn(project: Project, name: string): Obstacles {
  const file = project.file(name);
  const { faults, notes } = file ? new Finder(project, file).obstacles : { faults: [], notes: [] };
  return { faults, notes: [...notes, ...escapedMarkupIn(project, name)] };
}

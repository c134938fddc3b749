// A Cheetah template is a class. Its methods are followed from the main one, with the types of their arguments.
import { analyseFunction } from '../../compiler/scopes.js';
import { walk as eachPart } from '../../compiler/walk.js';
import { CALLED_BY_NAME, CHEETAHS_MEMBERS } from '../../languages/cheetah/runtime/members.js';
import type { MethodDescription } from '../../languages/cheetah/runtime/methods.js';
import { CheetahTemplate } from '../../languages/cheetah/runtime/template.js';
import type { Expression, Intrinsic } from '../../python/syntax/ast.js';
import { defineFunction } from '../../python/values/index.js';
import { fileOfParent, type ParsedFile } from '../project.js';
import { memberIn } from '../types/attributes.js';
import { judge } from '../types/natives.js';
import {
  type Call,
  collectionOf,
  functionOf,
  literalOf,
  type Member,
  NUMBER,
  STR,
  type Type,
  UNKNOWN,
} from '../types/type.js';
import { bindParameters } from './calls.js';
import { scanMarkup } from './controls.js';
import { Flow } from './flow.js';
import { constantText } from './paths.js';
import type { Dialect, Walk } from './walk.js';

interface Method {
  readonly file: ParsedFile;
  readonly routine: number;
  readonly description: MethodDescription;
  readonly isDecorated: boolean;
  /** The one of the same name in a parent. */
  readonly inherited: Method | undefined;
}

const PLUMBING = new Set([
  ...Object.getOwnPropertyNames(CheetahTemplate.prototype),
  ...CALLED_BY_NAME,
  ...CHEETAHS_MEMBERS,
  'self',
  '__ctx__',
]);
/** Includes that include themselves are followed this deep. */
const DEEPEST = 12;

const dataOf = <Value>(expression: Expression | undefined): Value => (expression as { value: Value }).value;

function runtimeCallsIn({ tree }: ParsedFile): Intrinsic[] {
  const calls: Intrinsic[] = [];
  eachPart(
    tree.routines.flatMap(({ body }) => body),
    (part) => void (part.kind === 'Intrinsic' && calls.push(part)),
  );
  return calls;
}

export class CheetahDialect implements Dialect {
  readonly #walk: Walk;
  readonly #includer: CheetahDialect | undefined;
  readonly #depth: number;
  /** What `#set global` sets anywhere. It is shared with included templates. */
  readonly #globals: Map<string, Member>;
  readonly #members = new Map<string, Member>();
  readonly #methods = new Map<string, Method>();
  /** For each file, what its set-up imports and assigns. */
  readonly #unitNames = new Map<ParsedFile, Map<string, Member>>();
  readonly #running: Method[] = [];
  readonly #called = new Set<Method>();
  #main: Method | undefined;

  constructor(walk: Walk, includer: CheetahDialect | undefined) {
    this.#walk = walk;
    this.#includer = includer;
    this.#depth = includer ? includer.#depth + 1 : 0;
    this.#globals = includer ? includer.#globals : new Map();
  }

  runFile(file: ParsedFile): void {
    const walk = this.#walk;
    const hasHostParent = this.#define(file, []);
    walk.isOpen ||= hasHostParent;
    const main = this.#methods.get(this.#main?.description.name ?? '');
    if (main) this.#call(main);
    // The program may call any method, with other data.
    for (const method of this.#methods.values()) {
      if (!this.#called.has(method)) walk.within({ isOpen: true, isConditional: true }, () => this.#call(method));
    }
  }

  find(name: string, isPlaceholder: boolean): Member | undefined {
    const walk = this.#walk;
    const searched = isPlaceholder ? this.#search(name) : undefined;
    const own = this.#unitNames.get(walk.file)?.get(name);
    const isPlumbing = PLUMBING.has(name);
    // A local that is read before it is set, as in a loop.
    const routine = walk.file.tree.routines[this.#running.at(-1)?.routine ?? 0];
    const isLocal = (): boolean => analyseFunction(routine?.body ?? []).locals.has(name) && !isPlaceholder;
    return searched ?? own ?? (isPlumbing || isLocal() ? { name, type: UNKNOWN } : undefined);
  }

  names(): readonly string[] {
    const walk = this.#walk;
    const own = [this.#globals, this.#members, this.#unitNames.get(walk.file) ?? new Map()].flatMap((each) => [
      ...each.keys(),
    ]);
    return [...own, ...(this.#includer?.names() ?? walk.data.names())];
  }

  text(text: string, at: number): void {
    scanMarkup(this.#walk, text, at);
  }

  runtimeCall(name: string, args: readonly Expression[]): Type | undefined {
    const walk = this.#walk;
    const [first, second, third] = args as Expression[] as [Expression, Expression, Expression];
    switch (name) {
      case 'cheetahBlock':
        return this.#members.get(dataOf(second))?.type ?? UNKNOWN;
      case 'cheetahSuper': {
        const inherited = this.#running.at(-1)?.inherited;
        return inherited ? this.#typeOf(inherited) : UNKNOWN;
      }
      case 'cheetahBind':
        return walk.evaluate(second);
      case 'cheetahRepeat':
        walk.evaluate(first);
        return collectionOf('iterable', NUMBER);
      case 'cheetahInclude':
        this.#include(second, dataOf(third));
        return UNKNOWN;
      // The other branch makes the same call in the usual way.
      case 'cheetahWriteDirectly':
      case 'cheetahWriteMethod':
        return UNKNOWN;
      default:
        return undefined;
    }
  }

  #search(name: string): Member | undefined {
    const walk = this.#walk;
    const outer = this.#includer ? this.#includer.#search(name) : undefined;
    // An attribute that the template sets on itself hides the data.
    const written = walk.written.has(name) ? { name, type: UNKNOWN } : undefined;
    return this.#globals.get(name) ?? outer ?? written ?? this.#members.get(name) ?? memberIn(walk.data, name);
  }

  /** Defines a file's class after those of its parents. True if one of them is not a template. */
  #define(file: ParsedFile, children: readonly ParsedFile[]): boolean {
    const walk = this.#walk;
    const calls = runtimeCallsIn(file);
    const path = constantText(calls.find(({ name }) => name === 'cheetahImportClass')?.arguments[1]);
    const parent = path === undefined ? undefined : walk.load(fileOfParent(path));
    const hasParent = calls.some(({ name }) => name === 'cheetahExtend');
    const isUnknown =
      parent && ![file, ...children].includes(parent) ? this.#define(parent, [file, ...children]) : hasParent;
    const unitNames = new Map<string, Member>();
    this.#unitNames.set(file, unitNames);
    for (const call of calls) walk.within({ file }, () => this.#declare(call, unitNames));
    walk.within({ flow: Flow.EMPTY, isOpen: true }, () => {
      walk.runRoutine(file, 0);
      for (const [name, { declarations }] of walk.flow.variables)
        unitNames.set(name, { name, type: UNKNOWN, declarations: () => declarations });
    });
    const importsAll = file.tree.routines[0]?.body.some(
      (node) => node.kind === 'ImportFrom' && node.names[0]?.name === '*',
    );
    return isUnknown || importsAll === true;
  }

  #declare({ name: call, arguments: args, at }: Intrinsic, unitNames: Map<string, Member>): void {
    const walk = this.#walk;
    const declare = (into: Map<string, Member>, name: string, span: ReturnType<Walk['span']>, type = UNKNOWN): void => {
      const earlier = into.get(name);
      const own = span.end > span.start ? [span] : [];
      const member = { name, type, declarations: () => [...own, ...(earlier?.declarations?.() ?? [])] };
      into.set(name, member);
      walk.note(span, { role: 'binding', name, type, members: [member] });
    };
    if (call === 'cheetahPreset')
      for (const name of dataOf<string[]>(args[1])) unitNames.set(name, { name, type: UNKNOWN });
    if (call === 'cheetahSetGlobal') declare(this.#globals, dataOf(args[1]), walk.span(at, dataOf(args[1])));
    if (call === 'cheetahDefineAttribute') {
      const name = dataOf<string>(args[1]);
      this.#methods.delete(name);
      declare(this.#members, name, walk.span(Math.max(0, walk.file.tree.source.text.lastIndexOf(name, at - 1)), name));
    }
    if (call !== 'cheetahDefineMethod') return;
    const description = dataOf<MethodDescription>(args[1]);
    const { name } = description;
    const isDecorated = (args[4] as { items: unknown[] }).items.length > 0 || description.placement === 'property';
    const method = {
      file: walk.file,
      routine: (args[2] as { index: number }).index,
      description,
      isDecorated,
      inherited: this.#methods.get(name),
    };
    this.#methods.set(name, method);
    const isMain = description.main !== 'no';
    if (isMain && (!this.#main || name === 'respond')) this.#main = method;
    const nameAt = at + (/^\W+(?:def|block)\s+/.exec(walk.file.tree.source.text.slice(at, at + 40))?.[0].length ?? 0);
    declare(
      this.#members,
      name,
      isMain ? walk.span(0, '') : walk.span(nameAt, name),
      isDecorated ? UNKNOWN : this.#typeOf(method),
    );
  }

  #typeOf(method: Method): Type {
    const { name, parameters, result } = method.description;
    const roles = parameters.map(([parameter, role]) => [parameter, role] as const);
    const defaults = parameters.map(([, , hasDefault]) => (hasDefault ? null : undefined));
    return functionOf((call) => {
      // Every method takes `trans`.
      const keywords = call.keywords.filter(
        (keyword) => keyword.name !== 'trans' || roles.some(([each]) => each === 'trans'),
      );
      judge({ ...call, keywords }, () => defineFunction(name, roles, defaults, () => null), false);
      this.#call(method, call);
      return result === 'text' ? STR : UNKNOWN;
    });
  }

  #call(method: Method, call?: Call): void {
    const walk = this.#walk;
    if (this.#running.includes(method)) return;
    if (!walk.isRehearsal) this.#called.add(method);
    this.#running.push(method);
    const { file, routine, description } = method;
    // What the caller has learnt about the data still holds. Its locals are out of sight.
    const { facts, isDead } = walk.flow.forget(({ names }) => names.some((name) => walk.flow.variables.has(name)));
    const parameters = description.parameters.map(([name, role]) => ({ name, role }));
    walk.within({ flow: new Flow(new Map(), facts, isDead), file, dialect: this }, () => {
      bindParameters(walk, parameters, file.tree.routines[routine]?.at ?? 0, ({ name, role }, index) => {
        const given =
          (role === 'plain' && call?.positional[index]) || call?.keywords.find((keyword) => keyword.name === name);
        return given?.type ?? UNKNOWN;
      });
      walk.runRoutine(file, routine);
    });
    this.#running.pop();
  }

  #include(target: Expression, isSource: boolean): void {
    const walk = this.#walk;
    const name = literalOf(walk.evaluate(target));
    const file = walk.load(typeof name === 'string' && !isSource ? name : undefined);
    if (!file) return;
    const members = [{ name: file.name, type: UNKNOWN, declarations: () => [{ file: file.path, start: 0, end: 0 }] }];
    walk.note(walk.span(target.at, file.name), { role: 'template', name: file.name, members });
    if (file.language.name !== 'cheetah') walk.isOpen = true;
    else if (this.#depth < DEEPEST && !this.#unitNames.has(file)) {
      const dialect = new CheetahDialect(walk, this);
      walk.within({ dialect }, () => dialect.runFile(file));
    }
  }
}

import { ApplicationError } from '../../../errors/classes.js';
import { didYouMean } from '../../../errors/suggest.js';
import {
  createRenderState,
  findRenderState,
  inheritVariables,
  type RenderState,
  runAsyncWithState,
  runWithState,
} from '../../../python/modules/index.js';
import {
  findMappedExactly,
  findName,
  findNameExactly,
  GUARDED_NAMES,
  isNone,
  MISSING,
  namesOf,
  notFound,
  repr,
  translators,
} from '../../../python/values/index.js';
import { bound, readCamelCase } from '../../../python/values/members.js';
import type { Place } from '../../../render/mode.js';
import { hostName } from '../../../render/names.js';
import type { Output } from '../../../render/output.js';
import { createNamespace, EMPTY_NAMESPACE, type LexicalScope, type Namespace } from '../../../render/scope.js';
import type { Unit } from '../../../render/unit.js';
import { Markup } from '../../../text/markup.js';
import { Caches } from './caches.js';
import { type ErrorCatcher, ErrorCatchers } from './error-catchers.js';
import { ExactWebSafe, Filter, Filters, WebSafe } from './filters.js';
import type { CheetahOptions, Host, Translations } from './host.js';
import { CHEETAHS_MEMBERS, DICT_METHOD_NAMES, FOR_THE_HOST, NEVER_HIDDEN, REQUEST_MEMBERS } from './members.js';
import type { Method } from './methods.js';

/** Where a template object keeps its scope. */
export const SCOPE: unique symbol = Symbol('scope');
/** On a function that a template defined, its Method. */
export const METHOD: unique symbol = Symbol('method');
/** On the prototype of a template's class, the state that its module-level code has left. */
export const INITIAL_STATE: unique symbol = Symbol('initial state');
/** Marks a prototype whose methods are ours, and so give way to data of the same name. */
export const PLUMBING: unique symbol = Symbol('plumbing');

const NO_OPTIONS: CheetahOptions = {};

const isPlain = ({ exact, options }: Host): boolean =>
  !exact &&
  options.filter === undefined &&
  options.errorCatcher === undefined &&
  options.compilerSettings === undefined;

export interface Indenter {
  isOn: boolean;
  level: number;
  chars: string;
  readonly saved: number[];
}

export function scopeOf(template: unknown): CheetahScope {
  const scope = (template as { [SCOPE]?: CheetahScope } | undefined)?.[SCOPE];
  if (scope) return scope;
  throw new ApplicationError('misuse', "a template's method was called without its template object");
}

export const getInitialState = (template: object): RenderState | undefined =>
  (template as { [INITIAL_STATE]?: RenderState })[INITIAL_STATE];

/** Runs a method of a template object in the current render. One that the host calls starts a render. */
export function runInRender<Result>(scope: CheetahScope, isAsync: boolean, run: () => Result): Result {
  if (scope.depth > 0) return run();
  return (isAsync ? runAsyncWithState : runWithState)(findRenderState() ?? createRenderState(), () => {
    inheritVariables(getInitialState(scope.self));
    return run();
  });
}

function isOwnMember(template: object, name: string): boolean {
  for (let owner = template; owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, name)) return NEVER_HIDDEN.has(name) || !Object.hasOwn(owner, PLUMBING);
  }
  return false;
}

const isPlumbing = (template: unknown, name: string): boolean =>
  name in (template as object) && !isOwnMember(template as object, name);

/** A member of the template, or MISSING. Those that every template has answer only to Cheetah's own names. */
function findAnyMember(template: object, name: string, isExact: boolean): unknown {
  if (isExact) return isPlumbing(template, name) ? MISSING : findNameExactly(template, name);
  const isHidden = isPlumbing(template, name)
    ? FOR_THE_HOST.test(name)
    : readCamelCase(template, name, isPlumbing) === true;
  return isHidden ? MISSING : findName(template, name);
}

const classMembers = new WeakMap<object, string[]>();

/** The names that a template's class and its parents define. */
export function membersOf(prototype: object): string[] {
  let names = classMembers.get(prototype);
  if (names === undefined) {
    const own = Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor');
    names = Object.hasOwn(prototype, PLUMBING) ? [] : [...own, ...membersOf(Object.getPrototypeOf(prototype))];
    classMembers.set(prototype, names);
  }
  return names;
}

/** The state of one template object. */
export class CheetahScope implements LexicalScope {
  readonly self: object;
  host: Host | undefined;
  output: Output;
  data: Namespace = EMPTY_NAMESPACE;
  globals: Namespace;
  depth = 0;
  place: Place = '';
  /** The place for which the running method renders. */
  methodPlace: Place = '';
  filter: Filter | undefined = undefined;
  /** The filter with which a method starts. `#filter None` leaves it alone. */
  inheritedFilter: Filter | undefined = undefined;
  initialFilter: Filter | undefined = undefined;
  /** What `#transform` has chosen for the running method. */
  transform: Filter | undefined = undefined;
  catcher: ErrorCatcher | undefined = undefined;
  indenter: Indenter | undefined = undefined;
  knownCaches: Caches | undefined = undefined;
  /** Whether the environment escapes what is written. */
  isEscaped = false;
  isExact = false;
  /** What `membersOf` gives for the template's class, where whoever made the object knows that. */
  members: readonly string[] | undefined = undefined;
  #options: CheetahOptions;
  #isDataFirst = false;
  #given: unknown = undefined;
  /** Once the search list has been handed out, it may be changed at any time. */
  #searchList: unknown[] | undefined = undefined;
  #includer: CheetahScope | undefined = undefined;
  /** Spares a loop that calls a `#def` from binding it each time. */
  #lastMethod: { name: string; member: unknown; bound: unknown } | undefined = undefined;
  /** Filters and error catchers, by class. */
  #made: Map<unknown, unknown> | undefined = undefined;

  constructor(self: object, host: Host | undefined, output: Output, options = NO_OPTIONS, globals = createNamespace()) {
    this.self = self;
    this.host = host;
    this.output = output;
    this.globals = globals;
    this.#options = options;
    if (options !== NO_OPTIONS || (host && !isPlain(host))) this.#configure(options, host);
  }

  #configure(options: CheetahOptions, host: Host | undefined): void {
    this.isExact = host?.exact === true || (options as { exact?: boolean }).exact === true;
    this.#isDataFirst =
      (options.compilerSettings ?? host?.options.compilerSettings)?.prioritizeSearchListOverSelf === true;
    const filter = options.filter ?? host?.options.filter;
    const catcher = options.errorCatcher ?? host?.options.errorCatcher;
    if (filter !== undefined) this.#startWith(this.filterFor(filter));
    if (catcher !== undefined) this.catcher = this.catcherFor(catcher);
  }

  get caches(): Caches {
    this.knownCaches ??= new Caches();
    return this.knownCaches;
  }

  get translations(): Translations | undefined {
    return this.#options.translations ?? this.output.translations?.() ?? this.host?.options.translations;
  }

  /** `data` is one namespace, an array of them, or undefined. */
  setData(data: unknown): void {
    const first: unknown = Array.isArray(data) ? data[0] : data;
    const isReadable = typeof first === 'object' && first !== null && !(first instanceof Map);
    this.#given = data;
    this.#searchList = undefined;
    this.data = isReadable && !(this.isExact && this.#isHiddenInPart(first)) ? (first as Namespace) : EMPTY_NAMESPACE;
  }

  /** Makes this the scope of a template that `includer` includes. All that the includer sees comes first. */
  nestIn(includer: CheetahScope): void {
    this.#includer = includer;
    this.#options = includer.#options;
    this.#startWith(includer.initialFilter);
    this.output = includer.output;
    this.globals = includer.globals;
    this.depth = includer.depth;
    this.catcher = includer.catcher;
    this.knownCaches = includer.caches;
    this.data = includer.#leavesDataInView() ? includer.data : EMPTY_NAMESPACE;
  }

  /** The live list, which the caller may change. */
  searchList(): unknown[] {
    this.data = EMPTY_NAMESPACE;
    this.#searchList ??= this.#includer ? [...this.#includer.searchList(), this.self] : this.#namespaces();
    return this.#searchList;
  }

  /** A name in the search list, or MISSING. */
  find(name: string): unknown {
    if (this.isExact && DICT_METHOD_NAMES.has(name)) return findMappedExactly(this.globals, name);
    const found = this.#findPreferred(name);
    return found === MISSING ? findAnyMember(this.self, name, this.isExact) : found;
  }

  /** `locals` only serves the suggestion in an error. */
  search(name: string, path: string, unit: Unit, locals: readonly string[] = []): unknown {
    let found = this.#findPreferred(name);
    if (found !== MISSING) return found;
    if (name in unit.names) return unit.names[name];
    found = hostName(unit, name);
    if (found === undefined && this.translations) found = translators(this.translations)[name];
    if (found === undefined) found = findAnyMember(this.self, name, this.isExact);
    if (found === MISSING && path.endsWith('()')) found = findName(this.self, name);
    if (found !== MISSING) return found;
    const { globals, builtins } = unit.environment;
    throw notFound(
      name,
      () => [...locals, ...this.knownNames(), ...[unit.names, globals, builtins].flatMap(Object.keys)],
      path,
    );
  }

  /** The template's method of this name, if `$name` would find it and its text needs no filter. */
  directMethod(name: string): Method | null {
    if (this.filter !== undefined || this.#searchList || this.#includer || this.#isDataFirst) return null;
    const method = ((this.self as Namespace)[name] as { [METHOD]?: Method } | undefined)?.[METHOD];
    return method?.description.result === 'text' && this.globals[name] === undefined ? method : null;
  }

  knownNames(): string[] {
    return [...(this.#includer?.knownNames() ?? []), ...(this.#searchList ?? this.#namespaces()).flatMap(namesOf)];
  }

  applyFilter(value: unknown, rawExpr: string, keywords?: Namespace): unknown {
    const filter = this.filter as Filter;
    if (isNone(value)) return '';
    if (!filter.escapes) return filter.filter(value, { ...keywords, rawExpr });
    // The environment does all that WebSafe does, and knows the place.
    const isRedundant =
      value instanceof Markup ||
      (this.isEscaped && (filter.constructor === WebSafe || filter.constructor === ExactWebSafe));
    if (isRedundant && keywords === undefined) return value;
    const text = filter.filter(value, { ...keywords, rawExpr });
    return this.isEscaped && typeof text === 'string' ? new Markup(text) : text;
  }

  /** The filter for a name, class or object. Undefined stands for the plain one, which needs no call. */
  filterFor(choice: unknown): Filter | undefined {
    const filter = this.#instance<Filter>(
      choice,
      { ...Filters, ...(this.isExact && { WebSafe: ExactWebSafe }), ...this.#option('filtersLib') },
      'filter',
      'filter',
    );
    return filter.constructor === Filter ? undefined : filter;
  }

  catcherFor(choice: unknown): ErrorCatcher {
    return this.#instance(choice, ErrorCatchers, 'error catcher', 'warn');
  }

  #option<Name extends keyof CheetahOptions>(name: Name): CheetahOptions[Name] {
    return this.#options[name] ?? this.host?.options[name];
  }

  #startWith(filter: Filter | undefined): void {
    this.initialFilter = filter;
    this.inheritedFilter = filter;
    this.filter = filter;
  }

  #instance<Kind>(choice: unknown, library: Readonly<Namespace>, kind: string, method: string): Kind {
    if (typeof choice === 'string' && !Object.hasOwn(library, choice)) {
      throw new ApplicationError(
        'bad-argument',
        `there is no ${kind} "${choice}"${didYouMean(choice, Object.keys(library))}`,
      );
    }
    const chosen = typeof choice === 'string' ? library[choice] : choice;
    const isClass = typeof chosen === 'function';
    if (typeof (isClass ? chosen.prototype : (chosen as Namespace | undefined))?.[method] !== 'function') {
      throw new ApplicationError('bad-argument', `${repr(choice)} cannot be the ${kind}: it has no ${method}() method`);
    }
    if (!isClass) return chosen as Kind;
    this.#made ??= new Map();
    if (!this.#made.has(chosen)) this.#made.set(chosen, Reflect.construct(chosen, [this.self]));
    return this.#made.get(chosen) as Kind;
  }

  #namespaces(): unknown[] {
    const data = this.#given === undefined ? [] : [this.#given].flat();
    return this.#isDataFirst ? [this.globals, ...data, this.self] : [this.globals, this.self, ...data];
  }

  /** As `find`, without the methods that every template has. */
  #findPreferred(name: string): unknown {
    if (this.#searchList) return this.#findInLayers(this.#searchList, name);
    const global = this.globals[name];
    if (global !== undefined) return global;
    let found = this.#includer ? this.#includer.#findPreferred(name) : MISSING;
    if (found === MISSING && !this.#isDataFirst) found = this.#findMember(name);
    if (found !== MISSING) return found;
    const given = this.#given;
    found = Array.isArray(given) ? this.#findInLayers(given, name) : this.#findName(given, name);
    return found === MISSING && this.#isDataFirst ? this.#findMember(name) : found;
  }

  #findName(namespace: unknown, name: string): unknown {
    return (this.isExact ? findNameExactly : findName)(namespace, name);
  }

  /** Whether generated code would find the wrong value if it read this data by property. */
  #isHiddenInPart(data: object): boolean {
    return '__getitem__' in data || (!this.#isDataFirst && REQUEST_MEMBERS.some((name) => name in data));
  }

  #findCheetahs(name: string): unknown {
    if (name in this.self) return findName(this.self, name);
    return REQUEST_MEMBERS.includes(name) ? null : MISSING;
  }

  #findInLayers(layers: readonly unknown[], name: string): unknown {
    for (const layer of layers) {
      const isTemplate = typeof layer === 'object' && layer !== null && SCOPE in layer;
      const found = isTemplate ? scopeOf(layer).#findMember(name) : this.#findName(layer, name);
      if (found !== MISSING) return found;
    }
    return MISSING;
  }

  #findMember(name: string): unknown {
    const self = this.self as Namespace;
    const known = this.#lastMethod;
    if (known !== undefined && known.name === name && self[name] === known.member) return known.bound;
    if (this.isExact && CHEETAHS_MEMBERS.has(name) && !isOwnMember(self, name)) return this.#findCheetahs(name);
    if (!(name in self) || !isOwnMember(self, name)) return MISSING;
    if (GUARDED_NAMES.has(name)) return findName(self, name);
    const member = self[name];
    if (typeof member !== 'function') return member ?? null;
    const method = (member as { [METHOD]?: Method })[METHOD];
    if (method === undefined) return bound(member, self);
    this.#lastMethod = { name, member, bound: method.boundTo(this) };
    return this.#lastMethod.bound;
  }

  /** Whether an included template may read the data directly, as no member of this one hides any of it. */
  #leavesDataInView(): boolean {
    const { self, data } = this;
    for (const name of this.members ?? membersOf(Object.getPrototypeOf(self))) if (name in data) return false;
    for (const name in self) if (name in data) return false;
    return true;
  }
}

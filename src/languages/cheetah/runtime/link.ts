// Runs a unit's set-up, and so builds its class.

import { ApplicationError } from '../../../errors/classes.js';
import {
  createRenderState,
  givesWayToTemplate,
  inheritVariables,
  PyModule,
  runWithState,
} from '../../../python/modules/index.js';
import {
  call,
  findAttribute,
  type HostClass,
  ImportError,
  isClass,
  isNative,
  isPlainObject,
  MISSING,
  ModuleNotFoundError,
  markNative,
  NotFound,
  PyTypeError,
  repr,
} from '../../../python/values/index.js';
import { IncludeCache } from '../../../render/include-cache.js';
import type { Output } from '../../../render/output.js';
import type { Namespace } from '../../../render/scope.js';
import type { Environment, Routine, Unit } from '../../../render/unit.js';
import { onDemand } from '../../../text/on-demand.js';
import { ErrorCatchers } from './error-catchers.js';
import { Filters } from './filters.js';
import type { Host } from './host.js';
import { Method, type MethodDescription } from './methods.js';
import { combined } from './multiple-parents.js';
import { classBehind, templateType } from './nested-templates.js';
import { getRenderCopy, isMutableContainer } from './render-copies.js';
import { CheetahScope, getInitialState, INITIAL_STATE, membersOf, PLUMBING, SCOPE, scopeOf } from './scope.js';
import { CheetahTemplate, type InstanceOptions, initialise, ORIGIN, type Origin } from './template.js';
import { miscellany, SettingsManager } from './utilities.js';

const loadWebPackages = onDemand<typeof import('./web/packages.js')>(() => require('./web/packages.js'));

export type TemplateClass<Instance = CheetahTemplate> = new (options?: InstanceOptions) => Instance;

/** What Cheetah's own package offers to `#import`. */
const cheetahPackage = (Template: unknown): Namespace => ({
  Filters,
  ErrorCatchers,
  NameMapper: Object.freeze({ NotFound }),
  Template: Object.freeze({ Template }),
  SettingsManager: Object.freeze({ SettingsManager }),
  Utils: Object.freeze({ Misc: Object.freeze(miscellany()) }),
  ...loadWebPackages().WEB_PACKAGES,
});

/** Gives a class that knows nothing of templates what a template needs. */
function withPlumbing(Parent: new () => object): TemplateClass {
  class Plumbed extends Parent {
    constructor(options?: InstanceOptions) {
      super();
      initialise(this, options);
    }
  }
  const members = Object.entries(Object.getOwnPropertyDescriptors(CheetahTemplate.prototype));
  for (const [name, descriptor] of members) {
    if (name === 'toString' || !(name in Parent.prototype)) Object.defineProperty(Plumbed.prototype, name, descriptor);
  }
  Object.defineProperty(Plumbed.prototype, PLUMBING, { value: true });
  return Plumbed as TemplateClass;
}

/** Whether only templates, which have no constructors to run, stand between the two classes. */
export function addsOnlyTemplates(compiled: TemplateClass, base: TemplateClass): boolean {
  let prototype = compiled.prototype;
  while (prototype !== base.prototype && Object.getOwnPropertyDescriptor(prototype, ORIGIN)?.value)
    prototype = Object.getPrototypeOf(prototype);
  return prototype === base.prototype;
}

type Blank = new () => { [SCOPE]?: CheetahScope };

/** Makes objects of the class without running its constructors, in less time than `Object.create` takes. */
function blankOf({ prototype }: TemplateClass): Blank {
  function Blank(): void {}
  Blank.prototype = prototype;
  return Blank as unknown as Blank;
}

const member = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });

/** Returns the containers that the class and its parent templates define with `#attr`. */
function findMutableAttributes(prototype: object): [name: string, value: unknown][] {
  const attributes = new Map<string, unknown>();
  for (let owner = prototype; ORIGIN in owner; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (!attributes.has(name)) attributes.set(name, value);
    }
  }
  return Array.from(attributes).filter(([, value]) => isMutableContainer(value));
}

function copyAttributes(template: object, attributes: readonly [name: string, value: unknown][]): void {
  for (const [name, value] of attributes) {
    if (!Object.hasOwn(template, name)) Object.defineProperty(template, name, member(getRenderCopy(value)));
  }
}

/** A template's class, and what it was built from. */
export class Definition {
  readonly unit: Unit;
  readonly host: Host;
  /** The environment that the host gave, which knows nothing of importing templates. */
  readonly environment: Environment;
  readonly base: TemplateClass;
  /** What the module-level code has set, such as the locale. Each render starts with it. */
  readonly initialState = createRenderState();
  readonly includes = new IncludeCache<Definition>();
  mainName = '';
  #Parent: TemplateClass;
  #class: TemplateClass | undefined;
  #templateType: unknown;
  #members: readonly string[] | undefined;
  #mutableAttributes: readonly [name: string, value: unknown][] | undefined;
  /** False where a parent has a constructor to run. */
  #Blank: Blank | false | undefined;
  /** The templates that this one has imported or extended, by file. */
  readonly #imported = new Map<string, Definition>();
  readonly #packages = new Map<string, Namespace>();

  constructor(unit: Unit, host: Host, base: TemplateClass) {
    this.unit = unit;
    this.host = host;
    this.environment = definitionOf(unit)?.environment ?? unit.environment;
    this.base = base;
    this.#Parent = base;
  }

  get class(): TemplateClass {
    if (this.#class === undefined) {
      const name = /([^/\\]*?)(?:\.\w+)?$/.exec(this.unit.source.filename.slice(-200))?.[1];
      this.#class = Object.defineProperty(class extends this.#Parent {}, 'name', { value: name });
      Object.defineProperty(this.#class.prototype, INITIAL_STATE, { value: this.initialState });
    }
    return this.#class;
  }

  /** What the name `Template` means in the template. */
  get templateType(): unknown {
    this.#templateType ??= templateType(this.base, this.host, (unit, host) => link(unit, host, CheetahTemplate).class);
    return this.#templateType;
  }

  /** False once a template that this one was built on has been loaded afresh. */
  get isCurrent(): boolean {
    return !this.host.reloads || this.#importsAreCurrent();
  }

  #importsAreCurrent(): boolean {
    for (const [file, definition] of this.#imported) {
      if (this.host.load(file).linked !== definition || !definition.isCurrent) return false;
    }
    return true;
  }

  /** A new template object for one render. Where no parent has a constructor of its own, none is run. */
  start(data: unknown, output: Output, globals?: Namespace): CheetahScope {
    inheritVariables(this.initialState);
    const scope = this.#instantiate(data, output, globals);
    this.#mutableAttributes ??= findMutableAttributes(this.class.prototype);
    if (this.#mutableAttributes.length > 0) copyAttributes(scope.self, this.#mutableAttributes);
    return scope;
  }

  #instantiate(data: unknown, output: Output, globals: Namespace | undefined): CheetahScope {
    this.#Blank ??= addsOnlyTemplates(this.class, CheetahTemplate) && blankOf(this.class);
    if (!this.#Blank) return this.#construct(data, output);
    const template = new this.#Blank();
    const scope = new CheetahScope(template, this.host, output, undefined, globals);
    template[SCOPE] = scope;
    this.#members ??= membersOf(this.class.prototype);
    scope.members = this.#members;
    if (data !== undefined) scope.setData(data);
    return scope;
  }

  #construct(data: unknown, output: Output): CheetahScope {
    const scope = scopeOf(new this.class({ searchList: data as object }));
    scope.output = output;
    // A constructor may have passed nothing on.
    scope.setData(data);
    return scope;
  }

  extend(parents: unknown[]): void {
    const [First, ...others] = parents.map(classBehind).map((Parent) => {
      if (isClass(Parent) && !isNative(Parent)) return Parent;
      throw new PyTypeError(`a template can extend a class, but not ${repr(Parent)}`);
    }) as [HostClass, ...HostClass[]];
    for (const { prototype } of [First, ...others]) inheritVariables(getInitialState(prototype));
    const Plumbed = PLUMBING in First.prototype ? First : withPlumbing(First);
    this.#Parent = others.reduce<Parameters<typeof combined>[0]>(combined, Plumbed) as TemplateClass;
  }

  defineAttribute(name: string, value: unknown): void {
    this.#define(name, member(value));
    if (!(name in Function.prototype) && name !== 'prototype') Object.defineProperty(this.class, name, member(value));
  }

  defineMethod(description: MethodDescription, routine: Routine, defaults: unknown[], decorators: unknown[]): void {
    const { name, placement, main } = description;
    const plain = new Method(description, routine, defaults).toFunction();
    const method = decorators.length > 0 ? decorated(name, plain, decorators) : plain;
    this.#define(name, placement === 'property' ? { get: method, configurable: true } : member(method));
    if (placement === 'static' && name !== 'prototype') {
      const unbound = markNative(name, (...args: unknown[]) => method.apply(new this.class(), args));
      Object.defineProperty(this.class, name, member(unbound));
    }
    if (main === 'no') return;
    const inherited: Origin | undefined = this.#Parent.prototype[ORIGIN];
    const origin: Origin = { host: this.host, escape: this.environment.escape, main: inherited?.main ?? description };
    Object.defineProperty(this.class.prototype, ORIGIN, { value: origin });
    this.mainName = name;
  }

  /** A module of the host's or of Python's, else a part of Cheetah's package, else a template. */
  importModule(name: string): unknown {
    try {
      const module = this.environment.importModule(name);
      return (module instanceof PyModule && givesWayToTemplate(name) && this.#ownModule(name)) || module;
    } catch (error) {
      const found = error instanceof ModuleNotFoundError ? this.#ownModule(name) : undefined;
      if (found === undefined) throw error;
      return found;
    }
  }

  /** What `#extends a.b.C` means when nothing of that name has been imported. */
  importClass(path: string): unknown {
    const names = path.split('.');
    const name = names.at(-1) as string;
    const { globals } = this.environment;
    if (Object.hasOwn(globals, path)) return globals[path];
    for (const module of names.length > 1 ? [path, names.slice(0, -1).join('.')] : [path]) {
      for (const load of [() => this.environment.importModule(module), () => this.#ownModule(module)]) {
        const found = classIn(load, name);
        if (found) return found;
      }
    }
    const places = `a file ${names.join('/')}.tmpl on the path, nor a class in the "modules" option`;
    throw new ImportError(`cannot extend ${path}: there is neither ${places}`);
  }

  #define(name: string, descriptor: PropertyDescriptor): void {
    if (name === 'constructor' || name === '__proto__') throw new PyTypeError(`a template cannot define "${name}"`);
    Object.defineProperty(this.class.prototype, name, descriptor);
  }

  #ownModule(name: string): unknown {
    const names = name.split('.');
    if (names[0] === 'Cheetah') {
      const root = cheetahPackage(this.templateType);
      const inside = (module: Namespace | undefined, key: string): Namespace | undefined =>
        isPlainObject(module) && Object.hasOwn(module, key) ? (module[key] as Namespace) : undefined;
      return names.length <= 3 ? names.slice(1).reduce(inside, root) : undefined;
    }
    const file = `${names.join('/')}.tmpl`;
    if (!this.host.has(file)) return this.#packages.get(name);
    const definition = link(this.host.load(file), this.host, this.base);
    this.#imported.set(file, definition);
    inheritVariables(definition.initialState);
    const module: Namespace = { ...definition.unit.names, [names.at(-1) as string]: definition.class };
    // `#import a.b.C` binds `a`, through which the template must then be found.
    for (let inner = module; names.length > 1;) {
      const key = names.pop() as string;
      inner = { ...this.#packages.get(names.join('.')), [key]: inner };
      this.#packages.set(names.join('.'), inner);
    }
    return module;
  }
}

function classIn(load: () => unknown, name: string): unknown {
  let module: unknown;
  try {
    module = load();
  } catch (error) {
    if (!(error instanceof ModuleNotFoundError)) throw error;
  }
  if (module === undefined || isClass(module)) return module;
  return [name, 'default']
    .map((key) => classBehind(findAttribute(module, key)))
    .find((found) => found !== MISSING && isClass(found));
}

/** A decorator sees a function whose first argument is the template object, as in Python. */
function decorated(name: string, method: (...args: unknown[]) => unknown, decorators: unknown[]) {
  const unbound = markNative(name, (self: unknown, ...args: unknown[]) => method.apply(self, args));
  const wrapped = decorators.reduceRight((inner, decorator) => call(decorator, inner), unbound);
  return markNative(name, function (this: unknown, ...args: unknown[]) {
    return call(wrapped, this, ...args);
  });
}

export const definitionOf = (unit: Unit): Definition => unit.linked as Definition;

/** The unit's class, built at first use and again when a parent has changed. */
export function link(unit: Unit, host: Host, base: TemplateClass): Definition {
  const known: Definition | undefined = definitionOf(unit);
  return known?.isCurrent ? known : build(unit, host, base);
}

function build(unit: Unit, host: Host, base: TemplateClass): Definition {
  const { filename } = unit.source;
  if (host.linking.has(filename)) {
    throw new ApplicationError(
      'misuse',
      `${filename} extends or imports itself: ${[...host.linking, filename].join(' → ')}`,
    );
  }
  const definition = new Definition(unit, host, base);
  const importModule = (name: string): unknown => definition.importModule(name);
  Object.assign(unit, { environment: { ...definition.environment, importModule } });
  host.linking.add(filename);
  try {
    const setUp = (unit.routines[0] as Routine).in('');
    runWithState(definition.initialState, () => setUp(scopeOf(new CheetahTemplate()), '', definition));
  } catch (error) {
    Object.assign(unit, { environment: definition.environment });
    throw error;
  } finally {
    host.linking.delete(filename);
  }
  unit.linked = definition;
  return definition;
}

export { cheetahPackage };

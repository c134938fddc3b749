import { ApplicationError } from '../errors/classes.js';
import { type Translations, UNTRANSLATED } from '../i18n/translations.js';
import { findName, findNameExactly, MISSING, nameError, namesOf, native, translators } from '../python/values/index.js';
import { evalOver } from './names.js';
import type { Output } from './output.js';
import { createNamespace, EMPTY_NAMESPACE, type FlatScope, type Namespace } from './scope.js';
import type { Environment } from './unit.js';

export interface FlatEnvironment extends Environment {
  /** The builtins, or EMPTY_NAMESPACE when a global hides one of them. */
  readonly unhiddenBuiltins: Namespace;
  readonly translations?: Translations | undefined;
}

const NO_NAMESPACES: readonly unknown[] = [];

/** The names of one render under flat scoping: its locals, then its data, the globals and the builtins. */
export class NameScope implements FlatScope {
  // V8 does not inline the constructor of a base class that has fields or # members, which then takes a quarter of a
  // short render. So these are only declared.
  declare readonly environment: FlatEnvironment;
  declare readonly output: Output;
  declare locals: Namespace;
  declare readonly data: Namespace;
  declare builtins: Namespace;
  declare depth: number;
  /** What `__ctx__` means. Undefined until something asks for it: a plain render has no need of one. */
  declare knownContext: unknown;
  declare private readonly given: unknown;
  declare private globals: object | undefined;

  /** `data` is one namespace, an array of them, or undefined. */
  constructor(environment: FlatEnvironment, output: Output, data: unknown) {
    this.environment = environment;
    this.output = output;
    this.locals = createNamespace();
    this.depth = 0;
    this.knownContext = undefined;
    this.given = data;
    this.globals = undefined;
    const isLayered = Array.isArray(data);
    const first: unknown = isLayered ? data[0] : data;
    const isMap = first instanceof Map;
    this.data = typeof first === 'object' && first !== null && !isMap ? (first as Namespace) : EMPTY_NAMESPACE;
    this.builtins = isLayered || isMap ? EMPTY_NAMESPACE : environment.unhiddenBuiltins;
  }

  get context(): unknown {
    if (this.knownContext != null) return this.knownContext;
    throw new ApplicationError('misuse', 'this expression has no execution context');
  }

  get dataLayers(): readonly unknown[] {
    const given = this.given;
    return Array.isArray(given) ? given : given === undefined ? NO_NAMESPACES : [given];
  }

  /** All that names are searched in before the environment's globals. */
  get namespaces(): unknown[] {
    return [this.locals, ...this.dataLayers, ...(this.globals ? [this.globals] : [])];
  }

  setGlobals(globals: object): void {
    this.globals = globals;
    this.builtins = EMPTY_NAMESPACE;
  }

  /** What `setGlobals` was given, or else a new, empty object that takes its place. */
  ownGlobals(): object {
    if (!this.globals) this.setGlobals({});
    return this.globals as object;
  }

  /** A name in the locals or the data, or MISSING. */
  findLocal(name: string): unknown {
    if (name in this.locals) return this.locals[name];
    for (const layer of this.dataLayers) {
      const found = this.findIn(layer, name);
      if (found !== MISSING) return found;
    }
    return MISSING;
  }

  lookup(name: string, path = name, builtins = this.environment.builtins): unknown {
    if (name === '__ctx__') return this.context;
    const { environment } = this;
    let found = this.findLocal(name);
    if (found === MISSING && this.globals) found = this.findIn(this.globals, name);
    if (found === MISSING) found = this.findIn(environment.globals, name);
    if (found === MISSING) found = this.findIn(this.locals, name);
    if (found !== MISSING) return found;
    if (name === 'eval') return evalOver(environment, this.namespaces);
    if (name === 'locals') return native('locals()', () => this.visibleLocals());
    if (name === 'globals') return native('globals()', () => ({ ...environment.globals, ...this.globals }));
    if (name in builtins) return builtins[name];
    const translator = translators(this.output.translations?.() ?? environment.translations ?? UNTRANSLATED)[name];
    if (translator) return translator;
    const known = [...this.namespaces, environment.globals, environment.builtins];
    throw nameError(name, known.flatMap(namesOf), path);
  }

  private findIn(namespace: unknown, name: string): unknown {
    return (this.environment.exact ? findNameExactly : findName)(namespace, name);
  }

  /** The locals with the data showing through, since the data of a plain render stands for preset locals. */
  visibleLocals(): Namespace {
    if (this.given === undefined) return this.locals;
    const find = (name: string | symbol): unknown => (typeof name === 'string' ? this.findLocal(name) : MISSING);
    return new Proxy(this.locals, {
      get: (_, name) => (find(name) === MISSING ? undefined : find(name)),
      set: (locals, name, value) => Reflect.set(locals, name, value ?? null),
      has: (_, name) => find(name) !== MISSING,
      ownKeys: (locals) => [...new Set([locals, ...this.dataLayers].flatMap((layer) => Object.keys(layer as object)))],
      getOwnPropertyDescriptor: (_, name) =>
        find(name) === MISSING
          ? undefined
          : { value: find(name), writable: true, enumerable: true, configurable: true },
    });
  }
}

// The slow paths of names and imports.
import { didYouMean } from '../errors/suggest.js';
import {
  findAttribute,
  ImportError,
  isDict,
  isNone,
  iterate,
  type Kwargs,
  MISSING,
  ModuleNotFoundError,
  makeDict,
  type NativeFunction,
  nameError,
  namesOf,
  native,
  str,
  toHost,
} from '../python/values/index.js';
import { createNamespace, type Namespace } from './scope.js';
import type { Environment, Unit } from './unit.js';

/** A name from the `globals` option or a builtin. Undefined if it is neither. */
export function hostName({ environment }: Unit, name: string): unknown {
  return Object.hasOwn(environment.globals, name) ? (environment.globals[name] ?? null) : environment.builtins[name];
}

export function undefinedName({ names, environment }: Unit, name: string, path: string): never {
  throw nameError(name, [names, environment.globals, environment.builtins].flatMap(Object.keys), path);
}

/** Python's `eval`, seeing `namespaces` unless it is given its own. */
export function evalOver(environment: Environment, namespaces: readonly unknown[]): NativeFunction {
  return native('eval(source, globals=, locals=)', (source: unknown, globals: unknown, locals: unknown) =>
    environment.evaluate(
      str(source),
      isNone(globals) && isNone(locals) ? namespaces : [locals, globals].filter(isDict),
    ),
  );
}

/** The builtins that see a function's variables, under lexical scoping. */
export function introspection(unit: Unit, name: string, variables: [string, unknown][]): unknown {
  const locals = makeDict(variables.filter(([, value]) => value !== undefined));
  if (Object.hasOwn(unit.environment.globals, name)) return hostName(unit, name);
  if (name === 'eval') return evalOver(unit.environment, [locals, unit.names]);
  return native(`${name}()`, () => (name === 'locals' ? locals : unit.names));
}

export function keywordObject({ entries }: Kwargs): Namespace {
  const keywords = createNamespace();
  for (const [name, value] of entries) keywords[name] = toHost(value);
  return keywords;
}

/** `from module import name` takes an attribute, or else a module inside that one. */
export function importName({ environment }: Unit, module: string, name: string): unknown {
  const imported = environment.importModule(module);
  const found = findAttribute(imported, name);
  if (found !== MISSING) return found;
  try {
    return environment.importModule(`${module}.${name}`);
  } catch (error) {
    if (!(error instanceof ModuleNotFoundError)) throw error;
    throw new ImportError(`cannot import name '${name}' from '${module}'${didYouMean(name, namesOf(imported))}`);
  }
}

export function importAll(module: unknown, into: Namespace): void {
  const listed = findAttribute(module, '__all__');
  const names =
    listed === MISSING ? Object.keys(module as object).filter((name) => !name.startsWith('_')) : iterate(listed);
  for (const name of names) {
    const value = findAttribute(module, str(name));
    if (value !== MISSING) into[str(name)] = value ?? null;
  }
}

// What `import` finds: the host's modules first, then our versions of Python's.
import { didYouMean } from '../../errors/suggest.js';
import { onDemand } from '../../text/on-demand.js';
import { hostModules, isPlainObject, ModuleNotFoundError, withAdvice } from '../values/index.js';
import { PyModule } from './module.js';
import { type ModuleSettings, standardModule, standardNames } from './standard.js';

export { PyModule } from './module.js';
export * from './render-state.js';
export { givesWayToTemplate } from './standard.js';

const loadLocalFormat = onDemand<typeof import('./time/local-format.js')>(() => require('./time/local-format.js'));

/** Formats a timestamp in seconds, a Date or a Temporal value in the local time zone. */
export const strftimeLocal = (format: string, secondsOrDate: unknown): string =>
  loadLocalFormat().strftimeLocal(format, secondsOrDate);

export interface ImportOptions extends ModuleSettings {
  /** The host's modules, by full dotted name. */
  readonly modules?: Readonly<Record<string, unknown>> | undefined;
}

const DEFAULT_OPTIONS: ImportOptions = {};

const isObject = (value: unknown): value is Record<string, unknown> =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** Listed by the host, or an object inside a module that is. */
function hostModule(name: string, modules: Readonly<Record<string, unknown>>): unknown {
  if (Object.hasOwn(modules, name)) return modules[name];
  const dot = name.lastIndexOf('.');
  const parent = dot < 0 ? undefined : hostModule(name.slice(0, dot), modules);
  const key = name.slice(dot + 1);
  const member = isObject(parent) && Object.keys(parent).includes(key) ? parent[key] : undefined;
  return typeof member === 'object' ? member : undefined;
}

function findModule(name: string, options: ImportOptions): unknown {
  const { modules = {} } = options;
  const found = hostModule(name, modules) ?? standardModule(name, options);
  if (isPlainObject(found)) hostModules.add(found);
  const members = isObject(found) ? found : {};
  const children = Object.keys(modules)
    .filter((other) => other.startsWith(`${name}.`))
    .map((other) => other.slice(name.length + 1).split('.')[0] as string)
    .map((key) => [key, findModule(`${name}.${key}`, options)] as const)
    .filter(([key, child]) => members[key] !== child);
  if (children.length === 0) return found;
  // A package is put together here, so that the host's own object gains no keys.
  return Object.freeze(new PyModule(name, { ...members }, Object.fromEntries(children)));
}

/** The module with a full dotted name. Raises ModuleNotFoundError when there is none. */
export function importModule(name: string, options: ImportOptions = DEFAULT_OPTIONS): unknown {
  const found = findModule(name, options);
  if (found !== undefined && found !== null) return found;
  const hint = didYouMean(name, [...Object.keys(options.modules ?? {}), ...standardNames(options)]) || '.';
  const advice = `${hint} The "modules" option supplies further modules.`;
  throw withAdvice(ModuleNotFoundError, `No module named '${name}'`, advice);
}

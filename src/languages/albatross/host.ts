import { ApplicationError, InternalError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import type { ConfiguredEnvironment } from '../../loading/configured-environment.js';
import type { UnitLoader } from '../../loading/unit-loader.js';
import type { Unit } from '../../render/unit.js';
import { type Definitions, type ItemOf, type Registry, type RunnableTag, registryOf } from './runtime/definitions.js';
import type { TagEntry } from './runtime/manifest.js';
import type { AlbatrossHost, AlbatrossScope, TagContext } from './runtime/scope.js';
import type { CustomTagShape } from './syntax/lowering.js';

/** The classes of the `alx-` tags. */
export interface CustomTags {
  shapes(): ReadonlyMap<string, CustomTagShape>;
  /** Makes the objects for a file's tags. */
  build(unit: Unit, entries: readonly TagEntry[], context: TagContext): RunnableTag[];
}

/** What Albatross templates need of the program that loads them. */
export interface HostParts extends Pick<AlbatrossHost, 'load' | 'createContext'> {
  readonly environment: ConfiguredEnvironment;
  readonly customTags: CustomTags;
}

const KINDS = ['macros', 'lookups'] as const;

const hosts = new WeakMap<UnitLoader, Host>();

/** What the Albatross templates of one loader share. */
export class Host implements AlbatrossHost {
  readonly environment: ConfiguredEnvironment;
  readonly customTags: CustomTags;
  readonly load: AlbatrossHost['load'];
  readonly createContext: (scope: AlbatrossScope) => TagContext;
  readonly registry = registryOf([], []);
  /** By filename, the latest version of each file that defines something, in the order of loading. */
  readonly #files = new Map<string, Definitions>();
  /** For each shared item whose name an earlier shared file defines too, all those files. */
  readonly #conflicts = new WeakMap<object, Definitions[]>();

  constructor(loader: UnitLoader, parts: HostParts) {
    this.environment = parts.environment;
    this.customTags = parts.customTags;
    this.load = parts.load;
    this.createContext = parts.createContext;
    hosts.set(loader, this);
  }

  /** Records a file that has been loaded. It takes the place of an earlier version. */
  register(definitions: Definitions): void {
    const outdated = this.#files.get(definitions.filename);
    this.#files.delete(definitions.filename);
    if (definitions.macros.length + definitions.lookups.length > 0) this.#files.set(definitions.filename, definitions);
    if (!outdated?.isShared) return;
    outdated.isShared = false;
    for (const kind of KINDS) {
      const shared: Map<string, unknown> = this.registry[kind];
      for (const [name, item] of outdated.registry[kind]) if (shared.get(name) === item) shared.delete(name);
    }
    this.share(definitions);
  }

  share(definitions: Definitions): void {
    if (definitions.isShared) return;
    definitions.isShared = true;
    for (const kind of KINDS) {
      const shared: Map<string, object> = this.registry[kind];
      for (const [name, item] of definitions.registry[kind]) {
        if (shared.has(name)) this.#conflicts.set(item, this.#findDefiners(kind, name));
        shared.set(name, item);
      }
    }
  }

  findShared<Kind extends keyof Registry>(kind: Kind, name: string): ItemOf<Kind> | undefined {
    const item = this.registry[kind].get(name);
    const definers = (item && this.#conflicts.get(item))?.filter(({ isShared }) => isShared);
    // Files that the program has only loaded are in a fixed order, in which the last one wins.
    if (definers === undefined || definers.length < 2 || !definers.some(({ isRendered }) => isRendered))
      return item as ItemOf<Kind> | undefined;
    const filenames = definers.map(({ filename }) => filename).sort();
    throw new ApplicationError(
      'undefined-definition',
      `${kind.slice(0, -1)} "${name}" is defined in ${filenames.join(' and ')}; choose one with <al-include> or runTemplateOnce()`,
    );
  }

  createUndefinedError(kind: keyof Registry, name: string): Error {
    const filename = this.#findDefiners(kind, name)[0]?.filename;
    const hint = filename
      ? `; another request loaded it from ${filename}, so load that file with <al-include> or runTemplateOnce()`
      : didYouMean(name, Array.from(this.#files.values(), ({ registry }) => [...registry[kind].keys()]).flat());
    return new ApplicationError('undefined-definition', `${kind.slice(0, -1)} "${name}" is not defined${hint}`);
  }

  #findDefiners(kind: keyof Registry, name: string): Definitions[] {
    return Array.from(this.#files.values()).filter(({ registry }) => registry[kind].has(name));
  }
}

export function hostOf(loader: UnitLoader): Host {
  const host = hosts.get(loader);
  if (host) return host;
  throw new InternalError('this loader has no host for Albatross templates');
}

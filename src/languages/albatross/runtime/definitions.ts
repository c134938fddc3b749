import { IncludeCache } from '../../../render/include-cache.js';
import type { LinkedUnit } from '../../../render/linked.js';
import type { Routine, Unit } from '../../../render/unit.js';
import type { ArgumentTable, LookupEntry, MacroEntry, Manifest } from './manifest.js';

/** What `<al-macro>` defines. */
export class Macro {
  readonly name: string;
  /** @internal */
  readonly body: Routine;
  /** @internal */
  readonly defaults: ArgumentTable;

  /** @internal */
  constructor(unit: Unit, { name, body, defaults }: MacroEntry) {
    this.name = name;
    this.body = unit.routines[body] as Routine;
    this.defaults = defaults;
  }
}

/** What `<al-lookup>` defines. */
export class Lookup {
  readonly name: string | null;
  /** @internal */
  readonly keys: Routine;
  /** @internal */
  readonly items: Routine[];
  /** @internal */
  readonly fallback: Routine;
  /** @internal */
  readonly keyNames: readonly string[];
  /** @internal Key to item, if the keys do not depend on the render, or for renders that do not run the file. */
  table: Map<unknown, unknown> | undefined;

  /** @internal */
  constructor({ routines }: Unit, { name, keys, items, fallback, keyNames }: LookupEntry) {
    this.name = name;
    this.keyNames = keyNames;
    this.keys = routines[keys] as Routine;
    this.items = items.map((item) => routines[item] as Routine);
    this.fallback = routines[fallback] as Routine;
  }
}

/** Macros and lookups by name. */
export interface Registry {
  readonly macros: Map<string, Macro>;
  readonly lookups: Map<string, Lookup>;
}

export type ItemOf<Kind extends keyof Registry> = Kind extends 'macros' ? Macro : Lookup;

/** A custom tag, as the runtime calls it. */
export interface RunnableTag {
  toHtml(context: never): unknown;
  toHtmlAsync(context: never): Promise<unknown>;
}

const byName = <Item extends Macro | Lookup>(items: Item[]): Map<string, Item> =>
  new Map(items.flatMap((item) => (item.name === null ? [] : [[item.name, item]])));

export const registryOf = (macros: Macro[], lookups: Lookup[]): Registry => ({
  macros: byName(macros),
  lookups: byName(lookups),
});

const MAY_REACH_MODULES = /import|eval|__ctx__|lookup|al-(?:include|expand)/i;

/** All that one template file defines. It hangs on the unit as `linked`. */
export class Definitions {
  readonly filename: string;
  readonly body: Routine;
  readonly macros: Macro[];
  readonly lookups: Lookup[];
  /** Where a name is defined twice, this has the later one. */
  readonly registry: Registry;
  /** Whether some name is defined twice, so that it matters which definition was reached last. */
  readonly redefines: boolean;
  readonly expressions: Map<string, Routine>;
  readonly tags: RunnableTag[] = [];
  readonly includes = new IncludeCache<LinkedUnit>();
  /** True only if the file can neither import a module nor run other code that might. */
  readonly isStateless: boolean;
  /** Whether renders that have not loaded the file can use its macros and lookups. */
  isShared = false;
  /** Whether a render has run the file or a request has loaded it, so that the order of loading may vary. */
  isRendered = false;

  constructor(unit: Unit, manifest: Manifest) {
    this.filename = unit.source.filename;
    this.isStateless = manifest.tags.length === 0 && !MAY_REACH_MODULES.test(unit.source.text);
    this.body = unit.routines[manifest.body] as Routine;
    this.macros = manifest.macros.map((entry) => new Macro(unit, entry));
    this.lookups = manifest.lookups.map((entry) => new Lookup(unit, entry));
    this.registry = registryOf(this.macros, this.lookups);
    const named = this.macros.length + this.lookups.filter(({ name }) => name !== null).length;
    this.redefines = named > this.registry.macros.size + this.registry.lookups.size;
    this.expressions = new Map(
      manifest.expressions.map(({ text, routine }) => [text, unit.routines[routine] as Routine]),
    );
  }
}

export const definitionsOf = (unit: Unit): Definitions => unit.linked as Definitions;

import { findName, MISSING, makeDict, rejectPromise } from '../../../python/values/index.js';
import { andThen } from '../../../render/awaiting.js';
import { isAwaiting, type Mode, modeOf } from '../../../render/mode.js';
import type { Routine, Unit } from '../../../render/unit.js';
import { definitionsOf, type Lookup, registryOf } from './definitions.js';
import type { AlbatrossScope, Expansion } from './scope.js';

type Table = Map<unknown, unknown>;

/** Returns whether the keys read a name that is not from the `globals` option, or that the render's own names hide. */
function dependsOnRender({ keyNames }: Lookup, scope: AlbatrossScope): boolean {
  if (keyNames.length === 0) return false;
  const { environment, namespaces } = scope;
  return keyNames.some(
    (name) => !(name in environment.globals) || namespaces.some((names) => findName(names, name) !== MISSING),
  );
}

/** Makes a render evaluate the keys of these lookups itself, so that it does not see another render's data. */
export function ownLookups(scope: AlbatrossScope, lookups: readonly Lookup[]): void {
  for (const lookup of lookups) {
    if (!dependsOnRender(lookup, scope)) continue;
    scope.lookupTables ??= new Map();
    if (!scope.lookupTables.has(lookup)) scope.lookupTables.set(lookup, null);
  }
}

/** The keys are evaluated when the lookup is first reached or used. */
function tableOf(lookup: Lookup, scope: AlbatrossScope, mode: Mode): Table | Promise<Table> {
  const ownTable = scope.lookupTables?.get(lookup);
  const known = ownTable === undefined ? lookup.table : ownTable;
  if (known) return known;
  return andThen(lookup.keys.in(modeOf('', isAwaiting(mode)))(scope, '') as unknown[], (keys) => {
    const table = makeDict(keys.map((key, index) => [key, lookup.items[index]]));
    if (!dependsOnRender(lookup, scope)) lookup.table = table;
    else {
      scope.lookupTables ??= new Map();
      scope.lookupTables.set(lookup, table);
    }
    return table;
  });
}

function runItem(
  lookup: Lookup,
  key: unknown,
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion?: Expansion,
): unknown {
  return andThen(tableOf(lookup, scope, mode), (table) => {
    const item = (table.get(rejectPromise(key)) as Routine | undefined) ?? lookup.fallback;
    return item.in(mode)(scope, output, expansion);
  });
}

export function reachLookup(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  _: Expansion | undefined,
  unit: Unit,
  index: number,
): unknown {
  const { lookups, redefines, isShared } = definitionsOf(unit);
  const lookup = lookups[index] as Lookup;
  if (redefines) scope.reach(registryOf([], [lookup]));
  ownLookups(scope, [lookup]);
  return andThen(tableOf(lookup, scope, mode), (table) => {
    // After `runTemplateOnce`, later requests lack the names that the keys were evaluated with.
    const needsNames = lookup.keyNames.some((name) => !(name in scope.environment.globals));
    if (isShared && needsNames) lookup.table ??= table;
    return output;
  });
}

export function useLookup(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
  name: string,
  key: unknown,
): unknown {
  const lookup = scope.findLookup(name);
  if (lookup === undefined) throw scope.host.createUndefinedError('lookups', name);
  return runItem(lookup, key, scope, output, mode, expansion);
}

/** For `<al-lookup expr>`, which is used where it stands. */
export function useOwnLookup(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
  unit: Unit,
  index: number,
  key: unknown,
): unknown {
  return runItem(definitionsOf(unit).lookups[index] as Lookup, key, scope, output, mode, expansion);
}

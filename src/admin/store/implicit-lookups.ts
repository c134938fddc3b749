// Decides whether a foreign key may show and search the titles of a table that has not been added. Such a table has no
// scope of its own, so it is offered only if nothing links it to the scopes that restrict the user.
import { isOwnTable, type Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { type Executor, selectScoped } from './queries.js';

const IDENTIFIER = /"((?:[^"]|"")*)"|([\p{L}\p{N}_$]+)/gu;

/** Returns the names in the SQL of the user's scopes, in lower case. */
function findScopeNames(executor: Executor, ctx: AdminContext, resources: readonly Resource[]): Set<string> {
  const texts = resources
    .filter((resource) => resource.options.scope && resource.canLookUp(ctx))
    .map((resource) => selectScoped(executor, ctx, resource).compile().sql);
  const matches = texts.join(' ').toLowerCase().matchAll(IDENTIFIER);
  return new Set(matches.map(([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? (plain as string)));
}

/** Returns the tables that have a column of a scope, the targets of such columns, and all tables that refer to those. */
function findRestricted(executor: Executor, ctx: AdminContext, resources: readonly Resource[]): Set<Resource> {
  const scopeNames = findScopeNames(executor, ctx, resources);
  const restricted = new Set<Resource>();
  for (const resource of resources) {
    // A scope's "id" is that of its own table.
    const isInScope = (name: string): boolean =>
      scopeNames.has(name.toLowerCase()) && (name.toLowerCase() !== 'id' || resource.options.scope !== undefined);
    if (resource.table.columns.some(({ name }) => isInScope(name))) restricted.add(resource);
    for (const { columns, target } of resource.relations) if (columns.some(isInScope)) restricted.add(target);
  }
  // The loop also visits what it adds.
  for (const { dependents } of restricted) for (const { source } of dependents) restricted.add(source);
  return restricted;
}

/** Sets `isImplicitLookup` of each of `resources`. */
export function allowImplicitLookups(executor: Executor, resources: readonly Resource[]): void {
  const restrictedByContext = new WeakMap<AdminContext, Set<Resource>>();
  const getRestricted = (ctx: AdminContext): Set<Resource> =>
    restrictedByContext.getOrInsertComputed(ctx, () => findRestricted(executor, ctx, resources));
  for (const resource of resources)
    resource.isImplicitLookup = (ctx) => !isOwnTable(resource) && !getRestricted(ctx).has(resource);
}

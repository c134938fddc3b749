// Checks the options of `addResource` against the database's schema, and resolves the relations that they name.
import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import type {
  AdminContext,
  ChildOptions,
  LookupTableOptions,
  Permissions,
  RecordFormOptions,
  ResourceOptions,
} from '../options.js';
import { isNamedAsPart, isTimestampColumn } from './conventions.js';
import type { Child, ManyToMany, Relation, Resource } from './resource.js';

const RESOURCE_OPTION_NAMES = [
  ...(['label', 'singularLabel', 'group', 'title', 'columns', 'search', 'filters', 'sort', 'pageSize'] as const),
  ...(['fields', 'computed', 'children', 'manyToMany', 'attachments', 'schema', 'permissions', 'readOnly'] as const),
  ...(['order', 'scope', 'defaults', 'afterSave', 'actions', 'templates'] as const),
] satisfies (keyof ResourceOptions)[];
const CHILD_OPTION_NAMES = [
  ...(['table', 'foreignKey', 'label', 'fields', 'computed', 'order', 'totals', 'minRows'] as const),
] satisfies (keyof ChildOptions)[];
const LOOKUP_OPTION_NAMES = [
  'label',
  'singularLabel',
  'title',
  'scope',
  'roles',
] satisfies (keyof LookupTableOptions)[];
const OPERATION_NAMES = ['read', 'create', 'update', 'delete', 'export', 'history', 'import'];

export function rejectOption(owner: string, problem: string): never {
  throw new ApplicationError('bad-argument', `${owner}: ${problem}`);
}

/** Throws for the first of `names` that is not in `knownNames`. `kind` says what they are, as in "option". */
export function checkNames(owner: string, kind: string, names: Iterable<string>, knownNames: readonly string[]): void {
  for (const name of names) {
    if (knownNames.includes(name)) continue;
    const hint = didYouMean(name, knownNames) || `; there are ${knownNames.join(', ') || 'none'}`;
    rejectOption(owner, `there is no ${kind} "${name}"${hint}`);
  }
}

export function checkPermission(owner: string, name: string, permission: unknown): void {
  if (Array.isArray(permission) || /^(?:boolean|function|undefined)$/.test(typeof permission)) return;
  rejectOption(owner, `expected "${name}" to be an array of roles, a boolean or a function, not ${typeof permission}`);
}

export function checkPermissions(owner: string, permissions: Omit<Permissions, 'fields'> = {}): void {
  checkNames(owner, 'permission', Object.keys(permissions), OPERATION_NAMES);
  for (const [name, permission] of Object.entries(permissions)) checkPermission(owner, name, permission);
}

const getColumnNames = ({ table }: Resource): string[] => table.columns.map(({ name }) => name);

function checkFields(
  owner: string,
  resource: Resource,
  options: RecordFormOptions,
  otherNames: Iterable<string>,
): void {
  const computedNames = Object.keys(options.computed ?? {});
  const takenName = computedNames.find((name) => resource.findColumn(name));
  if (takenName) rejectOption(owner, `"${takenName}" in "computed" is a column of ${resource.name}; rename it`);
  const names = [...Object.keys(options.fields ?? {}), ...(options.order ?? []), ...otherNames];
  checkNames(owner, `column of ${resource.name} named`, names, [...getColumnNames(resource), ...computedNames]);
}

function checkOptions(owner: string, resource: Resource, options: ResourceOptions): void {
  checkNames(owner, 'option', Object.keys(options), RESOURCE_OPTION_NAMES);
  const { title = [], columns = [], search, filters = [], sort, actions = {}, templates = {} } = options;
  const { fields: fieldPermissions = {}, ...permissions } = options.permissions ?? {};
  const columnNames = [
    ...[title].flat(),
    ...columns.flatMap((column) => (typeof column === 'string' ? column : column.value ? [] : column.key)),
    ...(search || []),
    ...filters,
    ...(sort ? [sort.replace(/^-/, '')] : []),
    ...Object.keys(fieldPermissions),
  ];
  checkNames(owner, 'column', columnNames, getColumnNames(resource));
  checkFields(owner, resource, options, []);
  checkNames(owner, 'template', Object.keys(templates), ['list', 'detail', 'form', 'delete']);
  checkPermissions(owner, permissions);
  for (const [name, fieldPermission = {}] of Object.entries(fieldPermissions)) {
    checkNames(owner, 'permission of a field named', Object.keys(fieldPermission), ['read', 'update']);
    checkPermissions(owner, fieldPermission);
    if (fieldPermission.read !== undefined && resource.keyNames.includes(name))
      rejectOption(owner, `the key column "${name}" is in the URL of each record, so it cannot be hidden`);
  }
  for (const [name, action] of Object.entries(actions)) {
    checkNames(owner, 'option of an action named', Object.keys(action), ['label', 'roles', 'confirm', 'run']);
    if (!/^[\w-]+$/.test(name))
      rejectOption(owner, `the action "${name}" must be named with letters, digits, "_" and "-"`);
    checkPermission(owner, `${name}.roles`, action.roles);
    if (typeof action.run !== 'function') rejectOption(owner, `the action "${name}" needs a function "run"`);
  }
}

function findDependents(owner: string, resource: Resource, tableName: string): Relation[] {
  const tableNames = [...new Set(resource.dependents.map(({ source }) => source.name))];
  checkNames(owner, `table with a foreign key to ${resource.name} named`, [tableName], tableNames);
  return resource.dependents.filter(({ source }) => source.name === tableName);
}

function resolveChild(owner: string, resource: Resource, child: string | ChildOptions): Child {
  const options = typeof child === 'string' ? { table: child } : child;
  const { table, foreignKey, totals = [] } = options;
  checkNames(owner, 'option of a child named', Object.keys(options), CHILD_OPTION_NAMES);
  const candidates = findDependents(owner, resource, table);
  const [relation, ...others] = candidates.filter(({ columns }) => !foreignKey || columns.includes(foreignKey));
  if (!relation || others.length > 0) {
    const columnNames = candidates.map(({ columns }) => `"${columns.join(', ')}"`).join(' or ');
    rejectOption(owner, `set "foreignKey" of the child ${table} to ${columnNames}`);
  }
  if (relation.source.keyNames.length === 0) rejectOption(owner, `the child ${table} has no key, so it is read-only`);
  checkFields(owner, relation.source, options, totals);
  return { relation, options };
}

/** A junction table has two foreign keys, and no other column that needs a value. */
function findManyToMany(toOwner: Relation): ManyToMany | undefined {
  const { relations, table, keyNames } = toOwner.source;
  const [toOther, ...others] = relations.filter((relation) => relation !== toOwner);
  if (!toOther || others.length > 0 || table.isView) return undefined;
  const linkNames = [...toOwner.columns, ...toOther.columns];
  const isOptional = table.columns.every(
    (column) =>
      linkNames.includes(column.name) ||
      column.isNullable ||
      column.hasDefault ||
      isTimestampColumn(column) ||
      keyNames.join() === column.name,
  );
  return isOptional ? { toOwner, toOther } : undefined;
}

function resolveManyToMany(owner: string, resource: Resource, tableName: string): ManyToMany {
  const problem = `${tableName} in "manyToMany" must have two foreign keys and no other required column`;
  const [toOwner] = findDependents(owner, resource, tableName).toSorted(compareColumnOrder);
  return findManyToMany(toOwner as Relation) ?? rejectOption(owner, `${problem}; list it in "children" instead`);
}

/** Of two foreign keys to one table, as in `followers`, the first column is the owner's. */
function compareColumnOrder(one: Relation, other: Relation): number {
  const names = getColumnNames(one.source);
  return names.indexOf(one.columns[0] as string) - names.indexOf(other.columns[0] as string);
}

export function configureResource(resource: Resource, options: ResourceOptions): void {
  const owner = `addResource(${JSON.stringify(resource.name)})`;
  if (resource.isAdded) rejectOption(owner, 'the resource has been added already');
  checkOptions(owner, resource, options);
  resource.children = (options.children ?? []).map((child) => resolveChild(owner, resource, child));
  resource.manyToMany = (options.manyToMany ?? []).map((name) => resolveManyToMany(owner, resource, name));
  resource.setOptions(options);
  resource.isExposed = true;
}

export function configureLookup(resource: Resource, options: LookupTableOptions): void {
  const owner = `addLookup(${JSON.stringify(resource.name)})`;
  if (resource.isAdded) rejectOption(owner, 'the resource has been added already');
  const { roles = true, ...resourceOptions } = options;
  checkNames(owner, 'option', Object.keys(options), LOOKUP_OPTION_NAMES);
  checkOptions(owner, resource, resourceOptions);
  checkPermission(owner, 'roles', roles);
  resource.setOptions(resourceOptions);
  resource.lookupPermission = roles;
}

/** Returns `canLookUp` for a relation that `optionName` needs. Tables are added in any order, so it is checked at use. */
export function checkLookup(ctx: AdminContext, { source, target }: Relation, optionName: string): boolean {
  const canLookUp = target.canLookUp(ctx);
  if (canLookUp || target.isAdded) return canLookUp;
  const fix = `call addLookup(${JSON.stringify(target.name)}), with a scope if its rows are not for every user`;
  return rejectOption(
    `"${optionName}" of ${source.name}`,
    `it reads ${target.name}, which a scope may concern; ${fix}`,
  );
}

/** Returns the line items and junction tables that the schema alone suggests. */
export function inferRelations(
  resource: Resource,
  isSelectable: (target: Resource) => boolean,
): Pick<ResourceOptions, 'children' | 'manyToMany'> {
  const isOnlyRelation = (relation: Relation): boolean =>
    relation.source.relations.filter(({ target }) => target === resource).length === 1;
  const candidates = resource.dependents.filter((relation) => relation.source !== resource && isOnlyRelation(relation));
  const isPart = ({ source }: Relation): boolean =>
    source.keyNames.length > 0 && isNamedAsPart(source.table, resource.table);
  // A table with further data, even optional, is more than a set of links.
  const isJunction = ({ source: { table, relations, keyNames } }: Relation): boolean =>
    table.columns.every(
      ({ name, type }) =>
        relations.some(({ columns }) => columns.includes(name)) ||
        keyNames.includes(name) ||
        type.kind === 'instant' ||
        type.kind === 'dateTime',
    );
  return {
    children: candidates.filter(isPart).map(({ source }) => source.name),
    manyToMany: candidates
      .filter((relation) => !isPart(relation) && isJunction(relation))
      .flatMap((relation) => findManyToMany(relation) ?? [])
      .filter(({ toOther }) => isSelectable(toOther.target))
      .map(({ toOwner }) => toOwner.source.name),
  };
}

// A table with its options, relations and permissions.
import { formatValue, isWritableColumn } from '../../database/catalog/index.js';
import type { CellValue, ColumnInfo, ForeignKeyInfo, TableInfo } from '../../database/catalog/types.js';
import type { AdminContext, ChildOptions, Permission, ResourceOptions } from '../options.js';
import { chooseTitleColumns, createLabel, isSecretColumn, toSingular } from './conventions.js';
import { escapeSegment, formatKey, parseKey } from './keys.js';
import { pickValues, type Row } from './row.js';

export type Operation = 'read' | 'create' | 'update' | 'delete' | 'export' | 'history' | 'import';

/** A foreign key, from `columns` of `source` to `targetColumns` of `target`. */
export interface Relation extends Omit<ForeignKeyInfo, 'targetTable'> {
  readonly source: Resource;
  readonly target: Resource;
}

/** The line items of a resource, which is `relation.target`. */
export interface Child {
  readonly relation: Relation;
  readonly options: ChildOptions;
}

/** A junction table's foreign keys: to the resource that has this relation, and to the records that it selects. */
export interface ManyToMany {
  readonly toOwner: Relation;
  readonly toOther: Relation;
}

const MAX_TITLE_LENGTH = 150;

export function isPermitted(permission: Permission | undefined, ctx: AdminContext): boolean {
  if (typeof permission === 'function') return permission(ctx) === true;
  if (typeof permission !== 'object') return permission === true;
  const roles = new Set(ctx.user?.roles);
  return permission.some((role) => roles.has(role));
}

/** Only an insertion does not lock rows, for which PostgreSQL requires the privilege to update them. */
function isDeniedByDatabase({ deniedOperations }: TableInfo, operation: Operation): boolean {
  return (
    deniedOperations?.some((denied) => denied === operation || (denied === 'update' && operation !== 'create')) ?? false
  );
}

/** Returns the primary key, or else a unique key that cannot be null. */
function findKey({ primaryKey, indexes, columns }: TableInfo): readonly string[] {
  if (primaryKey.length > 0) return primaryKey;
  const isRequired = (name: string): boolean => columns.some((column) => column.name === name && !column.isNullable);
  return indexes.find((index) => index.isUnique && index.columns.every(isRequired))?.columns ?? [];
}

/** The tables of sessions, users and history. */
export const isOwnTable = ({ table }: Resource): boolean => /^albatross_/.test(table.identifier.at(-1) as string);

/** Every table of the database has one, so that relations are complete. Only those with `isExposed` have pages. */
export class Resource {
  readonly table: TableInfo;
  readonly name: string;
  /** The pattern of its list, such as `/admin/orders`. */
  readonly path: string;
  /** Empty for a view or a table without a key, which is then read-only and has no detail pages. */
  readonly keyColumns: readonly ColumnInfo[];
  readonly keyNames: readonly string[];
  /** Its own foreign keys. */
  readonly relations: Relation[] = [];
  /** The foreign keys that refer to it. */
  readonly dependents: Relation[] = [];
  options: ResourceOptions = {};
  isExposed = false;
  /** Set by `addLookup`: who may see the titles of a table that has no pages. */
  lookupPermission: Permission | undefined;
  /** For a table that has not been added: whether the user may see its titles all the same. */
  isImplicitLookup: ((ctx: AdminContext) => boolean) | undefined;
  label: string;
  singularLabel: string;
  children: readonly Child[] = [];
  manyToMany: readonly ManyToMany[] = [];
  readonly #columnsByName: ReadonlyMap<string, ColumnInfo>;
  readonly #secretColumns: ReadonlySet<ColumnInfo>;
  readonly #defaultLabels = new Map<string, string>();
  #titleColumns: readonly ColumnInfo[] | undefined;

  constructor(table: TableInfo, basePath: string) {
    this.table = table;
    this.name = table.name;
    this.path = `${basePath}/${escapeSegment(table.name)}`;
    this.#columnsByName = new Map(table.columns.map((column) => [column.name, column]));
    this.keyNames = table.isView ? [] : findKey(table);
    this.keyColumns = this.keyNames.map((name) => this.getColumn(name));
    const keyNames = [...this.keyNames, ...table.foreignKeys.flatMap(({ columns }) => columns)];
    this.#secretColumns = new Set(table.columns.filter(isSecretColumn).filter(({ name }) => !keyNames.includes(name)));
    this.label = createLabel(table.name);
    this.singularLabel = toSingular(this.label);
  }

  /** Whether `addResource` or `addLookup` has named it. */
  get isAdded(): boolean {
    return this.isExposed || this.lookupPermission !== undefined;
  }

  setOptions(options: ResourceOptions): void {
    this.options = options;
    this.label = options.label ?? this.label;
    this.singularLabel = options.singularLabel ?? toSingular(this.label);
    this.#titleColumns = options.title ? [options.title].flat().map((name) => this.getColumn(name)) : undefined;
  }

  findColumn(name: string): ColumnInfo | undefined {
    return this.#columnsByName.get(name);
  }

  /** `name` must be that of a column. */
  getColumn(name: string): ColumnInfo {
    return this.#columnsByName.get(name) as ColumnInfo;
  }

  getColumns(names: readonly string[]): ColumnInfo[] {
    return names.map((name) => this.getColumn(name));
  }

  /** Returns the foreign key that a column stands for: its own, or else a composite one that ends with it. */
  findRelation(columnName: string): Relation | undefined {
    let composite: Relation | undefined;
    for (const relation of this.relations) {
      if (relation.columns.at(-1) !== columnName) continue;
      if (relation.columns.length === 1) return relation;
      composite ??= relation;
    }
    return composite;
  }

  /** The label of `supplier_id` is "Supplier" if it is a foreign key. */
  getColumnLabel(name: string): string {
    const field = this.options.fields?.[name];
    if (field !== false && field?.label) return field.label;
    return this.#defaultLabels.getOrInsertComputed(name, () =>
      this.findRelation(name) ? createLabel(name).replace(/(?<=.) (?:ID|uuid|fk)$/i, '') : createLabel(name),
    );
  }

  /** Returns undefined if the resource has no key, or if a part of it is null, which SQLite allows. */
  getKey(row: Row): string | undefined {
    const values = pickValues(row, this.keyNames);
    return values.length === 0 || values.includes(null) ? undefined : formatKey(values);
  }

  parseKey(key: string): CellValue[] | undefined {
    return parseKey(this.keyColumns, key);
  }

  /** Returns the URL of the list, of the record with `key`, or of one of its pages such as `edit`. */
  getUrl(ctx: AdminContext, key?: string, page?: string, query: Record<string, string | undefined> = {}): string {
    if (key === undefined) return ctx.url(page ? `${this.path}/${page}` : this.path, query);
    return ctx.url(page ? `${this.path}/:_key/${page}` : `${this.path}/:_key`, { ...query, _key: key });
  }

  /** As `getUrl`, for many keys. */
  createUrlFunction(
    ctx: AdminContext,
    page?: string,
    query?: Record<string, string | undefined>,
  ): (key: string) => string {
    let parts: readonly [prefix: string, suffix: string] | undefined;
    return (key) => {
      if (!parts) {
        const prefix = `${this.getUrl(ctx)}/`;
        parts = [prefix, this.getUrl(ctx, '0', page, query).slice(prefix.length + 1)];
      }
      return parts[0] + encodeURIComponent(key.toWellFormed()) + parts[1];
    };
  }

  /** Whether the user may use the resource's own pages for `operation`. */
  can(ctx: AdminContext, operation: Operation): boolean {
    return this.isExposed && this.allows(ctx, operation);
  }

  /** Whether a foreign key to it may show and search its records' titles. Otherwise it shows only its own value. */
  canLookUp(ctx: AdminContext): boolean {
    return this.isExposed ? this.allows(ctx, 'read') : isPermitted(this.lookupPermission ?? this.isImplicitLookup, ctx);
  }

  /** As `can`, but a table that is not exposed has no restriction. This applies to line items and to links. */
  allows(ctx: AdminContext, operation: Operation): boolean {
    const { permissions, readOnly } = this.options;
    const isWrite = operation !== 'read' && operation !== 'export' && operation !== 'history';
    if (isWrite && (readOnly === true || this.keyNames.length === 0)) return false;
    if (isWrite && isDeniedByDatabase(this.table, operation)) return false;
    if (!permissions) return true;
    if (!isPermitted(permissions.read, ctx)) return false;
    if (operation !== 'import') return isPermitted(permissions[operation] ?? !isWrite, ctx);
    return isPermitted(permissions.import ?? true, ctx) && (this.allows(ctx, 'create') || this.allows(ctx, 'update'));
  }

  /** Ends the request with a 403 unless the user can perform `operation`. */
  require(ctx: AdminContext, operation: Operation): void {
    if (!this.can(ctx, operation)) ctx.forbidden();
  }

  /** Whether the option `readOnly` forbids editing and deleting `row`. */
  isReadOnlyRow(ctx: AdminContext, row: Row): boolean {
    const { readOnly } = this.options;
    return typeof readOnly === 'function' && Boolean(readOnly(row, ctx));
  }

  /** A column such as `password_hash` is write-only, unless `permissions.fields` says who may read it. */
  isWriteOnly(column: ColumnInfo): boolean {
    return this.#secretColumns.has(column) && this.options.permissions?.fields?.[column.name]?.read === undefined;
  }

  canRead(ctx: AdminContext, column: ColumnInfo): boolean {
    return !this.isWriteOnly(column) && isPermitted(this.options.permissions?.fields?.[column.name]?.read ?? true, ctx);
  }

  canReadAll(ctx: AdminContext, columnNames: readonly string[]): boolean {
    return columnNames.every((name) => this.canRead(ctx, this.getColumn(name)));
  }

  /** Whether the user may supply a value for `column`, given the permission to create or update the record. */
  canWrite(ctx: AdminContext, column: ColumnInfo): boolean {
    if (!isWritableColumn(column) || column.isWriteDenied) return false;
    const { read = true, update = true } = this.options.permissions?.fields?.[column.name] ?? {};
    return isPermitted(read, ctx) && isPermitted(update, ctx);
  }

  getReadableColumns(ctx: AdminContext): ColumnInfo[] {
    return this.table.columns.filter((column) => this.canRead(ctx, column));
  }

  /** Returns the columns of a record's title that the user may read. */
  getTitleColumns(ctx: AdminContext): ColumnInfo[] {
    this.#titleColumns ??= chooseTitleColumns(
      this.table,
      this.table.columns.filter((column) => !this.#secretColumns.has(column)),
    );
    return this.#titleColumns.filter((column) => this.canRead(ctx, column));
  }

  /** `row` must have the key and `titleColumns`. A record without a title is named as in "Invoice 12". */
  formatTitle(row: Row, titleColumns: readonly ColumnInfo[]): string {
    let text = '';
    for (const { name } of titleColumns) if (row[name] != null) text += (text && ' ') + formatValue(row[name]);
    const title = text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
    if (title) return title.length > MAX_TITLE_LENGTH ? `${title.slice(0, MAX_TITLE_LENGTH).toWellFormed()}…` : title;
    return `${this.singularLabel} ${this.keyNames.map((name) => formatValue(row[name] ?? '')).join(', ')}`;
  }
}

/** Returns a resource for each of `tables`, linked by their foreign keys. */
export function createResources(tables: readonly TableInfo[], basePath: string): Map<string, Resource> {
  const resources = new Map(tables.map((table) => [table.name, new Resource(table, basePath)]));
  for (const source of resources.values()) {
    for (const { targetTable, ...foreignKey } of source.table.foreignKeys) {
      const target = resources.get(targetTable);
      if (!target) continue;
      const relation = { ...foreignKey, source, target };
      source.relations.push(relation);
      target.dependents.push(relation);
    }
  }
  return resources;
}

// The public options of the admin.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Insertable, Selectable, SelectQueryBuilder, Transaction } from 'kysely';
import type { Auth, DatabaseSource } from '../auth/index.js';
import type { DataHTMLTag, FieldOverrides } from '../forms/index.js';
import type { PageContext } from '../presets/index.js';
import type { ListColumn } from '../widgets/index.js';

type MaybePromise<Value> = Value | PromiseLike<Value>;

/** The tables of a database for which there are no Kysely types. */
export type UntypedTables = Record<string, Record<string, unknown>>;

/** The request, as the admin's callbacks receive it. */
export type AdminContext = PageContext<
  Record<string, unknown>,
  Readonly<Record<string, string>>,
  Readonly<Record<string, string | undefined>>,
  unknown,
  unknown,
  false
>;

/** The roles that are allowed, `true` for every signed-in user, `false` for nobody, or a function that decides. */
export type Permission<Role extends string = string> = readonly Role[] | boolean | ((ctx: AdminContext) => boolean);

/** An operation that is left out is denied, unless it has a default. Every operation also needs `read`. */
export interface Permissions<Role extends string = string, Column extends string = string> {
  readonly read?: Permission<Role>;
  readonly create?: Permission<Role>;
  readonly update?: Permission<Role>;
  readonly delete?: Permission<Role>;
  /** Default: as `read`. */
  readonly export?: Permission<Role>;
  /** Default: as `read`. */
  readonly history?: Permission<Role>;
  /** Default: whoever may create or update. Each row still needs that permission. */
  readonly import?: Permission<Role>;
  /** Restricts single columns further. `update` applies to new records too. */
  readonly fields?: { readonly [Name in Column]?: { read?: Permission<Role>; update?: Permission<Role> } };
}

/** A button for the selected rows of the list, and for the record on its detail page. */
export interface AdminAction<Tables = UntypedTables, Row = Record<string, unknown>, Role extends string = string> {
  /** Default: from the action's name. */
  readonly label?: string;
  /** Default: as the permission `update`. */
  readonly roles?: Permission<Role>;
  /** A question to confirm first. `{count}` is the number of rows. */
  readonly confirm?: string;
  /** Runs once, with the rows locked. A `UserError` rolls back and shows its message; a returned string is flashed. */
  run(rows: Row[], transaction: Transaction<Tables>, ctx: AdminContext): unknown;
}

/** Options of `formFor` for one column, a field to use instead, or false to leave the column out of the form. */
export type ColumnField<Row = Record<string, unknown>> =
  | (Omit<FieldOverrides<Row>, 'lookup' | 'visible'> & {
      readonly visible?: (values: Row, formValues: Record<string, unknown>) => unknown;
      /** For a foreign key: returns values for other columns of the same row, given the chosen record. */
      readonly onSelect?: (record: Record<string, unknown>) => MaybePromise<Partial<Row>>;
    })
  | DataHTMLTag
  | false;

/** What a record and a line item have in common. */
export interface RecordFormOptions<Row = Record<string, unknown>> {
  /** By column, or by name in `computed`. A `label` here applies to every page. */
  readonly fields?: { readonly [Name in keyof Row | (string & {})]?: ColumnField<Row> };
  /** Values that are derived from the row's, shown while editing and on the detail page, and not stored. */
  readonly computed?: Readonly<Record<string, (values: Row) => unknown>>;
  /** The columns and names in `computed` that come first in the form. */
  readonly order?: readonly ((keyof Row & string) | (string & {}))[];
}

/** A table whose rows are edited as line items of the record that they refer to. */
export interface ChildOptions<Name extends string = string, Row = Record<string, unknown>>
  extends RecordFormOptions<Row> {
  readonly table: Name;
  /** A column of the foreign key, if the table has several to this resource. */
  readonly foreignKey?: keyof Row & string;
  readonly label?: string;
  /** Columns, or names in `computed`, to add up. */
  readonly totals?: readonly string[];
  readonly minRows?: number;
}

type TableName<Tables> = keyof Tables & string;

type AnyChild<Tables> = {
  [Name in TableName<Tables>]: Name | ChildOptions<Name, Selectable<Tables[Name]>>;
}[TableName<Tables>];

export interface ResourceOptions<
  Tables = UntypedTables,
  Name extends TableName<Tables> = TableName<Tables>,
  Role extends string = string,
  Row = Selectable<Tables[Name]>,
> extends RecordFormOptions<Row> {
  /** The heading of the list. Default: from the table's name. */
  readonly label?: string;
  /** The name of one record. Default: `label` without an English plural ending. */
  readonly singularLabel?: string;
  /** The heading under which the navigation lists it. */
  readonly group?: string;
  /** The columns that name a record in headings, links and lookups. Default: chosen by their names. */
  readonly title?: (keyof Row & string) | readonly (keyof Row & string)[];
  /** The columns of the list, as for `listFor`. */
  readonly columns?: readonly ListColumn<Row>[];
  /** The columns that the search box looks in. */
  readonly search?: readonly (keyof Row & string)[] | false;
  readonly filters?: readonly (keyof Row & string)[];
  /** The list's first order, with `-` for descending. Default: the primary key. */
  readonly sort?: (keyof Row & string) | `-${keyof Row & string}`;
  readonly pageSize?: number;
  readonly children?: readonly AnyChild<Tables>[];
  /** Junction tables, each of which becomes a field that selects several records of its other table. */
  readonly manyToMany?: readonly TableName<Tables>[];
  /** Lets users attach files to a record. They are stored in `albatross_attachments`. */
  readonly attachments?: boolean | { readonly accept?: string; readonly maxBytes?: number };
  /** Validates a record by column name, with its line items under their table's name. Its output is not used. */
  readonly schema?: StandardSchemaV1;
  /** Default: those of `createAdmin`. */
  readonly permissions?: Permissions<Role, keyof Row & string>;
  /** Forbids creating, editing and deleting; a function forbids editing and deleting single records. */
  readonly readOnly?: boolean | ((row: Row, ctx: AdminContext) => boolean);
  /** Restricts the rows that a user can see and write. */
  readonly scope?: (
    query: SelectQueryBuilder<Tables, Name, object>,
    ctx: AdminContext,
  ) => SelectQueryBuilder<Tables, Name, object>;
  /** Returns the initial values of a new record, also for columns that are not in the form. */
  readonly defaults?: (ctx: AdminContext) => Partial<Insertable<Tables[Name]>>;
  /** Runs in the transaction once a record and its line items are written. A `UserError` rolls back. */
  readonly afterSave?: (row: Row, transaction: Transaction<Tables>, ctx: AdminContext) => unknown;
  readonly actions?: Readonly<Record<string, AdminAction<Tables, Row, Role>>>;
  /** Templates for this resource alone. */
  readonly templates?: { readonly [Page in 'list' | 'detail' | 'form' | 'delete']?: string };
}

/** The options of `addLookup`. */
export interface LookupTableOptions<
  Tables = UntypedTables,
  Name extends TableName<Tables> = TableName<Tables>,
  Role extends string = string,
> extends Pick<ResourceOptions<Tables, Name, Role>, 'label' | 'singularLabel' | 'title' | 'scope'> {
  /** Who may see the titles. Default: every signed-in user. */
  readonly roles?: Permission<Role>;
}

export interface AdminOptions<Tables = UntypedTables, Role extends string = string> {
  readonly database: DatabaseSource<Tables>;
  /** The result of `createAuth`, or false if the application controls access by other means. */
  readonly auth: Auth<Role> | false;
  /** The application's name, for the theme. */
  readonly title?: string | undefined;
  /** The path under which the pages are. Default `'/'`. */
  readonly path?: string | undefined;
  /** For resources that have none of their own. Default: every signed-in user may do everything. */
  readonly permissions?: Omit<Permissions<NoInfer<Role>>, 'fields'> | undefined;
  /** Who may manage users. Default: the role `admin`. */
  readonly users?: Permission<NoInfer<Role>> | undefined;
  readonly readOnly?: boolean | undefined;
  /** Default true. With false, the admin has no tables of its own, and so no history and no attachments. */
  readonly history?: boolean | undefined;
  /** Default true. With false, run the SQL that `albatross admin --print-sql` prints in a migration. */
  readonly createTables?: boolean | undefined;
}

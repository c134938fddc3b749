// The options of `listFor` for the records of a resource, on its own page or below a related record.
import type { ColumnInfo } from '../../database/catalog/types.js';
import { loadKysely } from '../../database/kysely.js';
import type { Content } from '../../html/index.js';
import { labelFor } from '../../text/label.js';
import type { ListColumn, ListOptions, ListSelection } from '../../widgets/index.js';
import { renderLink } from '../display/links.js';
import { isNumberColumn, type Presenter } from '../display/presenter.js';
import type { Relation, Resource } from '../model/resource.js';
import { pickColumns, type Row } from '../model/row.js';
import { countRows, countTable, MAX_COUNT } from '../store/counts.js';
import { decodeRows, type Executor, getColumnsKey, type Query, readRows, selectColumns } from '../store/queries.js';
import { runCached } from '../store/query-cache.js';
import { isDateColumn } from './defaults.js';
import { applyColumnOrder, applyOrder, getDefaultSort, isSortable } from './order.js';

const MAX_CELL_LENGTH = 80;
/** For a row without a link to a detail page on which to read the rest. */
const MAX_UNLINKED_CELL_LENGTH = 1000;

export type ColumnOptions = Exclude<ListColumn<Row>, string>;

export interface RecordListSettings {
  readonly resource: Resource;
  /** Those that the user may not read are omitted. */
  readonly columns: readonly ListColumn<Row>[];
  /** Selects from the rows in the user's scope that belong in the list. */
  select(executor: Executor, selection: ListSelection): Query;
  /** Whether `select` returns the whole table for `selection`, so that its queries can be cached. */
  isWholeTable?(selection: ListSelection): boolean;
  /** Default: whether the resource has detail pages. */
  readonly linksToRecords?: boolean;
  /** The URL to return to from a record's page, if it is not the resource's plain list. */
  readonly detailNext?: string | undefined;
  /** Adds a link to edit each row, which returns to this URL. */
  readonly editNext?: string | undefined;
}

export type RecordListOptions = Pick<ListOptions<Row>, 'source' | 'count' | 'maxCount' | 'sortable' | 'sort'> & {
  readonly columns: ColumnOptions[];
};

const hasOwnFormat = ({ value, show, number, date }: ColumnOptions): boolean =>
  Boolean(value ?? show ?? number ?? date);

function getClassName(resource: Resource, column: ColumnInfo, isLinked: boolean): string {
  if (isNumberColumn(resource, column)) return 'number';
  if (isDateColumn(column)) return 'nowrap';
  const isText = resource.findRelation(column.name) || !/^(?:integer|boolean|enum)$/.test(column.type.kind);
  return isText && isLinked ? 'clip' : '';
}

function planColumn(
  presenter: Presenter,
  resource: Resource,
  options: ColumnOptions,
  isLinked: boolean,
): ColumnOptions {
  const column = resource.findColumn(options.key);
  if (!column) return { label: presenter.ctx._(labelFor(options.key)), only: 'page', ...options };
  const common = { label: resource.getColumnLabel(column.name), only: 'page' } as const;
  if (hasOwnFormat(options)) return { ...common, ...options };
  const maxLength = isLinked ? MAX_CELL_LENGTH : MAX_UNLINKED_CELL_LENGTH;
  const render = presenter.createRenderer(resource, column, maxLength);
  const relation = options.href && presenter.findRelation(resource, column);
  // Links cannot nest.
  const show = relation ? (row: Row): Content => presenter.findTarget(relation, row)?.title ?? render(row) : render;
  return {
    ...common,
    show,
    ...options,
    class: `${getClassName(resource, column, isLinked)} ${options.class ?? ''}`.trim(),
  };
}

/** Returns the index of the column that links to the record: its title, or else the first that is not a link already. */
function findLinkIndex({ ctx }: Presenter, resource: Resource, columns: readonly ColumnOptions[]): number {
  const canLink = ({ key, href, show, only }: ColumnOptions): boolean =>
    !href && !show && only !== 'csv' && !resource.findRelation(key);
  const titleName = resource.getTitleColumns(ctx)[0]?.name;
  const titleIndex = columns.findIndex((column) => column.key === titleName && canLink(column));
  return titleIndex >= 0 ? titleIndex : columns.findIndex(canLink);
}

/** Adds the links to each row's record. `readOnlyRows` is filled when the rows are read. */
function addRecordLinks(
  presenter: Presenter,
  { resource, detailNext, editNext }: RecordListSettings,
  entries: readonly ColumnOptions[],
  columns: ColumnOptions[],
  readOnlyRows: ReadonlySet<Row>,
): void {
  const { ctx, translate } = presenter;
  const createHref = (page: string | undefined, next: string | undefined) => {
    const getUrl = resource.createUrlFunction(ctx, page, { next });
    return (row: Row): string | undefined => {
      const key = resource.getKey(row);
      return key && getUrl(key);
    };
  };
  const [href, editHref] = [createHref(undefined, detailNext), createHref('edit', editNext)];
  const linkIndex = findLinkIndex(presenter, resource, entries);
  const linkColumn = columns[linkIndex];
  if (linkColumn) columns[linkIndex] = { ...linkColumn, href, class: `record ${linkColumn.class ?? ''}`.trim() };
  const canEdit = editNext !== undefined && resource.can(ctx, 'update');
  if (linkColumn && !canEdit) return;
  const [openLabel, editLabel] = [translate('open'), translate('edit')];
  const show = (row: Row): Content => {
    const openUrl = !linkColumn && href(row);
    const editUrl = canEdit && !readOnlyRows.has(row) && editHref(row);
    const editLink = editUrl && renderLink(editUrl, editLabel);
    return openUrl ? [renderLink(openUrl, openLabel), ' ', editLink] : editLink;
  };
  columns.push({
    key: '~actions',
    label: translate('actions'),
    value: () => null,
    show,
    class: 'row-actions',
    only: 'page',
  });
}

async function readPage(
  executor: Executor,
  presenter: Presenter,
  { resource, select, isWholeTable }: RecordListSettings,
  selection: ListSelection & { readonly limit: number; readonly offset: number },
  columns: readonly ColumnInfo[],
): Promise<Row[]> {
  const { sort, direction, limit, offset } = selection;
  // The order of a foreign key depends on the row count, and that of a table without a key on the user's columns.
  if (offset > 0 || !isWholeTable?.(selection) || resource.findRelation(sort) || resource.keyNames.length === 0) {
    const ordered = await applyOrder(executor, presenter, resource, select(executor, selection), selection);
    return readRows(ordered.limit(limit).offset(offset), columns);
  }
  const results = await runCached(executor, {
    owner: resource,
    key: `first page ${limit} ${direction} ${getColumnsKey(columns)} ${sort}`,
    parameters: [],
    hasIndexedColumns: true,
    build: () =>
      applyColumnOrder(presenter.ctx, resource, select(executor, selection), selection)
        .select(selectColumns(columns) as never)
        .limit(loadKysely().sql.lit(limit)),
  });
  return decodeRows(columns, results);
}

export function planRecordList(presenter: Presenter, settings: RecordListSettings): RecordListOptions {
  const { ctx, store } = presenter;
  const { resource, select, editNext, linksToRecords = resource.isExposed && resource.keyNames.length > 0 } = settings;
  const readableColumns = resource.getReadableColumns(ctx);
  const entries = settings.columns
    .map((entry) => (typeof entry === 'string' ? { key: entry } : entry))
    .filter(({ key }) => !resource.findColumn(key) || readableColumns.includes(resource.getColumn(key)));
  const shownColumns = entries.flatMap(({ key }) => resource.findColumn(key) ?? []);
  const relations = new Set<Relation>(shownColumns.flatMap((column) => presenter.findRelation(resource, column) ?? []));
  const columns = entries.map((entry) => planColumn(presenter, resource, entry, linksToRecords));
  const readOnlyRows = new Set<Row>();
  if (linksToRecords) addRecordLinks(presenter, settings, entries, columns, readOnlyRows);
  if (columns.length === 0)
    columns.push({ key: '~title', label: resource.singularLabel, value: () => '—', only: 'page' });

  // A function of the application may use any column. Only `readOnly` receives those that the user may not read.
  const checksRows = editNext !== undefined && typeof resource.options.readOnly === 'function';
  const neededNames = [...resource.keyNames, ...[...relations].flatMap((relation) => relation.columns)];
  const selectedColumns = checksRows
    ? resource.table.columns
    : entries.length === 0 || entries.some(({ value, show, href }) => value ?? show ?? href)
      ? readableColumns
      : [...new Set([...shownColumns, ...resource.getColumns(neededNames)])];
  function checkRow(storedRow: Row): Row {
    const row = pickColumns(storedRow, readableColumns);
    if (resource.isReadOnlyRow(ctx, storedRow)) readOnlyRows.add(row);
    return row;
  }
  const sort = getDefaultSort(ctx, resource);
  const sortableNames = entries.flatMap(({ key, value }) => {
    const column = resource.findColumn(key);
    return column && !value && isSortable(column) ? key : [];
  });
  return {
    source: (query) =>
      store.read(async (executor) => {
        if (selectedColumns.length === 0) return [];
        const rows = await readPage(executor, presenter, settings, query, selectedColumns);
        await presenter.loadTargets(executor, relations, rows);
        return checksRows ? rows.map(checkRow) : rows;
      }),
    count: (selection) =>
      store.read((executor) =>
        settings.isWholeTable?.(selection)
          ? countTable(executor, resource)
          : countRows(executor, select(executor, selection)),
      ),
    maxCount: MAX_COUNT,
    columns,
    sortable: [sort.replace(/^-/, ''), ...sortableNames],
    sort,
  };
}

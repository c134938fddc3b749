// /TABLE: the list, its export, and its bulk actions with the confirmation of a deletion.
import { type ListAction, type ListFilter, type ListPage, listFor } from '../../widgets/index.js';
import { confirmDeletion, getConfirmationData } from '../delete/confirmation.js';
import { type ButtonLink, createButtonLink } from '../display/links.js';
import { Presenter } from '../display/presenter.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { countRows, MAX_SEARCH_COUNT } from '../store/counts.js';
import { readSelection } from '../store/selection.js';
import { type ActionState, createActionState, getActionButtons, runAction, toPageActionName } from './actions.js';
import { chooseColumns } from './defaults.js';
import { getExportedColumns, planExportColumns, readMatchingRows } from './export.js';
import { Filters } from './filters.js';
import { planRecordList } from './record-list.js';

interface ListState extends ActionState {
  /** The records whose deletion awaits confirmation. */
  deletingKeys: string[];
}

type ListContext = AdminContext & { readonly state: ListState };

function getBulkActions({ ctx, translate }: Presenter, resource: Resource): Record<string, ListAction> {
  const actions: Record<string, ListAction> = {};
  for (const { name, ...action } of getActionButtons(ctx, resource)) actions[name] = action;
  if (resource.can(ctx, 'delete')) actions.delete = { label: translate('delete') };
  return actions;
}

async function loadList(presenter: Presenter, resource: Resource): Promise<ListPage<Row, string>> {
  const { ctx, store } = presenter;
  const { columns = chooseColumns(ctx, resource), pageSize } = resource.options;
  const isExport = ctx.query.export === 'csv';
  if (isExport) resource.require(ctx, 'export');
  const filters = new Filters(presenter, resource);
  await store.read((executor) => filters.load(executor));
  const url = ctx.currentUrl();
  const options = planRecordList(presenter, {
    resource,
    columns,
    select: (executor, selection) => filters.select(executor, selection),
    isWholeTable: (selection) => filters.isWholeTable(selection),
    detailNext: url.includes('?') ? url : undefined,
    editNext: url,
  });
  // Apart from the export, the cursor reads the keys of "Select all".
  const cursorColumns = isExport ? getExportedColumns(presenter, resource) : resource.keyColumns;
  let nullKeyCount = 0;
  return listFor<Row, string, Record<string, ListFilter>, string>(ctx, {
    caption: resource.label,
    ...options,
    ...(ctx.query.q && {
      count: (selection) =>
        store.read((executor) => countRows(executor, filters.select(executor, selection), MAX_SEARCH_COUNT)),
      maxCount: MAX_SEARCH_COUNT,
    }),
    ...(resource.keyNames.length > 0 && {
      cursor: (selection) => readMatchingRows(presenter, resource, filters, selection, cursorColumns),
    }),
    columns: isExport ? [...options.columns, ...planExportColumns(cursorColumns)] : options.columns,
    search: filters.searchColumns.length > 0,
    filters: filters.controls,
    actions: getBulkActions(presenter, resource),
    key: (row) => resource.getKey(row) ?? `~null ${nullKeyCount++}`,
    ...(pageSize !== undefined && { pageSize }),
    csv: resource.can(ctx, 'export') && `${resource.name.replace(/[/\\]/g, '_')}.csv`,
  });
}

/** A new record starts with the foreign keys that the list is filtered by. */
function getLinks({ ctx, translate }: Presenter, resource: Resource): ButtonLink[] {
  const links: ButtonLink[] = [];
  if (resource.can(ctx, 'import'))
    links.push(createButtonLink(translate('import'), resource.getUrl(ctx, undefined, 'import')));
  if (!resource.can(ctx, 'create')) return links;
  const presets = resource.relations.flatMap(({ columns }) => columns).map((name) => [name, ctx.query[name]]);
  const query = Object.fromEntries(presets.filter(([, text]) => text && !text.includes('~')));
  return [...links, createButtonLink(translate('new'), resource.getUrl(ctx, undefined, 'new', query), 'primary', 'n')];
}

export function addListPage({ app, store }: AdminServices, resource: Resource): void {
  const { templates = {}, actions = {} } = resource.options;
  const readRecords = (ctx: AdminContext, keys: readonly string[]): Promise<Row[] | undefined> | Row[] =>
    keys.length > 0 ? store.read((executor) => readSelection(executor, ctx, resource, keys)) : [];
  const runOnSelection = (name: string) => async (ctx: ListContext) => {
    const presenter = new Presenter(store, ctx);
    const list = await loadList(presenter, resource);
    // After an error the selection stays, so that the user can correct it.
    await list.withSelection(
      async (keys) => (await runAction(presenter, resource, name, keys, ctx.state)).kind !== 'error',
    );
  };
  app.page(
    resource.path,
    {
      guard: (ctx) => resource.require(ctx, 'read'),
      state: (): ListState => ({ ...createActionState(), deletingKeys: [] }),
      async data(ctx) {
        const presenter = new Presenter(store, ctx);
        const rows = await readRecords(ctx, ctx.state.deletingKeys);
        if (rows?.length) {
          const breadcrumbs = [{ label: resource.label, url: ctx.currentUrl() }];
          return { ...(await getConfirmationData(presenter, resource, rows)), breadcrumbs };
        }
        // Back has led to the confirmation of a deletion that is complete.
        if (!rows) return ctx.redirect(ctx.currentUrl());
        return {
          title: resource.label,
          links: getLinks(presenter, resource),
          records: await loadList(presenter, resource),
        };
      },
      template: ({ state }) =>
        state.deletingKeys.length > 0
          ? (templates.delete ?? 'admin/delete.html')
          : (templates.list ?? 'admin/list.html'),
      actions: {
        ...Object.fromEntries(Object.keys(actions).map((name) => [toPageActionName(name), runOnSelection(name)])),
        async delete(ctx) {
          const presenter = new Presenter(store, ctx);
          const list = await loadList(presenter, resource);
          // The selection stays for Cancel, unless it is out of date.
          await list.withSelection(async (keys) => {
            if (await readRecords(ctx, keys)) ctx.state.deletingKeys = keys;
            else ctx.flash(presenter.translate('recordsMissing'), 'warning');
            return ctx.state.deletingKeys.length === 0;
          });
        },
        async confirm(ctx, signature) {
          if (await confirmDeletion(new Presenter(store, ctx), resource, ctx.state.deletingKeys, signature))
            ctx.redirect(ctx.currentUrl());
        },
        cancel(ctx) {
          ctx.state.deletingKeys = [];
        },
      },
    },
    DEFAULT_PAGE,
  );
}

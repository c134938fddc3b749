// The home page: each resource with its row count, and the records that the user changed last.
import { describeAction } from '../detail/history.js';
import type { Link } from '../display/links.js';
import { Presenter } from '../display/presenter.js';
import type { Resource } from '../model/resource.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { countRows, estimateRowCount } from '../store/counts.js';
import { toAdminTables } from '../store/history.js';
import { type Executor, selectScoped } from '../store/queries.js';
import { readByKeys } from '../store/selection.js';

const MAX_EXACT_COUNT = 100_000;
const MAX_ENTRY_COUNT = 50;
const MAX_RECENT_RECORD_COUNT = 8;

/** A view is not counted, since its query can take any time. */
async function describeRowCount(executor: Executor, presenter: Presenter, resource: Resource): Promise<string> {
  const { ctx, store, formats, translate } = presenter;
  if (resource.table.isView) return translate('databaseView');
  const count = await countRows(executor, selectScoped(executor, ctx, resource), MAX_EXACT_COUNT);
  const canEstimate = count > MAX_EXACT_COUNT && store.database.dialect === 'postgres' && !resource.options.scope;
  const estimate = canEstimate ? await estimateRowCount(executor, resource) : 0;
  if (estimate <= MAX_EXACT_COUNT) return presenter.formatCount(count, MAX_EXACT_COUNT);
  return translate('about', { count: formats.formatNumber(Number(estimate.toPrecision(2))) });
}

async function loadGroups(executor: Executor, presenter: Presenter, { resources }: AdminServices): Promise<object[]> {
  const { ctx } = presenter;
  const readable = [...resources.values()].filter((resource) => resource.can(ctx, 'read'));
  const groups: { label: string; links: object[] }[] = [];
  for (const [label, members] of Map.groupBy(readable, ({ options }) => options.group ?? '')) {
    const links: object[] = [];
    for (const resource of members)
      links.push({
        label: resource.label,
        url: resource.getUrl(ctx),
        count: await describeRowCount(executor, presenter, resource),
      });
    groups.push({ label, links });
  }
  // The resources without a group have no heading, so they come first.
  return groups.sort((one, other) => Number(!other.label) - Number(!one.label));
}

/** Returns the latest change of each record that still exists in the user's scope. */
async function loadRecentChanges(
  executor: Executor,
  presenter: Presenter,
  { resources }: AdminServices,
): Promise<Link[]> {
  const { ctx, store, formats } = presenter;
  if (!store.hasHistory || !ctx.user) return [];
  const entries = await toAdminTables(executor)
    .selectFrom('albatross_history')
    .select(['action', 'changed_at', 'table_name', 'record_key', 'parent_table', 'parent_key'])
    .where('user_id', '=', String(ctx.user.id))
    .orderBy('changed_at', 'desc')
    .limit(MAX_ENTRY_COUNT)
    .execute();
  const changes = entries.map(({ action, changed_at, table_name, record_key, parent_table, parent_key }) => ({
    resource: resources.get(parent_table ?? table_name),
    key: parent_key ?? record_key,
    action: parent_table ? 'update' : action,
    epochMs: Number(changed_at) / 1000,
  }));
  const links: (Link & { description: string; epochMs: number })[] = [];
  for (const [resource, group] of Map.groupBy(changes, (change) => change.resource)) {
    if (!resource?.can(ctx, 'history') || resource.keyNames.length === 0) continue;
    const keys = [...new Set(group.map(({ key }) => key))];
    const columns = [...new Set([...resource.keyColumns, ...resource.getTitleColumns(ctx)])];
    const rowsByKey = await readByKeys(selectScoped(executor, ctx, resource), resource, keys, columns);
    for (const { key, action, epochMs } of group) {
      const row = rowsByKey.get(key);
      rowsByKey.delete(key);
      if (!row || action === 'delete') continue;
      const parts = [
        resource.singularLabel,
        describeAction(presenter, resource, action),
        formats.formatDate('instant', epochMs),
      ];
      links.push({
        label: presenter.formatTitle(resource, row),
        url: resource.getUrl(ctx, key),
        description: parts.join(' · '),
        epochMs,
      });
    }
  }
  return links.sort((one, other) => other.epochMs - one.epochMs).slice(0, MAX_RECENT_RECORD_COUNT);
}

export function addHomePage(services: AdminServices): void {
  const { app, store, basePath } = services;
  app.page(
    basePath || '/',
    {
      async data(ctx) {
        const presenter = new Presenter(store, ctx);
        const { translate } = presenter;
        return {
          title: translate('overview'),
          groups: await store.read((executor) => loadGroups(executor, presenter, services)),
          emptyText: translate('noResources'),
          recentChangesLabel: translate('recentChanges'),
          recentChanges: await store.read((executor) => loadRecentChanges(executor, presenter, services)),
        };
      },
      template: 'admin/home.html',
    },
    DEFAULT_PAGE,
  );
}

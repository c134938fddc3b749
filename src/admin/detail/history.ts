// The history of a record, as a list.
import { isValidValue } from '../../database/catalog/index.js';
import type { ColumnInfo } from '../../database/catalog/types.js';
import { type Content, tags } from '../../html/index.js';
import { listFor } from '../../widgets/index.js';
import { type Presenter, truncateText } from '../display/presenter.js';
import { getActionLabel } from '../list/actions.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { Executor } from '../store/queries.js';
import { HistoryReader, readStoredEntries, type VisibleEntry } from './history-entries.js';
import type { Section } from './sections.js';

const { del, ins, li, span, strong, ul } = tags;

const PAGE_SIZE = 10;
const MAX_VALUE_LENGTH = 2000;
const MESSAGE_KEYS = new Map(
  Object.entries({
    create: 'created',
    update: 'updated',
    delete: 'deleted',
    attach: 'attached',
    detach: 'detached',
  } as const),
);

/** Returns the name of what a history entry's `action` did. */
export function describeAction({ ctx, translate }: Presenter, resource: Resource, action: string): string {
  const messageKey = MESSAGE_KEYS.get(action);
  return messageKey ? translate(messageKey) : getActionLabel(ctx, resource, action.replace(/^action:/, ''));
}

async function loadTargets(executor: Executor, presenter: Presenter, entries: readonly VisibleEntry[]): Promise<void> {
  for (const [resource, group] of Map.groupBy(entries, (entry) => entry.resource)) {
    const rows = group.flatMap(({ previous, current }) => [previous, current]);
    for (const relation of resource.relations) {
      // The column's type may have changed since the entry was written.
      const isComparable = (row: Row): boolean =>
        resource.getColumns(relation.columns).every(({ name, type }) => isValidValue(type, row[name] ?? null));
      await presenter.loadTargets(executor, [relation], rows.filter(isComparable));
    }
  }
}

function renderColumnChange(
  presenter: Presenter,
  { resource, action, previous, current }: VisibleEntry,
  column: ColumnInfo,
): Content {
  const { name } = column;
  const relation = presenter.findRelation(resource, column);
  const format = presenter.createFormatter(resource, column, true);
  const formatRow = (row: Row): string => {
    const text = (relation && presenter.findTarget(relation, row)?.title) ?? format(row[name] ?? null);
    return truncateText(text, MAX_VALUE_LENGTH) || presenter.translate('emptyValue');
  };
  const label = span({ class: 'muted' }, `${resource.getColumnLabel(name)}:`);
  if (!(name in current)) return li(label, ' ••••••');
  if (action === 'create' || action === 'delete')
    return li(label, ' ', formatRow(action === 'create' ? current : previous));
  return li(label, ' ', del(formatRow(previous)), ' → ', ins(formatRow(current)));
}

function describePart(presenter: Presenter, owner: Resource, { resource, toOwner, key, action }: VisibleEntry): string {
  const link = owner.manyToMany.find((candidate) => candidate.toOwner === toOwner);
  const label =
    link?.toOther.target.label ?? owner.children.find(({ relation }) => relation === toOwner)?.options.label;
  const description = `${label ?? resource.label}: ${describeAction(presenter, resource, action)}`;
  return action === 'update' ? `${description} (${resource.parseKey(key)?.join(', ') ?? key})` : description;
}

function renderChange(presenter: Presenter, owner: Resource, entry: VisibleEntry): Content {
  const { resource, toOwner, action, columns, filename } = entry;
  const heading = toOwner ? describePart(presenter, owner, entry) : describeAction(presenter, resource, action);
  const changes = columns
    .filter((column) => !(column.isIdentity && action !== 'update'))
    .map((column) => renderColumnChange(presenter, entry, column));
  return [strong(heading), ' ', filename, changes.length > 0 && ul({ class: 'changes' }, changes)];
}

/** Returns undefined if the record has no entries. */
export async function loadHistory(presenter: Presenter, resource: Resource, key: string): Promise<Section | undefined> {
  const { ctx, store, formats, translate } = presenter;
  const firstBatch = await store.read((executor) => readStoredEntries(executor, resource, key));
  if (firstBatch.length === 0) return undefined;
  const label = translate('history');
  const records = await listFor(ctx, {
    caption: label,
    name: 'history',
    source: ({ offset, limit }) =>
      store.read(async (executor) => {
        const entries = await new HistoryReader(executor, ctx, resource, key).read(firstBatch, offset, limit);
        await loadTargets(executor, presenter, entries);
        return entries;
      }),
    columns: [
      {
        key: 'epochMs',
        label: translate('when'),
        show: ({ epochMs }) => formats.formatDate('instant', epochMs),
        class: 'compact',
      },
      { key: 'userName', label: translate('who'), class: 'compact' },
      { key: 'action', label: translate('change'), show: (entry) => renderChange(presenter, resource, entry) },
    ],
    pageSize: PAGE_SIZE,
  });
  return records.rows.length > 0 ? { label, note: '', links: [], records } : undefined;
}

// Shows what a deletion would do, and performs it if that is still what the user saw.
import { hash } from 'node:crypto';
import { type Content, fragment, tags } from '../../html/index.js';
import { type Presenter, truncateText } from '../display/presenter.js';
import { submitOnce } from '../list/actions.js';
import { formatKey } from '../model/keys.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import { MAX_COUNT } from '../store/counts.js';
import { lockSelection } from '../store/selection.js';
import { createTranslate } from '../text.js';
import { executePlan } from './execute.js';
import { DeletionPlan, type Effect, MAX_DELETED_COUNT } from './plan.js';

const MAX_EXAMPLE_COUNT = 5;
/** The selected records are named more fully than those that depend on them. */
const MAX_SELECTED_EXAMPLE_COUNT = 25;
const MAX_EXAMPLE_LENGTH = 60;
const HEADINGS = {
  deleted: ['willBeDeleted', 'alert warning'],
  unlinked: ['willBeUnlinked', 'alert info'],
  referencing: ['blockedByReferences', 'alert error'],
  forbidden: ['blockedByPermissions', 'alert error'],
} as const satisfies Record<Effect, unknown>;

/** Changes with the selected records and the counts. It depends only on what the user may read. */
function computeSignature({ ctx }: Presenter, resource: Resource, rows: readonly Row[], plan: DeletionPlan): string {
  const columns = resource.getReadableColumns(ctx);
  const records = rows.map((row) => formatKey(columns.map(({ name }) => row[name] ?? null)));
  const counts = Object.values(plan.effects).map(({ rowsByResource, hasHiddenRows }) => [
    hasHiddenRows,
    Array.from(rowsByResource, ([{ name }, { size }]) => `${size} ${name}`).sort(),
  ]);
  return hash('sha256', JSON.stringify([records, counts]), 'base64url');
}

function renderExamples(presenter: Presenter, resource: Resource, rows: Map<string, Row>, maxCount: number): Content {
  if (!resource.isExposed || resource.keyNames.length === 0) return undefined;
  const links = Array.from(rows.values().take(maxCount), (row, index) => {
    const [key, title] = [resource.getKey(row), truncateText(presenter.formatTitle(resource, row), MAX_EXAMPLE_LENGTH)];
    return [index > 0 && ', ', key ? tags.a({ href: resource.getUrl(presenter.ctx, key) }, title) : title];
  });
  return [links, rows.size > maxCount && ', …'];
}

function describeEffects(presenter: Presenter, selected: Resource, plan: DeletionPlan): object[] {
  const { translate } = presenter;
  const names: Effect[] = plan.isBlocked ? ['forbidden', 'referencing'] : ['deleted', 'unlinked'];
  return names
    .filter((name) => !plan.effects[name].isEmpty)
    .map((name) => {
      const { rowsByResource, hasHiddenRows } = plan.effects[name];
      const [messageKey, className] = HEADINGS[name];
      const maxCount = name === 'deleted' || name === 'forbidden' ? MAX_DELETED_COUNT : MAX_COUNT;
      const groups = Array.from(rowsByResource, ([resource, rows]) => {
        const exampleCount = resource === selected ? MAX_SELECTED_EXAMPLE_COUNT : MAX_EXAMPLE_COUNT;
        return {
          label: `${resource.label}: ${presenter.formatCount(rows.size, maxCount)}`,
          examples: fragment(renderExamples(presenter, resource, rows, exampleCount)),
        };
      });
      if (hasHiddenRows) groups.push({ label: translate('otherRecords'), examples: fragment() });
      return { label: translate(messageKey), className, groups };
    });
}

/** Returns the names for admin/delete.html, apart from `breadcrumbs`. */
export async function getConfirmationData(
  presenter: Presenter,
  resource: Resource,
  rows: readonly Row[],
): Promise<object> {
  const { ctx, store, formats, translate } = presenter;
  resource.require(ctx, 'delete');
  const blocked = { problem: null, effects: [], confirm: null, cancelLabel: translate('back') };
  const plan = await store.read((executor) => new DeletionPlan(executor, ctx).build(resource, rows));
  const parameters = {
    name: presenter.formatTitle(resource, rows[0] as Row),
    count: formats.formatNumber(rows.length),
  };
  const suffix = rows.length === 1 ? 'One' : 'Many';
  const title = translate(plan.isBlocked ? `cannotDelete${suffix}` : `delete${suffix}`, parameters);
  if (plan.isTooLarge)
    return {
      ...blocked,
      title,
      problem: translate('tooManyDependents', { count: formats.formatNumber(MAX_DELETED_COUNT) }),
    };
  const effects = describeEffects(presenter, resource, plan);
  if (plan.isBlocked) return { ...blocked, title, effects };
  // The signature is the button's argument, so it is that of the page on which the user confirms.
  const confirm = { name: `confirm:${computeSignature(presenter, resource, rows, plan)}`, label: translate('delete') };
  return { title, problem: null, effects, confirm, cancelLabel: createTranslate(ctx, 'admin')('cancel') };
}

/** Deletes the records unless the plan differs from that of `signature`. Flashes the outcome, and returns whether it did. */
export async function confirmDeletion(
  presenter: Presenter,
  resource: Resource,
  keys: readonly string[],
  signature: string,
): Promise<boolean> {
  const { ctx, formats, translate } = presenter;
  resource.require(ctx, 'delete');
  const { kind } = await submitOnce(presenter, resource, async (writer) => {
    const rows = await lockSelection(writer, ctx, resource, keys);
    const plan = new DeletionPlan(writer.transaction, ctx, (source, query) => writer.lock(source, query));
    if (rows) await plan.build(resource, rows);
    if (!rows?.[0] || plan.isBlocked || computeSignature(presenter, resource, rows, plan) !== signature)
      return { message: translate('deletionChanged'), kind: 'warning' };
    await executePlan(writer, plan);
    const parameters = { name: presenter.formatTitle(resource, rows[0]), count: formats.formatNumber(rows.length) };
    return { message: translate(rows.length === 1 ? 'deletedOne' : 'deletedMany', parameters), kind: 'success' };
  });
  return kind === 'success' || kind === 'info';
}

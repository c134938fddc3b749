// Runs the actions of a resource, on the selected rows of its list or on one record.
import { UserError } from '../../errors/classes.js';
import { labelFor } from '../../text/label.js';
import type { Presenter } from '../display/presenter.js';
import { isPermitted, type Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminAction, AdminContext } from '../options.js';
import { compareRows, getMicroseconds, toAdminTables } from '../store/history.js';
import type { Executor } from '../store/queries.js';
import { lockSelection, toBatches } from '../store/selection.js';
import { WriteError } from '../store/write-error.js';
import { referToRecord, type Writer } from '../store/writer.js';

export interface ActionState {
  /** In microseconds: when the page was opened, or when its latest action ended. Back restores an earlier value. */
  checkedAt: number;
}

export interface Outcome {
  readonly message: string;
  readonly kind: 'success' | 'info' | 'warning' | 'error';
}

export interface ActionButton {
  /** The name of the page's action. */
  readonly name: string;
  readonly label: string;
  readonly confirm: string | undefined;
}

export const createActionState = (): ActionState => ({ checkedAt: getMicroseconds() });

/** The prefix separates the application's names from the admin's. */
export const toPageActionName = (name: string): string => `run-${name}`;

export const getActionLabel = (ctx: AdminContext, { options }: Resource, name: string): string =>
  options.actions?.[name]?.label ?? ctx._(labelFor(name));

const canRun = (ctx: AdminContext, resource: Resource, { roles }: AdminAction): boolean =>
  resource.keyNames.length > 0 &&
  (roles === undefined ? resource.can(ctx, 'update') : resource.can(ctx, 'read') && isPermitted(roles, ctx));

export function getActionButtons(ctx: AdminContext, resource: Resource): ActionButton[] {
  return Object.entries(resource.options.actions ?? {})
    .filter(([, action]) => canRun(ctx, resource, action))
    .map(([name, { confirm }]) => ({
      name: toPageActionName(name),
      label: getActionLabel(ctx, resource, name),
      confirm,
    }));
}

/** Runs `operation` once for the submission of this request. A rejected write or a `UserError` rolls it back. */
export async function submitOnce(
  { store, ctx, translate }: Presenter,
  resource: Resource,
  operation: (writer: Writer) => Promise<Outcome>,
): Promise<Outcome> {
  let outcome: Outcome = { message: translate('alreadyDone'), kind: 'info' };
  try {
    if (!(await store.findSubmission(ctx))) outcome = await store.submit(ctx, resource, operation);
  } catch (error) {
    if (!(error instanceof WriteError || error instanceof UserError)) throw error;
    outcome = { message: error instanceof WriteError ? error.describe(ctx) : error.message, kind: 'error' };
  }
  ctx.flash(outcome.message, outcome.kind);
  return outcome;
}

/** Finds a record that had `action` applied after `checkedAt`, or was deleted, in which case its key has been reused. */
async function findLaterEntry(
  executor: Executor,
  resource: Resource,
  keys: readonly string[],
  action: string,
  checkedAt: number,
): Promise<{ action: string; record_key: string } | undefined> {
  for (const batch of toBatches(keys)) {
    const entry = await toAdminTables(executor)
      .selectFrom('albatross_history')
      .select(['action', 'record_key'])
      .where('table_name', '=', resource.name)
      .where('record_key', 'in', batch)
      .where('changed_at', '>', checkedAt)
      .where('action', 'in', [action, 'delete'])
      .limit(1)
      .executeTakeFirst();
    if (entry) return entry;
  }
  return undefined;
}

/** Runs `hook`, and records its changes to `rows` as the history's `action`. */
async function runWithHistory(
  writer: Writer,
  resource: Resource,
  action: string,
  rows: readonly Row[],
  hook: () => unknown,
): Promise<unknown> {
  const [result, versions] = await writer.runHook(resource, rows, hook);
  // Deletions come first, since another row may have taken the key.
  for (const { previous } of versions.filter(({ current }) => !current)) {
    await writer.record({ ...referToRecord(resource, previous), action, changes: {} });
    await writer.recordDeletion(resource, previous);
  }
  const updates = versions.flatMap(({ previous, current }) => (current ? { previous, current } : []));
  await writer.followKeyChanges(resource, updates);
  for (const { previous, current } of updates)
    await writer.record({
      ...referToRecord(resource, current),
      action,
      changes: compareRows(resource, previous, current),
    });
  return result;
}

/** Runs the action `name` on all of `keys` or on none, and flashes the outcome. */
export async function runAction(
  presenter: Presenter,
  resource: Resource,
  name: string,
  keys: readonly string[],
  state: ActionState,
): Promise<Outcome> {
  const { ctx, store, formats, translate } = presenter;
  const action = resource.options.actions?.[name] as AdminAction;
  if (!canRun(ctx, resource, action)) ctx.forbidden();
  const [label, entryAction] = [getActionLabel(ctx, resource, name), `action:${name}`];
  const outcome = await submitOnce(presenter, resource, async (writer) => {
    const { transaction } = writer;
    const rows = await lockSelection(writer, ctx, resource, keys);
    const entry =
      rows && store.hasHistory && (await findLaterEntry(transaction, resource, keys, entryAction, state.checkedAt));
    if (!rows || (entry && entry.action === 'delete')) return { message: translate('recordsMissing'), kind: 'warning' };
    const title = presenter.formatTitle(resource, rows[entry ? keys.indexOf(entry.record_key) : 0] as Row);
    if (entry) return { message: translate('alreadyApplied', { action: label, name: title }), kind: 'warning' };
    const run = (): unknown => action.run(structuredClone(rows), transaction, ctx);
    const result = await (store.hasHistory ? runWithHistory(writer, resource, entryAction, rows, run) : run());
    const parameters = { action: label, name: title, count: formats.formatNumber(rows.length) };
    const message = translate(rows.length === 1 ? 'appliedToOne' : 'appliedToMany', parameters);
    return { message: typeof result === 'string' && result !== '' ? result : message, kind: 'success' };
  });
  if (outcome.kind !== 'error') state.checkedAt = getMicroseconds();
  return outcome;
}

import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { compareRows } from './history.js';
import { referToRecord, type Writer } from './writer.js';

/** Runs the option `afterSave` for `row`, and records what it changes in that row. Returns the row as it is then. */
export async function runAfterSave(writer: Writer, ctx: AdminContext, resource: Resource, row: Row): Promise<Row> {
  const { afterSave } = resource.options;
  if (!afterSave) return row;
  const hook = (): unknown => afterSave({ ...row }, writer.transaction, ctx);
  // A hook may derive a code from other columns. Following an automatic number would only slow each row of an import.
  const [, [versions]] = await writer.runHook(
    resource,
    [row],
    hook,
    !resource.keyColumns.every(({ isIdentity }) => isIdentity),
  );
  const { previous, current } = versions ?? {};
  if (!previous || !current) return row;
  await writer.followKeyChanges(resource, [{ previous, current }]);
  const changes = compareRows(resource, previous, current);
  if (Object.keys(changes).length > 0)
    await writer.record({ ...referToRecord(resource, current), action: 'update', changes });
  return current;
}

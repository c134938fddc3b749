// The initial values of a new row.
import { rejectOption } from '../model/configure.js';
import { isTimestampColumn } from '../model/conventions.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { toCellValue } from './cells.js';

/**
 * Returns the values of the option `defaults`. For a new form they are over the constant defaults of the columns, and
 * for an INSERT over the current time in its timestamp columns.
 */
export function getDefaults(ctx: AdminContext, resource: Resource, isForForm = false): Row {
  const row: Row = {};
  for (const column of resource.table.columns) {
    const now = !isForForm && isTimestampColumn(column) ? new Date(new Date().setMilliseconds(0)) : undefined;
    const value = isForForm ? column.defaultValue : now && toCellValue(column.type, now);
    if (value !== undefined) row[column.name] = value;
  }
  for (const [name, value] of Object.entries(resource.options.defaults?.(ctx) ?? {})) {
    const column = resource.findColumn(name);
    const cell = column && toCellValue(column.type, value);
    if (cell === undefined)
      rejectOption(`"defaults" of ${resource.name}`, `no column "${name}" can store ${String(value)}`);
    if (value !== undefined) row[name] = cell;
  }
  return row;
}

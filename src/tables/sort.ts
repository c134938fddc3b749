import { instantOf } from './dates.js';
import { rearrange } from './grid.js';
import { isMoment, typedColumn } from './kinds.js';
import { counted, quoted, range, type TableData } from './model.js';
import { type ColumnRef, describeColumn, findColumn } from './names.js';
import type { Value } from './values.js';

/** A column to sort by, ascending unless it says otherwise. */
export type SortKey = ColumnRef | { readonly column: ColumnRef; readonly descending?: boolean | undefined };

function keysOf(table: TableData, column: number, onNote?: (message: string) => void): Value[] {
  const { kind, values, doubt, remarks } = typedColumn(table, column);
  if (doubt) throw doubt;
  const strays = kind === 'text' ? [] : values.filter((value) => typeof value === 'string');
  const last = strays[0] && `put last ${counted(strays.length, 'cell')} with no ${kind} (${quoted(strays[0])})`;
  for (const remark of last ? [...remarks, last] : remarks) onNote?.(`${describeColumn(table, column)}: ${remark}`);
  return values.map((value) => (isMoment(value) ? instantOf(value) : value));
}

/** In either direction numbers and dates come first, then text, then blanks. */
const rank = (value: Value): number => (value === null ? 2 : typeof value === 'string' ? 1 : 0);

export function sortRows(table: TableData, keys: readonly SortKey[], onNote?: (message: string) => void): TableData {
  // A fixed locale gives the same order on every machine.
  const collator = new Intl.Collator('en', { numeric: true });
  const comparisons = keys.map((key) => {
    const { column, descending = false } = typeof key === 'object' ? key : { column: key };
    const values = keysOf(table, findColumn(table, column), onNote);
    const direction = descending ? -1 : 1;
    return (first: number, second: number): number => {
      const [a, b] = [values[first] as Value, values[second] as Value];
      if (a === null || b === null || rank(a) !== rank(b)) return rank(a) - rank(b);
      if (typeof a === 'string' || typeof b === 'string') return direction * collator.compare(String(a), String(b));
      return direction * (Number(a > b) - Number(a < b));
    };
  });
  const order = range(table.rows.length).sort((first, second) => {
    for (const compare of comparisons) {
      const difference = compare(first, second);
      if (difference !== 0) return difference;
    }
    return 0;
  });
  return rearrange(table, order);
}

// The combobox of a foreign key. Its value is the key's value, or for a composite key its text.
import { formatValue } from '../../database/catalog/index.js';
import type { CellValue } from '../../database/catalog/types.js';
import type { LookupOptions } from '../../forms/index.js';
import { formatKey, parseKey } from '../model/keys.js';
import type { Relation } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext, ColumnField } from '../options.js';
import { matchValues, readRows, selectScoped } from '../store/queries.js';
import type { Store } from '../store/store.js';
import { findTargets, searchTargets, type TargetRecord } from '../store/titles.js';

export type Lookup = Pick<LookupOptions, 'search' | 'getLabels' | 'onSelect'>;
export type OnSelect = NonNullable<Extract<ColumnField, { onSelect?: unknown }>['onSelect']>;

export function toLookupValue(values: readonly CellValue[]): CellValue {
  if (values.includes(null)) return null;
  return values.length === 1 ? (values[0] as CellValue) : formatKey(values);
}

/** Returns the values of `relation.targetColumns`, or undefined if `value` cannot be such a key. */
export function parseLookupValue({ target, targetColumns }: Relation, value: unknown): CellValue[] | undefined {
  const columns = targetColumns.map((name) => target.getColumn(name));
  return parseKey(columns, columns.length === 1 ? formatKey([value as CellValue]) : String(value));
}

/** Records with one title are told apart by their keys. */
function toChoices(records: readonly TargetRecord[]): [CellValue, string][] {
  const recordsByTitle = Map.groupBy(records, ({ title }) => title.toLowerCase());
  return records.map(({ values, title }) => {
    const isUnique = recordsByTitle.get(title.toLowerCase())?.length === 1;
    return [toLookupValue(values), isUnique ? title : `${title} (${values.map(formatValue).join(', ')})`];
  });
}

/** In a WeakMap by context, the records would survive every minor garbage collection. */
const KNOWN_TARGETS = Symbol('known targets');
type LookupContext = AdminContext & { [KNOWN_TARGETS]?: ReadonlyMap<Relation, TargetRecord> };

/** `targets` were read with the record of this request, so its lookups need no query for their labels. */
export function rememberTargets(ctx: LookupContext, targets: ReadonlyMap<Relation, TargetRecord>): void {
  ctx[KNOWN_TARGETS] = targets;
}

/** `fixedValues` is as for `searchTargets`. */
export function createLookup(store: Store, ctx: LookupContext, relation: Relation, fixedValues?: Row): Lookup {
  return {
    search: async (text, limit) =>
      toChoices(await store.read((executor) => searchTargets(executor, ctx, relation, text, limit, fixedValues))),
    async getLabels(values) {
      const known = ctx[KNOWN_TARGETS]?.get(relation);
      if (known && values.length === 1 && values[0] === toLookupValue(known.values)) return [[values[0], known.title]];
      const tuples = values.map((value) => parseLookupValue(relation, value));
      const validTuples = tuples.filter((tuple) => tuple !== undefined);
      const targets = await store.read((executor) => findTargets(executor, ctx, relation, validTuples));
      return values.map((value, index) => [value, targets.get(formatKey(tuples[index] ?? []))?.title || String(value)]);
    },
  };
}

/** Returns the columns that the user may read of the record that a lookup's `value` refers to. */
export async function readTarget(
  store: Store,
  ctx: AdminContext,
  relation: Relation,
  value: unknown,
): Promise<Row | undefined> {
  const { target, targetColumns } = relation;
  const condition = matchValues(
    targetColumns.map((name) => target.getColumn(name)),
    parseLookupValue(relation, value) ?? [],
  );
  const columns = target.getReadableColumns(ctx);
  return (await store.read((executor) => readRows(selectScoped(executor, ctx, target).where(condition), columns)))[0];
}

// Saves the form of a new or a stored record.
import { isDeepStrictEqual } from 'node:util';
import type { BinarySummary, CellValue, ColumnInfo } from '../../database/catalog/types.js';
import { UserError } from '../../errors/index.js';
import type { SchemaForm } from '../../forms/index.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import { addFullFingerprints } from '../store/fingerprints.js';
import type { Executor } from '../store/queries.js';
import type { Store } from '../store/store.js';
import { WriteError } from '../store/write-error.js';
import type { Writer } from '../store/writer.js';
import { createTranslate } from '../text.js';
import type { FormPlan, FormVariant } from './form-plan.js';
import { lockRecord, readRecord, type StoredRecord } from './record.js';
import { type FormValues, getRemovalKey, toFieldKey } from './row-plan.js';
import { FieldError, type FormChanges, FormWriter, getPresentKeys, toFieldError } from './write-form.js';

export interface FormState {
  readonly form: SchemaForm<FormValues>;
  readonly variant: FormVariant;
  /** The title of the record when the page was opened. */
  readonly recordTitle: string;
  /** By binary column: the content that the user knows of. */
  readonly fingerprints: Record<string, string | undefined>;
}

export async function readFingerprints(
  executor: Executor,
  resource: Resource,
  row: Row,
  columns: readonly ColumnInfo[],
): Promise<FormState['fingerprints']> {
  const values = await addFullFingerprints(executor, resource, row, columns);
  return Object.fromEntries(columns.map(({ name }) => [name, (values[name] as BinarySummary | null)?.fingerprint]));
}

/** Returns undefined if the transaction rolled back with a message, which is then in the form. */
async function submit(
  store: Store,
  plan: FormPlan,
  form: FormState['form'],
  operation: (writer: Writer) => Promise<Row | undefined>,
): Promise<Row | undefined> {
  try {
    return await store.submit(plan.ctx, plan.resource, operation);
  } catch (caught) {
    const error = caught instanceof WriteError ? toFieldError(plan, caught, plan.rowPlan, '') : caught;
    if (error instanceof FieldError) form.addError(error.message, error.path as never);
    else if (error instanceof UserError) form.addError(error.message);
    else throw error;
    return undefined;
  }
}

/** Returns the stored row, or undefined if the form has messages to show. */
export async function createRecord(store: Store, plan: FormPlan, { form }: FormState): Promise<Row | undefined> {
  const value = await form.validated();
  if (!value) return undefined;
  const changes = { value, columns: getPresentKeys(value) };
  return submit(store, plan, form, (writer) => new FormWriter(plan, writer, changes).write(undefined));
}

/** The form's merge cannot compare the content of a binary column, so the user is asked here, once for each version. */
async function reportFileConflicts(
  plan: FormPlan,
  { form, fingerprints }: FormState,
  writer: Writer,
  row: Row,
  value: FormValues,
): Promise<boolean> {
  const columns = plan.rowPlan.fileColumns.filter(
    (column) => value[toFieldKey(column.name)] || value[getRemovalKey(column)],
  );
  const current = await readFingerprints(writer.transaction, plan.resource, row, columns);
  const conflicts = columns.filter(({ name }) => current[name] !== fingerprints[name]);
  for (const { name } of conflicts) {
    form.addError(createTranslate(plan.ctx, 'admin')('fileReplaced'), toFieldKey(name));
    fingerprints[name] = current[name];
  }
  return conflicts.length > 0;
}

/**
 * Merges the user's edits with the stored record, and writes them. Validation runs outside the transaction, which
 * therefore reads the record again with locks, and starts the merge again if it has changed.
 */
export async function updateRecord(
  store: Store,
  plan: FormPlan,
  state: FormState,
  keyValues: readonly CellValue[],
): Promise<{ row: Row; isChanged: boolean } | undefined> {
  const { form } = state;
  let record: StoredRecord | undefined;
  let result: { row: Row; isChanged: boolean } | undefined;
  const read = async (): Promise<FormValues | undefined> => {
    // After the commit nothing may fail, and the page is left.
    if (result) return undefined;
    record = await store.read((executor) => readRecord(executor, plan, keyValues));
    return record && plan.load(record);
  };
  const write = async (changes: FormChanges): Promise<boolean> => {
    const merged = record as StoredRecord;
    const isChanged = changes.columns.length > 0;
    const row = !isChanged
      ? merged.row
      : await submit(store, plan, form, async (writer) => {
          const locked = await lockRecord(writer, plan, keyValues);
          // A row security policy hides from a locking query the rows that may be read and not updated.
          if (!locked && (await readRecord(writer.transaction, plan, keyValues)))
            throw new FieldError(createTranslate(plan.ctx, 'admin')('notAllowed'));
          if (!locked || !isDeepStrictEqual(plan.load(locked), plan.load(merged))) return undefined;
          if (await reportFileConflicts(plan, state, writer, locked.row, changes.value)) return undefined;
          return new FormWriter(plan, writer, changes).write(locked);
        });
    result = row && { row, isChanged };
    return result !== undefined;
  };
  await form.saveChanges(read, write as never);
  return result;
}

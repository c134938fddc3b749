// Checks a form's values against the types of their columns, and against the option `schema`.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { pickValues, type Row } from '../model/row.js';
import { readRows } from '../store/queries.js';
import { createTranslate } from '../text.js';
import type { FormPlan } from './form-plan.js';
import { toLookupValue } from './lookups.js';
import { selectRelated } from './related-rows.js';
import type { FormValues, RowPlan } from './row-plan.js';

type Path = (string | number)[];
type Issue = { readonly message: string; readonly path: Path };

/** Returns `row` with the form's values. `report` is called for each field whose column cannot store its value. */
function mergeValues(plan: RowPlan, row: Row, values: FormValues, report: (key: string, type: string) => void): Row {
  const merged = { ...row };
  for (const field of plan.fields) {
    if (!field.isEditable || !(field.key in values)) continue;
    const cells = field.parse(values[field.key]);
    Object.assign(merged, cells);
    // An irregular value may stay as it is. The save rejects an edit of it that the column cannot store.
    // The form reports an empty required field itself.
    const isMissing = field.isRequired && values[field.key] === '';
    if (!cells && !field.isIrregular && !isMissing) report(field.key, field.column.type.sqlName);
  }
  return merged;
}

/** Converts the path of an issue from table and column names to the form's keys. An empty path is the whole form. */
function toFormPath(plan: FormPlan, values: FormValues, { path = [] }: StandardSchemaV1.Issue): Path {
  const [name = '', index, columnName = ''] = path.map((step) => String(typeof step === 'object' ? step.key : step));
  const field = plan.rowPlan.findField([name]);
  if (field) return [field.key];
  const lines = plan.lines.find(({ rowPlan }) => rowPlan.resource.name === name);
  const cell = lines?.rowPlan.findField([columnName]);
  if (lines)
    return cell && Number(index) < (values[lines.key] as unknown[])?.length
      ? [lines.key, Number(index), cell.key]
      : [lines.key];
  return plan.links.filter(({ toOwner }) => toOwner.source.name === name).map(({ key }) => key);
}

/** The schema validates a whole relation, so the rows that are not in the form follow those that are. */
async function appendOtherPages(
  { ctx, store, relations, links, pages }: FormPlan,
  row: Row,
  record: FormValues,
): Promise<void> {
  for (const relation of relations) {
    const { source } = relation;
    const page = pages?.[source.name];
    if (!page) continue;
    const toOther = links.find(({ toOwner }) => toOwner === relation)?.toOther;
    const ranges = [page.start && { end: page.start }, page.end && { start: page.end }].filter(
      (range) => range !== undefined,
    );
    for (const range of ranges) {
      const rows = await store.read((executor) =>
        readRows(selectRelated(executor, ctx, relation, row, range), source.table.columns),
      );
      const items = toOther ? rows.map((link) => toLookupValue(pickValues(link, toOther.columns))) : rows;
      record[source.name] = [...(record[source.name] as unknown[]), ...items];
    }
  }
}

/** `row` has the values of the columns that are not in the form. */
export async function validateValues(plan: FormPlan, row: Row, values: FormValues): Promise<Issue[]> {
  const issues: Issue[] = [];
  const createReporter =
    (...parentPath: Path) =>
    (key: string, type: string): void => {
      issues.push({
        message: createTranslate(plan.ctx, 'admin')('invalidValue', { type }),
        path: [...parentPath, key],
      });
    };
  const record: FormValues = mergeValues(plan.rowPlan, row, values, createReporter());
  for (const { key, rowPlan } of plan.lines) {
    const lines = (values[key] ?? []) as FormValues[];
    record[rowPlan.resource.name] = lines.map((line, index) =>
      mergeValues(rowPlan, {}, line, createReporter(key, index)),
    );
  }
  for (const { key, toOwner } of plan.links) record[toOwner.source.name] = values[key] ?? [];
  const { schema } = plan.resource.options;
  if (schema && plan.pages) await appendOtherPages(plan, row, record);
  for (const issue of (await schema?.['~standard'].validate(record))?.issues ?? [])
    issues.push({ message: issue.message, path: toFormPath(plan, values, issue) });
  return issues;
}

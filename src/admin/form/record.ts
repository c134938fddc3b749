// Reads a record with everything that its form edits.
import type { CellValue } from '../../database/catalog/types.js';
import { checkLookup } from '../model/configure.js';
import type { Relation, Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { type Attachment, listAttachments } from '../store/attachments.js';
import { type Executor, readRows, selectUnscoped } from '../store/queries.js';
import { findLockedRecord, findRecord } from '../store/records.js';
import { referToRecord, type Writer } from '../store/writer.js';
import { filterByParent, type RowPage, readFormRows, selectRelated } from './related-rows.js';

/** By the name of a child or junction table that has too many rows for one form. */
export type RowPages = Readonly<Record<string, RowPage>>;

export interface StoredRecord {
  readonly row: Row;
  /** The rows of each child and junction table that the user may see. */
  readonly relatedRows: ReadonlyMap<Relation, readonly Row[]>;
  readonly attachments: readonly Attachment[];
}

/** What a form has of a record. */
export interface RecordParts {
  readonly ctx: AdminContext;
  readonly resource: Resource;
  readonly relations: readonly Relation[];
  readonly pages?: RowPages | undefined;
}

/** The relations of a resource that the user may see in its form, each from its child or junction table. */
export function getFormRelations(ctx: AdminContext, { children, manyToMany }: Resource): Relation[] {
  const links = manyToMany.filter(({ toOther }) => checkLookup(ctx, toOther, 'manyToMany'));
  return [...children.map(({ relation }) => relation), ...links.map(({ toOwner }) => toOwner)].filter(({ source }) =>
    source.allows(ctx, 'read'),
  );
}

const readAttachments = (executor: Executor, resource: Resource, row: Row): Promise<Attachment[]> | Attachment[] =>
  resource.options.attachments ? listAttachments(executor, referToRecord(resource, row)) : [];

/** Reads what a form that is being opened shows of `row`. */
export async function openRecord(
  executor: Executor,
  ctx: AdminContext,
  resource: Resource,
  row: Row,
): Promise<[StoredRecord, RowPages | undefined]> {
  const relatedRows = new Map<Relation, readonly Row[]>();
  let pages: RowPages | undefined;
  for (const relation of getFormRelations(ctx, resource)) {
    const { rows, page } = await readFormRows(executor, ctx, relation, row);
    relatedRows.set(relation, rows);
    if (page) pages = { ...pages, [relation.source.name]: page };
  }
  return [{ row, relatedRows, attachments: await readAttachments(executor, resource, row) }, pages];
}

export async function readRelated(
  executor: Executor,
  { ctx, resource, relations, pages }: RecordParts,
  row: Row,
): Promise<StoredRecord> {
  const relatedRows = new Map<Relation, readonly Row[]>();
  for (const relation of relations) {
    const query = selectRelated(executor, ctx, relation, row, pages?.[relation.source.name]);
    relatedRows.set(relation, await readRows(query, relation.source.table.columns));
  }
  return { row, relatedRows, attachments: await readAttachments(executor, resource, row) };
}

export async function readRecord(
  executor: Executor,
  parts: RecordParts,
  keyValues: readonly CellValue[],
): Promise<StoredRecord | undefined> {
  const row = await findRecord(executor, parts.ctx, parts.resource, keyValues);
  return row && readRelated(executor, parts, row);
}

/** As `readRecord`, and locks the rows until the transaction of `writer` ends. */
export async function lockRecord(
  writer: Writer,
  parts: RecordParts,
  keyValues: readonly CellValue[],
): Promise<StoredRecord | undefined> {
  const row = await findLockedRecord(writer.transaction, parts.ctx, parts.resource, keyValues);
  if (!row) return undefined;
  for (const relation of parts.relations) {
    const { source, columns } = relation;
    const query = filterByParent(selectUnscoped(writer.transaction, source), relation, row, parts.pages?.[source.name]);
    const lockingQuery = writer.lock(source, query);
    if (lockingQuery !== query) await readRows(lockingQuery, source.getColumns(columns));
  }
  return readRelated(writer.transaction, parts, row);
}

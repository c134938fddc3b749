// /TABLE/KEY/download: an attachment, or the content of a binary column.
import { loadKysely } from '../../database/kysely.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { readAttachment } from '../store/attachments.js';
import { type Executor, matchValues, referToColumn, selectScoped } from '../store/queries.js';
import { requireRecord } from '../store/records.js';
import { referToRecord } from '../store/writer.js';

interface Download {
  readonly filename: string;
  readonly content: Uint8Array;
}

/** By the first bytes of a file, in hexadecimal. */
const EXTENSIONS = Object.entries({
  '89504e47': 'png',
  ffd8ff: 'jpg',
  '47494638': 'gif',
  '25504446': 'pdf',
  '504b0304': 'zip',
});

async function readColumn(
  executor: Executor,
  ctx: AdminContext,
  resource: Resource,
  name: string,
): Promise<Download | undefined> {
  const { sql } = loadKysely();
  const key = ctx.params._key as string;
  const [column, keyValues] = [resource.findColumn(name), resource.parseKey(key)];
  if (column?.type.kind !== 'binary' || !resource.canRead(ctx, column) || !keyValues) return undefined;
  const reference = referToColumn(column);
  const result = await selectScoped(executor, ctx, resource)
    .where(matchValues(resource.keyColumns, keyValues))
    .select((column.dialect === 'sqlite' ? sql`CAST(${reference} AS BLOB)` : reference).as('content'))
    .executeTakeFirst();
  const content = result?.content as Uint8Array | null | undefined;
  if (!content) return undefined;
  const start = content.subarray(0, 4).toHex();
  const extension = EXTENSIONS.find(([prefix]) => start.startsWith(prefix))?.[1] ?? 'bin';
  return { filename: `${`${resource.name}-${key}-${name}`.replace(/[/\\]/g, '_')}.${extension}`, content };
}

async function readDownload(executor: Executor, ctx: AdminContext, resource: Resource): Promise<Download | undefined> {
  const { column, attachment = '' } = ctx.query;
  if (column !== undefined) return readColumn(executor, ctx, resource, column);
  if (!resource.options.attachments || !/^[\w-]+$/.test(attachment)) return undefined;
  return readAttachment(
    executor,
    referToRecord(resource, (await requireRecord(executor, ctx, resource)).row),
    attachment,
  );
}

export function addDownloadPage({ app, store }: AdminServices, resource: Resource): void {
  app.page(
    `${resource.path}/:_key/download`,
    {
      guard: (ctx) => resource.require(ctx, 'read'),
      async data(ctx) {
        const { filename, content } =
          (await store.read((executor) => readDownload(executor, ctx, resource))) ?? ctx.notFound();
        // With this type, another page cannot use the file as a script or a stylesheet of this origin either.
        return ctx.sendDownload(content, { filename, type: 'application/octet-stream' });
      },
    },
    DEFAULT_PAGE,
  );
}

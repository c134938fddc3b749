// /TABLE/new and /TABLE/KEY/edit.
import { parseValue } from '../../database/catalog/index.js';
import type { Resource } from '../model/resource.js';
import type { Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { requireRecord } from '../store/records.js';
import type { Store } from '../store/store.js';
import { createTranslate } from '../text.js';
import { getDefaults } from './defaults.js';
import { FormPlan, getFormVariant } from './form-plan.js';
import { rememberTargets } from './lookups.js';
import { createPageNotices } from './page-notices.js';
import { openRecord, type RowPages, type StoredRecord } from './record.js';
import { createRecord, type FormState, readFingerprints, updateRecord } from './save.js';

const formatTitle = (ctx: AdminContext, resource: Resource, row: Row): string =>
  resource.formatTitle(row, resource.getTitleColumns(ctx));

async function createState(
  store: Store,
  ctx: AdminContext,
  resource: Resource,
  record: StoredRecord,
  isNew: boolean,
  pages?: RowPages,
): Promise<FormState> {
  const { row } = record;
  const variant = getFormVariant(resource, isNew ? undefined : record, pages);
  const plan = new FormPlan(store, ctx, resource, variant, isNew ? undefined : row);
  const fileColumns = isNew ? [] : plan.rowPlan.fileColumns;
  return {
    form: plan.createForm(record, isNew),
    variant,
    recordTitle: isNew ? '' : formatTitle(ctx, resource, row),
    fingerprints:
      fileColumns.length > 0
        ? await store.read((executor) => readFingerprints(executor, resource, row, fileColumns))
        : {},
  };
}

/** A link from a related record presets its foreign key, as in `/orders/new?supplier_id=3`. */
function getInitialRow(ctx: AdminContext, resource: Resource): Row {
  const row = getDefaults(ctx, resource, true);
  for (const name of resource.relations.flatMap(({ columns }) => columns)) {
    const text = ctx.query[name];
    const value = typeof text === 'string' ? parseValue(resource.getColumn(name).type, text) : undefined;
    if (value !== undefined) row[name] = value;
  }
  return row;
}

/** English does not capitalise a noun within a sentence. */
const getNounInSentence = ({ language = 'en' }: AdminContext, { singularLabel }: Resource): string =>
  /^en\b/.test(language)
    ? singularLabel.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase())
    : singularLabel;

function getPageData(ctx: AdminContext, resource: Resource, { recordTitle, variant }: FormState): object {
  const translate = createTranslate(ctx, 'admin');
  const key = ctx.params._key;
  const breadcrumbs = [{ label: resource.label, url: resource.getUrl(ctx) }];
  if (key !== undefined) breadcrumbs.push({ label: recordTitle, url: resource.getUrl(ctx, key) });
  return {
    title:
      key === undefined
        ? translate('newTitle', { name: getNounInSentence(ctx, resource) })
        : translate('editTitle', { name: recordTitle }),
    breadcrumbs,
    cancel: { label: translate('cancel'), url: ctx.query.next ?? resource.getUrl(ctx, key) },
    notices: createPageNotices(ctx, resource, variant.pages),
  };
}

/** Leaves the form for the page that linked to it, or else for the record. */
function finish(
  ctx: AdminContext,
  resource: Resource,
  key: string | undefined,
  message: string,
  nextUrl?: string,
): never {
  ctx.flash(message, 'success');
  const isMoved = ctx.params._key !== undefined && key !== ctx.params._key;
  return ctx.redirect(nextUrl ?? (isMoved ? undefined : ctx.query.next) ?? resource.getUrl(ctx, key));
}

/** A submission whose outcome was lost, as in a crash, arrives again with the same id. */
async function finishIfCommitted(store: Store, ctx: AdminContext, resource: Resource): Promise<void> {
  const record = await store.findSubmission(ctx);
  if (record) finish(ctx, resource, record.key, createTranslate(ctx, 'admin')('alreadySaved'));
}

function addCreatePage({ app, store }: AdminServices, resource: Resource, template: string): void {
  async function save(ctx: AdminContext & { state: FormState }, nextUrl?: string): Promise<void> {
    await finishIfCommitted(store, ctx, resource);
    const row = await createRecord(store, new FormPlan(store, ctx, resource, ctx.state.variant, undefined), ctx.state);
    if (!row) return;
    const message = createTranslate(ctx, 'admin')('created', { name: formatTitle(ctx, resource, row) });
    finish(ctx, resource, resource.getKey(row), message, nextUrl);
  }
  app.page(
    `${resource.path}/new`,
    {
      guard: (ctx) => resource.require(ctx, 'create'),
      state: (ctx) =>
        createState(
          store,
          ctx,
          resource,
          { row: getInitialRow(ctx, resource), relatedRows: new Map(), attachments: [] },
          true,
        ),
      data: (ctx) => getPageData(ctx, resource, ctx.state),
      template,
      actions: { save: (ctx) => save(ctx), saveAndAdd: (ctx) => save(ctx, ctx.currentUrl()) },
    },
    DEFAULT_PAGE,
  );
}

function addEditPage({ app, store }: AdminServices, resource: Resource, template: string): void {
  app.page(
    `${resource.path}/:_key/edit`,
    {
      guard: (ctx) => resource.require(ctx, 'update'),
      async state(ctx) {
        const [record, pages] = await store.read(async (executor) => {
          const { row, targets } = await requireRecord(executor, ctx, resource);
          rememberTargets(ctx, targets);
          if (resource.isReadOnlyRow(ctx, row) && ctx.request.getMethod() !== 'POST') ctx.forbidden();
          return openRecord(executor, ctx, resource, row);
        });
        return createState(store, ctx, resource, record, false, pages);
      },
      data: (ctx) => getPageData(ctx, resource, ctx.state),
      template,
      actions: {
        async save(ctx) {
          await finishIfCommitted(store, ctx, resource);
          const keyValues = resource.parseKey(ctx.params._key as string) ?? ctx.notFound();
          // Only the rendering of a form uses the values of its row.
          const plan = new FormPlan(store, ctx, resource, ctx.state.variant, {});
          const { row, isChanged } = (await updateRecord(store, plan, ctx.state, keyValues)) ?? {};
          if (!row) return;
          const name = formatTitle(ctx, resource, row);
          finish(
            ctx,
            resource,
            resource.getKey(row),
            createTranslate(ctx, 'admin')(isChanged ? 'saved' : 'unchanged', { name }),
          );
        },
      },
    },
    DEFAULT_PAGE,
  );
}

export function addFormPages(services: AdminServices, resource: Resource): void {
  const template = resource.options.templates?.form ?? 'admin/form.html';
  addCreatePage(services, resource, template);
  addEditPage(services, resource, template);
}

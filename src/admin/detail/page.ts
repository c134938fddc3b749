// /TABLE/KEY.
import type { BinarySummary, ColumnInfo } from '../../database/catalog/types.js';
import { type Content, fragment, tags } from '../../html/index.js';
import { fillPlaceholders } from '../../text/placeholders.js';
import { type ButtonLink, createButtonLink, createListLink } from '../display/links.js';
import { Presenter } from '../display/presenter.js';
import { type ActionState, createActionState, getActionButtons, runAction, toPageActionName } from '../list/actions.js';
import type { Resource } from '../model/resource.js';
import { pickColumns, type Row } from '../model/row.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { listAttachments } from '../store/attachments.js';
import { requireRecord } from '../store/records.js';
import { readSelection } from '../store/selection.js';
import { createTranslate } from '../text.js';
import { Computations } from './computed.js';
import { loadHistory } from './history.js';
import { RelatedSections } from './sections.js';

const { a, div, pre, span } = tags;

/** A longer text has the whole width of the page. */
const MAX_NARROW_LENGTH = 80;

interface Field {
  readonly name: string;
  readonly label: string;
  readonly content: Content;
  readonly className: string | null;
}

function createField(name: string, label: string, content: Content, isWide = false): Field {
  return {
    name,
    label,
    content: fragment(content || span({ class: 'muted' }, '—')),
    className: isWide ? 'wide' : null,
  };
}

/** Turbo would fetch the file as soon as the pointer is over its link. */
const renderDownloadLink = (href: string, text: string): Content => a({ href, 'data-turbo': 'false' }, text);

function describeColumn(presenter: Presenter, resource: Resource, column: ColumnInfo, row: Row): Field {
  const { ctx, formats, translate } = presenter;
  const { name, type } = column;
  const [label, value] = [resource.getColumnLabel(name), row[name] ?? null];
  if (value !== null && type.kind === 'json') return createField(name, label, pre(String(value)), true);
  if (value !== null && type.kind === 'binary') {
    const size = formats.formatByteCount((value as BinarySummary).byteLength);
    const url = resource.getUrl(ctx, resource.getKey(row), 'download', { column: name });
    return createField(name, label, renderDownloadLink(url, translate('download', { size })));
  }
  const content = presenter.createRenderer(resource, column)(row);
  return createField(name, label, content, typeof content === 'string' && content.length > MAX_NARROW_LENGTH);
}

async function describeAttachments(
  { ctx, store, formats }: Presenter,
  resource: Resource,
  key: string,
): Promise<Field> {
  const attachments = await store.read((executor) => listAttachments(executor, { tableName: resource.name, key }));
  const items = attachments.map(({ id, filename, byteLength }) =>
    div(
      renderDownloadLink(resource.getUrl(ctx, key, 'download', { attachment: id }), filename),
      ' ',
      span({ class: 'muted' }, formats.formatByteCount(byteLength)),
    ),
  );
  return createField('attachments', createTranslate(ctx, 'admin')('attachments'), items.length > 0 && items, true);
}

function getLinks({ ctx, translate }: Presenter, resource: Resource, key: string): ButtonLink[] {
  const { next } = ctx.query;
  // The edit page returns here, and this page still leads to the list as it was.
  const editUrl = resource.getUrl(ctx, key, 'edit', { next: next && ctx.currentUrl() });
  const deleteUrl = resource.getUrl(ctx, key, 'delete', { next });
  return [
    ...(resource.can(ctx, 'delete') ? [createButtonLink(translate('delete'), deleteUrl, 'danger')] : []),
    ...(resource.can(ctx, 'update') ? [createButtonLink(translate('edit'), editUrl, 'primary', 'e')] : []),
  ];
}

async function getPageData(presenter: Presenter, resource: Resource): Promise<object> {
  const { ctx, store } = presenter;
  const { row: storedRow, targets } = await store.read((executor) => requireRecord(executor, ctx, resource));
  for (const [relation, target] of targets) presenter.addTargets(relation, [target]);
  const key = resource.getKey(storedRow) as string;
  const columns = resource.getReadableColumns(ctx);
  const row = pickColumns(storedRow, columns);
  const relations = columns.flatMap((column) => presenter.findRelation(resource, column) ?? []);
  await store.read((executor) => presenter.loadTargets(executor, relations, [row]));
  const relatedSections = new RelatedSections(presenter, resource, row);
  const sections = await relatedSections.load();
  const history = store.hasHistory && resource.can(ctx, 'history') && (await loadHistory(presenter, resource, key));

  const fields = columns.map((column) => describeColumn(presenter, resource, column, row));
  const computations = new Computations(presenter, resource, resource.options);
  for (const name of computations.names) {
    const result = computations.compute(name, relatedSections.recordValues);
    if (result) fields.push(createField(name, computations.getLabel(name), computations.format(result)));
  }
  if (resource.options.attachments) fields.push(await describeAttachments(presenter, resource, key));
  return {
    title: presenter.formatTitle(resource, row),
    breadcrumbs: [createListLink(ctx, resource)],
    links: resource.isReadOnlyRow(ctx, storedRow) ? [] : getLinks(presenter, resource, key),
    buttons: getActionButtons(ctx, resource).map(({ confirm, ...button }) => ({
      ...button,
      confirm: confirm === undefined ? null : fillPlaceholders(confirm, { count: 1 }),
    })),
    record: row,
    fields,
    sections: history ? [...sections, history] : sections,
  };
}

export function addDetailPage({ app, store }: AdminServices, resource: Resource): void {
  const { templates, actions = {} } = resource.options;
  const runOnRecord = (name: string) => async (ctx: AdminContext & { readonly state: ActionState }) => {
    const keys = [ctx.params._key as string];
    await runAction(new Presenter(store, ctx), resource, name, keys, ctx.state);
    // The action may have deleted the record, or moved it out of the user's scope.
    const rows = await store.read((executor) => readSelection(executor, ctx, resource, keys));
    if (!rows) ctx.redirect(createListLink(ctx, resource).url);
  };
  app.page(
    `${resource.path}/:_key`,
    {
      guard: (ctx) => resource.require(ctx, 'read'),
      state: createActionState,
      data: (ctx) => getPageData(new Presenter(store, ctx), resource),
      template: templates?.detail ?? 'admin/detail.html',
      actions: Object.fromEntries(Object.keys(actions).map((name) => [toPageActionName(name), runOnRecord(name)])),
    },
    DEFAULT_PAGE,
  );
}

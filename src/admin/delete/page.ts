// /TABLE/KEY/delete.
import { createListLink } from '../display/links.js';
import { Presenter } from '../display/presenter.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { requireRecord } from '../store/records.js';
import { confirmDeletion, getConfirmationData } from './confirmation.js';

export function addDeletePage({ app, store }: AdminServices, resource: Resource): void {
  const getRecordUrl = (ctx: AdminContext): string =>
    resource.getUrl(ctx, ctx.params._key, undefined, { next: ctx.query.next });
  app.page(
    `${resource.path}/:_key/delete`,
    {
      guard: (ctx) => resource.require(ctx, 'delete'),
      async data(ctx) {
        const presenter = new Presenter(store, ctx);
        const { row } = await store.read((executor) => requireRecord(executor, ctx, resource));
        const recordLink = { label: presenter.formatTitle(resource, row), url: getRecordUrl(ctx) };
        const data = await getConfirmationData(presenter, resource, [row]);
        return { ...data, breadcrumbs: [createListLink(ctx, resource), recordLink] };
      },
      template: resource.options.templates?.delete ?? 'admin/delete.html',
      actions: {
        async confirm(ctx, signature) {
          if (await confirmDeletion(new Presenter(store, ctx), resource, [ctx.params._key as string], signature))
            ctx.redirect(ctx.query.next ?? resource.getUrl(ctx));
        },
        cancel: (ctx) => ctx.redirect(getRecordUrl(ctx)),
      },
    },
    DEFAULT_PAGE,
  );
}

// The links that the admin's templates receive.
import { type Markup, markup } from '../../html/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';

export interface Link {
  readonly label: string;
  readonly url: string;
}

export interface ButtonLink extends Link {
  readonly className: string;
  readonly accessKey: string | null;
}

export const createButtonLink = (label: string, url: string, kind?: string, accessKey?: string): ButtonLink => ({
  label,
  url,
  className: kind ? `button ${kind}` : 'button',
  accessKey: accessKey ?? null,
});

/** `url` is from `ctx.url`. A list has a hundred links, and an element for each would take far longer. */
export const renderLink = (url: string, text: string): Markup =>
  markup(`<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`);

/** Links to the list of `resource`, with the search, order and page that it had if the user came from it. */
export function createListLink(ctx: AdminContext, resource: Resource): Link {
  const [url, { next }] = [resource.getUrl(ctx), ctx.query];
  return { label: resource.label, url: next?.startsWith(`${url}?`) ? next : url };
}

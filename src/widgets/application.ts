// All that the widgets use of the application. Besides plugin.ts, no other file here imports from src/app.

import type { RequestContext } from '../app/core/context.js';
import { CYCLE } from '../app/core/request-cycle.js';
import { ResponseContext } from '../app/core/response-context.js';
import { PAGE, type PageParts, RoutedContext } from '../app/routed/context.js';
import { getSubmittedActions } from '../app/routed/submitted-action.js';
import { getProcessTimeZone } from '../calendar/temporal.js';

export { getSubmittedTexts } from '../app/binding/manifest.js';
export { Stylesheet } from '../app/core/stylesheet.js';
export type { RequestContext, RoutedContext };

export const isRoutedContext = (ctx: unknown): ctx is RoutedContext => ctx instanceof RoutedContext;

export const getTimeZone = (ctx: object): string =>
  ctx instanceof ResponseContext ? ctx.timeZone : getProcessTimeZone();

export const getLocale = (ctx: object): string | undefined => (isRoutedContext(ctx) ? ctx.locale : undefined);

/** Marks `id` as used up for the whole session. */
export const revokeId = (ctx: RoutedContext, id: string): void => ctx[PAGE].session.revokeId(id);

export const isRevoked = (ctx: RequestContext, id: string): boolean =>
  isRoutedContext(ctx) && ctx[PAGE].session.isRevoked(id);

export const hasResponse = (ctx: RoutedContext): boolean => ctx[CYCLE].hasResponse;

/** Returns the values with which the submitted form rendered buttons named `name`. */
export const getRenderedButtonValues = (ctx: RequestContext, name: string): string[] =>
  ctx[CYCLE].record?.buttons?.flatMap((button) =>
    typeof button !== 'string' && button[0] === name ? button[1] : [],
  ) ?? [];

/** Returns the names of the rendered buttons that are in the request. */
export const getSubmittedButtonNames = (ctx: RequestContext): string[] =>
  getSubmittedActions(ctx.request, ctx[CYCLE].record?.buttons ?? []).map(({ name }) => name);

/** Returns the application's log in development mode, and otherwise undefined. */
export function getDevelopmentLog(ctx: RoutedContext): { warnOnce(message: string): void } | undefined {
  const { development, log } = ctx[CYCLE].settings;
  return development ? log : undefined;
}

/** Marks the request as one for a download, and returns the object in which a tag sets the function that sends it. */
export function reserveDownload(ctx: RoutedContext): NonNullable<PageParts['download']> {
  ctx[PAGE].download ??= {};
  return ctx[PAGE].download;
}

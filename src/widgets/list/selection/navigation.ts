// A list with a selection pages, sorts and filters by POST, so that its view state moves to the new URL.
import {
  getRenderedButtonValues,
  getSubmittedButtonNames,
  getSubmittedTexts,
  type RequestContext,
} from '../../application.js';
import { MAX_TEXT_LENGTH } from '../filter-values.js';
import { FILTER_FIELD, LIST_FIELD, NAVIGATION_FIELD } from './fields.js';

const parseQuery = (url: string): URLSearchParams => new URLSearchParams(/\?.*/s.exec(url)?.[0]);

/**
 * Returns the URL that the submitted form asks for, or undefined if it is the current one. The form's record limits it
 * to the rendered buttons and filter keys. An action always runs with the URL that its button was rendered for.
 */
export function getRequestedUrl(ctx: RequestContext): string | undefined {
  const { request } = ctx;
  const filterKeyLists = getRenderedButtonValues(ctx, FILTER_FIELD);
  if (filterKeyLists.length === 0 && !request.hasField(LIST_FIELD)) return undefined;
  if (getSubmittedButtonNames(ctx).some((name) => name !== NAVIGATION_FIELD && name !== FILTER_FIELD)) return undefined;
  const submittedUrls = getSubmittedTexts(request, NAVIGATION_FIELD);
  const target = getRenderedButtonValues(ctx, NAVIGATION_FIELD).find((url) => submittedUrls.includes(url));
  const [currentQuery, query] = [parseQuery(ctx.currentUrl()), parseQuery(target ?? ctx.currentUrl())];
  let hasChanged = target !== undefined;
  for (const json of filterKeyLists) {
    const [pageKey, ...filterKeys] = JSON.parse(json) as [string, ...string[]];
    for (const key of filterKeys) {
      const [text] = getSubmittedTexts(request, FILTER_FIELD + key);
      if (text === undefined || text === (currentQuery.getAll(key).at(-1) ?? '')) continue;
      if (text === '') query.delete(key);
      else query.set(key, text.slice(0, MAX_TEXT_LENGTH));
      query.delete(pageKey);
      hasChanged = true;
    }
  }
  return hasChanged ? request.path + (query.size > 0 ? `?${query}` : '') : undefined;
}

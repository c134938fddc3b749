import type { AppRequest } from '../../../http/request.js';
import { RECEIPT_SEPARATOR, VERSION_KEY } from './version-key.js';

/** What a request asks for: a page's URL, and perhaps a version of its state. */
export interface PageUrl {
  /** The path and the query, without the version. */
  readonly url: string;
  readonly query: string;
  readonly versionId: string | undefined;
  /** Set if the script asks for the result of a submission from that version. */
  readonly receiptId?: string | undefined;
}

export function parsePageUrl({ path, query: fullQuery }: AppRequest): PageUrl {
  let query = fullQuery;
  let versionId: string | undefined;
  let receiptId: string | undefined;
  if (fullQuery.includes(`${VERSION_KEY}=`)) {
    const pairs = fullQuery.split('&');
    const isVersion = (pair: string): boolean => pair.startsWith(`${VERSION_KEY}=`);
    versionId = pairs.findLast(isVersion)?.slice(VERSION_KEY.length + 1);
    if (versionId?.includes(RECEIPT_SEPARATOR))
      [versionId, receiptId] = versionId.split(RECEIPT_SEPARATOR).map((id) => /^\w+$/.exec(id)?.[0]);
    query = pairs.filter((pair) => !isVersion(pair)).join('&');
  }
  return { url: query === '' ? path : `${path}?${query}`, query, versionId, receiptId };
}

export const formatVersionUrl = ({ url, query }: PageUrl, versionId: string | undefined): string =>
  versionId === undefined ? url : `${url}${query === '' ? '?' : '&'}${VERSION_KEY}=${versionId}`;

/** Returns one spelling of a URL, since a browser may encode a query differently from the page. */
export function canonicalizeUrl(url: string): string {
  const queryStart = url.indexOf('?');
  if (queryStart < 0) return url;
  const query = new URLSearchParams(url.slice(queryStart + 1));
  query.delete(VERSION_KEY);
  return query.size === 0 ? url.slice(0, queryStart) : `${url.slice(0, queryStart)}?${query}`;
}

export const getUrlPath = (url: string): string => (url.includes('?') ? url.slice(0, url.indexOf('?')) : url);

// Takes URLs apart and joins them as Python does. The `URL` class follows other rules, and normalises what it reads.
import { repr, ValueError } from '../../values/index.js';

export type Split = [scheme: string, netloc: string, path: string, query: string, fragment: string];
export type Parsed = [scheme: string, netloc: string, path: string, params: string, query: string, fragment: string];

const RELATIVE_SCHEMES = /^(|s?ftp|s?https?|gopher|nntp|imap|wais|file|mms|prospero|rtspu?|svn(\+ssh)?|wss?)$/;
const OTHER_HOST_SCHEMES = /^(telnet|snews|rsync|nfs|git(\+ssh)?)$/;
const PARAMETER_SCHEMES = /^(|s?ftp|hdl|prospero|s?https?|imap|rtspu?|sips?|mms|tel)$/;

export function cut(text: string, mark: string): [before: string, after: string] {
  const at = text.indexOf(mark);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

export function splitUrl(url: string, defaultScheme: string, hasFragments: boolean): Split {
  const clean = url.replace(/^[^!-\uffff]+|[\t\r\n]/g, '');
  const [, scheme, netloc = '', rest = ''] = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?(.*)/is.exec(clean) ?? [];
  if (netloc.includes('[') !== netloc.includes(']')) throw new ValueError('Invalid IPv6 URL');
  if (/[/?#@:]/.test(netloc.replace(/[@:]/g, '').normalize('NFKC'))) {
    throw new ValueError(`netloc '${netloc}' contains invalid characters under NFKC normalization`);
  }
  const [resource, fragment] = hasFragments ? cut(rest, '#') : [rest, ''];
  return [scheme?.toLowerCase() ?? defaultScheme, netloc, ...cut(resource, '?'), fragment];
}

export function parseUrl(url: string, defaultScheme: string, hasFragments: boolean): Parsed {
  const [scheme, netloc, path, query, fragment] = splitUrl(url, defaultScheme, hasFragments);
  const at = PARAMETER_SCHEMES.test(scheme) ? path.indexOf(';', path.lastIndexOf('/')) : -1;
  return [scheme, netloc, at < 0 ? path : path.slice(0, at), at < 0 ? '' : path.slice(at + 1), query, fragment];
}

export function unsplitUrl([scheme, netloc, path, query, fragment]: Split): string {
  const usesHost = scheme !== '' && (RELATIVE_SCHEMES.test(scheme) || OTHER_HOST_SCHEMES.test(scheme));
  const showsHost = netloc !== '' || (usesHost && !path.startsWith('//'));
  const place = showsHost ? `//${netloc}${path === '' || path.startsWith('/') ? '' : '/'}${path}` : path;
  return (scheme && `${scheme}:`) + place + (query && `?${query}`) + (fragment && `#${fragment}`);
}

export const unparseUrl = ([scheme, netloc, path, params, query, fragment]: Parsed): string =>
  unsplitUrl([scheme, netloc, path + (params && `;${params}`), query, fragment]);

function mergePaths(base: string, path: string): string {
  const segments = path.startsWith('/')
    ? path.split('/')
    : (base.replace(/[^/]*$/, '') + (base === '' ? '/' : '') + path).replace(/\/+/g, '/').split('/');
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  if (/^\.\.?$/.test(segments.at(-1) as string)) kept.push('');
  return kept.join('/') || '/';
}

export function joinUrls(base: string, url: string, hasFragments: boolean): string {
  if (base === '' || url === '') return base + url;
  const [baseScheme, baseNetloc, basePath, baseParams, baseQuery] = parseUrl(base, '', hasFragments);
  const parsed = parseUrl(url, baseScheme, hasFragments);
  const [scheme, netloc, path, params, query, fragment] = parsed;
  if (scheme !== baseScheme || !RELATIVE_SCHEMES.test(scheme)) return url;
  if (netloc !== '') return unparseUrl(parsed);
  if (path + params === '') return unparseUrl([scheme, baseNetloc, basePath, baseParams, query || baseQuery, fragment]);
  return unparseUrl([scheme, baseNetloc, mergePaths(basePath, path), params, query, fragment]);
}

export function credentialsIn(netloc: string): [username: string | null, password: string | null] {
  const end = netloc.lastIndexOf('@');
  if (end < 0) return [null, null];
  const credentials = netloc.slice(0, end);
  return credentials.includes(':') ? cut(credentials, ':') : [credentials, null];
}

function hostAndPort(netloc: string): [host: string, port: string] {
  const address = netloc.slice(netloc.lastIndexOf('@') + 1);
  if (!address.includes('[')) return cut(address, ':');
  const [host, rest] = cut(cut(address, '[')[1], ']');
  return [host, cut(rest, ':')[1]];
}

/** The zone of an IPv6 address keeps its case. */
export const hostnameIn = (netloc: string): string | null =>
  hostAndPort(netloc)[0].replace(/^[^%]*/, (host) => host.toLowerCase()) || null;

export function portIn(netloc: string): number | null {
  const [, port] = hostAndPort(netloc);
  if (port === '') return null;
  if (!/^\d+$/.test(port)) throw new ValueError(`Port could not be cast to integer value as ${repr(port)}`);
  if (Number(port) > 65535) throw new ValueError('Port out of range 0-65535');
  return Number(port);
}

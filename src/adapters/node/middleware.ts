// Living with what ran before the application: body parsers, and middleware that set headers.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { bodyAlreadyRead } from '../../http/body.js';

const isText = (value: unknown): value is string => typeof value === 'string';

/** Turns what a body parser made back into bytes, where nothing was lost. Cloud functions keep them as `rawBody`. */
export function restoreBody(request: IncomingMessage & { body?: unknown; rawBody?: unknown }): Uint8Array {
  const { body, rawBody, headers } = request;
  const contentType = headers['content-type'] ?? '';
  const length = Number(headers['content-length'] ?? 0);
  if (rawBody instanceof Uint8Array) return rawBody;
  if (body instanceof Uint8Array) return body;
  if (/^[^;]*json/i.test(contentType) && body !== undefined) return Buffer.from(JSON.stringify(body));
  if (isText(body) && !/^multipart/i.test(contentType)) return Buffer.from(body);
  if (/urlencoded/i.test(contentType) && typeof body === 'object' && body !== null) {
    const pairs = Object.entries(body).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
    // An empty object means that the host has discarded the body, not that the form was empty.
    if (pairs.length > 0 && pairs.every(([, value]) => isText(value))) {
      const restored = Buffer.from(String(new URLSearchParams(pairs as never)));
      // A list may be a repeated name, or what a nesting parser made of `rows[0]`. The length tells which.
      if (restored.length === length || Object.values(body).every(isText)) return restored;
    }
  }
  throw bodyAlreadyRead();
}

const FORBIDS_CACHING =
  /^(?:no-store|no-cache|private|no-transform|(?:must|proxy)-revalidate|(?:s-maxage|max-age)=0)$/i;

/** A page's usual Cache-Control adds to what middleware has forbidden. Any other is the page's own choice. */
function cacheControlOf(earlier: string, ours: string): string {
  if (ours !== 'no-cache' && ours !== 'no-store') return ours;
  if (/\bno-store\b/i.test(earlier)) return earlier;
  const kept = earlier.split(/\s*,\s*/).filter((directive) => FORBIDS_CACHING.test(directive));
  return [...new Set([...kept, ours])].join(', ');
}

/** Sets headers on a response that may have some already. `headers` alternates names and values. */
export function mergeHeaders(response: ServerResponse, headers: readonly string[]): void {
  const seen = new Set(['set-cookie', 'vary']);
  for (let at = 0; at < headers.length; at += 2) {
    const [name, value] = [headers[at] as string, headers[at + 1] as string];
    const key = name.toLowerCase();
    const earlier = response.getHeader(key);
    if (earlier === undefined) response.setHeader(name, value);
    else if (seen.has(key)) response.setHeader(name, [...[earlier].flat().map(String), value]);
    else response.setHeader(name, key === 'cache-control' ? cacheControlOf(String(earlier), value) : value);
    seen.add(key);
  }
}

// Makes URLs from patterns.

import { encodeUrl } from '../../../http/encoding.js';
import type { UrlSplitter } from '../../../render/url-sites.js';
import { SPLIT_URL } from '../../../render/url-sites.js';
import { BoundedCache } from '../../../text/bounded-cache.js';
import type { ParamNames, Segment } from './pattern.js';
import { badPattern, DOT_SEGMENT, parsePattern } from './pattern.js';

type TemporalValue = (typeof Temporal)[Exclude<keyof typeof Temporal, 'Now'>]['prototype'];
type UrlItem = string | number | bigint | boolean | Date | TemporalValue;
type QueryValues = { readonly [key: string]: UrlItem | readonly UrlItem[] | null | undefined };

/** What `url` takes after a pattern: its parameters, and any other values for the query. */
export type UrlArguments<Pattern extends string> = [ParamNames<Pattern>] extends [never]
  ? [values?: QueryValues]
  : [values: { readonly [Name in ParamNames<Pattern>]: string | number | bigint } & QueryValues];

/** A pattern as text to concatenate: before each parameter, after the last, and after the query. */
interface UrlTemplate {
  readonly pattern: string;
  readonly parameters: readonly { readonly prefix: string; readonly segment: Segment }[];
  readonly names: readonly string[];
  readonly suffix: string;
  readonly fragment: string;
}

/** Bounded, because a program may build patterns from data. */
const templates = new BoundedCache<string, UrlTemplate>(2000);
/** A page tends to fill one pattern for each of its rows. */
let latestTemplate: UrlTemplate | undefined;

const formatValue = (value: unknown): string => (value instanceof Date ? value.toISOString() : String(value));
const encode = (text: string): string => encodeURIComponent(text.toWellFormed());

function compileTemplate(pattern: string): UrlTemplate {
  const fragmentStart = typeof pattern === 'string' ? pattern.indexOf('#') : -1;
  const parameters: UrlTemplate['parameters'][number][] = [];
  let text = '';
  for (const segment of parsePattern(fragmentStart < 0 ? pattern : pattern.slice(0, fragmentStart))) {
    if (segment.kind !== 'literal') parameters.push({ prefix: `${text}/`, segment });
    text = segment.kind === 'literal' ? `${text}/${encodeUrl(segment.text)}` : '';
  }
  const names = parameters.map(({ segment }) => segment.text);
  const fragment = fragmentStart < 0 ? '' : encodeUrl(pattern.slice(fragmentStart));
  const template = { pattern, parameters, names, suffix: text, fragment };
  templates.set(pattern, template);
  return template;
}

function formatSegment(pattern: string, { kind, text: name }: Segment, value: unknown): string {
  if (Number.isSafeInteger(value)) return `${value}`;
  if (value === undefined || value === null) throw badPattern(pattern, `needs a value for "${name}"`);
  const text = formatValue(value);
  if (kind === 'rest' ? DOT_SEGMENT.test(text) : /^\.{0,2}$/.test(text)) {
    throw badPattern(pattern, `cannot take ${JSON.stringify(text)} for "${name}": a browser would go elsewhere`);
  }
  if (kind !== 'rest') return encode(text);
  const path = text.split('/').map(encode).join('/');
  // Two slashes at the start of a URL would name another host.
  return pattern[1] === '*' ? path.replace(/^\/+/, (slashes) => '%2F'.repeat(slashes.length)) : path;
}

function formatQuery(values: Record<string, unknown>, parameterNames: readonly string[]): string {
  let query = '';
  for (const key of Object.keys(values)) {
    if (parameterNames.includes(key)) continue;
    const value = values[key];
    for (const item of Array.isArray(value) ? value : [value]) {
      if (item !== undefined && item !== null)
        query += `${query ? '&' : '?'}${encode(key)}=${encode(formatValue(item))}`;
    }
  }
  return query;
}

/** Returns a path and query. Values that are no parameters become the query, except null and undefined. */
export function fillPattern(pattern: string, input: object | undefined): string {
  if (!latestTemplate || latestTemplate.pattern !== pattern)
    latestTemplate = templates.get(pattern) ?? compileTemplate(pattern);
  const { parameters, names, suffix, fragment } = latestTemplate;
  const values = (input instanceof Map ? Object.fromEntries(input) : (input ?? {})) as Record<string, unknown>;
  let url = '';
  for (const { prefix, segment } of parameters) url += prefix + formatSegment(pattern, segment, values[segment.text]);
  return url + suffix + formatQuery(values, names) + fragment;
}

type UrlFunction = (pattern: string, ...values: object[]) => string;

/** Most applications have one base path, and compiled calls keep their texts for as long as the function is the same. */
const urlFunctions = new BoundedCache<string, UrlFunction>(16);

function splitUrl(basePath: string, pattern: string, keywords: readonly string[]): string[] | undefined {
  const { parameters, names, suffix, fragment } = templates.get(pattern) ?? compileTemplate(pattern);
  if (names.some((name, index) => name !== keywords[index])) return undefined;
  const queryPrefixes = keywords.slice(names.length).map((key, index) => `${index > 0 ? '&' : '?'}${encode(key)}=`);
  const texts = [...parameters.map(({ prefix }) => prefix), ...queryPrefixes, fragment];
  texts[names.length] = suffix + texts[names.length];
  texts[0] = basePath + texts[0];
  return texts;
}

/** Returns the `url` of templates. */
export function getUrlFunction(basePath: string): UrlFunction {
  const cached = urlFunctions.get(basePath);
  if (cached) return cached;
  const url: UrlFunction = (pattern, ...values) =>
    basePath + fillPattern(pattern, values.length > 1 ? Object.assign({}, ...values) : values[0]);
  const splitter: UrlSplitter = splitUrl.bind(undefined, basePath);
  urlFunctions.set(basePath, Object.assign(url, { [SPLIT_URL]: splitter }));
  return url;
}

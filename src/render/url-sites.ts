// A call such as `url('/orders/:id', id=row.id)` compiles to a concatenation, which runs if `url` is the application's.

/** The key of a URL function's `UrlSplitter`. */
export const SPLIT_URL = Symbol('splitUrl');

/** Returns the texts around the values of `keywords`, or undefined if the URL does not have them in that order. */
export type UrlSplitter = (pattern: string, keywords: readonly string[]) => readonly string[] | undefined;

/** One call in a template, and the texts for the function that it last called. */
interface UrlSite {
  readonly pattern: string;
  readonly keywords: readonly string[];
  splitter: UrlSplitter | undefined;
  texts: readonly string[] | undefined;
}

/** Returns undefined if `callee` must be called. */
export function getUrlTexts(site: UrlSite, callee: unknown): readonly string[] | undefined {
  const splitter = typeof callee === 'function' ? (callee as { [SPLIT_URL]?: UrlSplitter })[SPLIT_URL] : undefined;
  if (splitter !== site.splitter) {
    site.texts = splitter?.(site.pattern, site.keywords);
    site.splitter = splitter;
  }
  return site.texts;
}

/** Whether `value` stands for itself in a path segment and in a query. */
export const isUrlSafe = (value: unknown): boolean =>
  typeof value === 'string' ? /^[\w-]+$/.test(value) : Number.isSafeInteger(value);

import type Negotiator from 'negotiator';
import { BoundedCache } from '../text/bounded-cache.js';
import { onDemand } from '../text/on-demand.js';
import { parseLanguageTag } from './language-tag.js';
import { matchLanguage } from './match-language.js';

const negotiator = onDemand<typeof Negotiator>(() => require('negotiator'));

/** Browsers send far fewer. */
const MAX_RANGE_COUNT = 32;

/** Negotiation costs a large share of a simple request, and browsers send few distinct headers. */
const MAX_CACHED_HEADER_COUNT = 500;
const MAX_CACHED_HEADER_LENGTH = 200;
const negotiatedLanguages = new BoundedCache<string, string>(MAX_CACHED_HEADER_COUNT);

const parseHeader = (header: string): Negotiator => new (negotiator())({ headers: { 'accept-language': header } });

/** Returns the entries of `offered` that `header` does not exclude with `q=0`, by descending weight. */
function filterAcceptable<Tag extends string>(header: string, offered: readonly Tag[]): Tag[] {
  // Negotiator applies the weight of `de-AT` to a bare `de`, but not to `de-ZZ`, German of an unknown region.
  const tags = offered.map((name) => {
    const tag = parseLanguageTag(name)?.locale.baseName ?? name;
    return tag.includes('-') ? tag : `${tag}-ZZ`;
  });
  // The added wildcard retains the languages that the header does not mention.
  const acceptable = parseHeader(`*;q=0.0001,${header}`).languages(tags);
  return [...new Set(acceptable)].flatMap((tag) => offered.filter((_, index) => tags[index] === tag));
}

/** Returns the entry of `offered` that a range names exactly, region included, in the language and script of `match`. */
function findListedVariant<Tag extends string>(
  match: Tag,
  ranges: readonly string[],
  offered: readonly Tag[],
): Tag | undefined {
  const matched = parseLanguageTag(match);
  for (const range of ranges) {
    const tag = parseLanguageTag(range);
    if (!tag?.locale.region || tag.locale.language !== matched?.locale.language) continue;
    const variant = offered.find((name) => parseLanguageTag(name)?.locale.baseName === tag.locale.baseName);
    if (variant && tag.likelyScript === matched.likelyScript) return variant;
  }
  return undefined;
}

function negotiateLanguage<Tag extends string>(header: string, offered: readonly [Tag, ...Tag[]]): Tag {
  const acceptable = filterAcceptable(header, offered);
  const candidates = offered.filter((name) => acceptable.includes(name));
  const ranges = parseHeader(header).languages().slice(0, MAX_RANGE_COUNT);
  for (const range of ranges) {
    if (range === '*') break;
    const match = candidates.find((name) => name.toLowerCase() === range.toLowerCase());
    if (match) return match;
    const closest = matchLanguage(range, candidates);
    if (closest) return findListedVariant(closest, ranges, candidates) ?? closest;
  }
  return acceptable[0] ?? offered[0];
}

/**
 * Returns the entry of `offered` that best matches an Accept-Language header, or else the first that it does not exclude.
 *
 * @example acceptLanguage('de-CH, fr;q=0.8', ['en', 'fr', 'de']) // 'de'
 */
export function acceptLanguage<const Tag extends string>(
  header: string | null | undefined,
  offered: readonly [Tag, ...Tag[]],
): Tag {
  if (!header) return offered[0];
  if (header.length > MAX_CACHED_HEADER_LENGTH) return negotiateLanguage(header, offered);
  const key = `${offered}\n${header}`;
  let language = negotiatedLanguages.get(key) as Tag | undefined;
  if (language === undefined) {
    language = negotiateLanguage(header, offered);
    negotiatedLanguages.set(key, language);
  }
  return language;
}

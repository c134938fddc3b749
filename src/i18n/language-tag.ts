// Parses language names, which arrive as BCP 47 tags (`sr-Latn-RS`) or as POSIX locale names (`sr_RS.UTF-8@latin`).
import { BoundedCache } from '../text/bounded-cache.js';

export interface LanguageTag {
  /** Canonical, so the language of `iw` is `he`. */
  readonly locale: Intl.Locale;
  /** The stated script, or else the likely one: `Hant` for `zh-TW`. */
  readonly likelyScript: string | undefined;
  /** Variants, private-use subtags and a POSIX modifier that is not a script: `valencia` in `ca@valencia`. */
  readonly qualifiers: readonly string[];
}

const SCRIPT_MODIFIERS = new Map([
  ['latin', 'Latn'],
  ['cyrillic', 'Cyrl'],
  ['devanagari', 'Deva'],
]);

/** Names can come from clients, so the cache is bounded in entries and in key length. */
const MAX_CACHED_TAG_COUNT = 500;
const MAX_NAME_LENGTH = 100;
const parsedTags = new BoundedCache<string, LanguageTag>(MAX_CACHED_TAG_COUNT);

function createLanguageTag(name: string): LanguageTag {
  const [base = '', modifier] = name.toLowerCase().split('@');
  const tag = base.replace(/\.[\w-]+$/, '').replaceAll('_', '-');
  const script = SCRIPT_MODIFIERS.get(modifier ?? '');
  const locale = new Intl.Locale(tag, { script });
  const variants = /-((?:\w{5,}|\d\w{3}).*)/.exec(locale.baseName)?.[1];
  const qualifiers = [variants, /-x-(.+)/.exec(tag)?.[1], script ? undefined : modifier];
  return {
    locale,
    likelyScript: locale.maximize().script,
    qualifiers: qualifiers.flatMap((subtags) => subtags?.split('-') ?? []),
  };
}

/** Returns undefined if `name` is not well formed. */
export function parseLanguageTag(name: string): LanguageTag | undefined {
  if (name === '' || name.length > MAX_NAME_LENGTH) return undefined;
  let tag = parsedTags.get(name);
  if (tag) return tag;
  try {
    tag = createLanguageTag(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  parsedTags.set(name, tag);
  return tag;
}

/** Returns the canonical language subtag of `name`, such as `pt` for `pt_BR`, or `und` if it has none. */
export const getLanguageCode = (name: string): string => parseLanguageTag(name)?.locale.language ?? 'und';

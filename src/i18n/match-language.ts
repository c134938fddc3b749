import { onDemand } from '../text/on-demand.js';
import { getLanguageCode, parseLanguageTag } from './language-tag.js';

const localeMatcher = onDemand<typeof import('@formatjs/intl-localematcher')>(() =>
  require('@formatjs/intl-localematcher'),
);

/** Bokmål and Nynorsk are also requested and offered under their macrolanguage, `no`. */
const getMacrolanguage = (name: string): string => getLanguageCode(name).replace(/^n[bn]$/, 'no');

/**
 * Returns the entry of `offered` that is closest to `requested` by CLDR's distances: `zh-TW` for `zh-HK`. Only entries of
 * the same language are candidates, since CLDR would also substitute Spanish for a Galician that the user ranked higher
 * than English.
 */
export function matchLanguage<Tag extends string>(requested: string, offered: readonly Tag[]): Tag | undefined {
  const locale = parseLanguageTag(requested)?.locale;
  if (!locale) return undefined;
  const language = getMacrolanguage(requested);
  const candidates = offered.filter((name) => parseLanguageTag(name) && getMacrolanguage(name) === language);
  if (candidates.length === 0) return undefined;
  const tags = candidates.map((name) => String(parseLanguageTag(name)?.locale));
  const tag = String(locale);
  const closest = tags.includes(tag) ? tag : localeMatcher().match([tag], tags, 'und');
  // A range with no script or region covers every script (RFC 4647).
  return candidates[tags.indexOf(closest)] ?? (tag === locale.language ? candidates[0] : undefined);
}

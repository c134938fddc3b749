import { decodeReferences } from '../../../render/escaping/references.js';
import { onDemand } from '../../../text/on-demand.js';
import { type Attributes, normalizeText } from '../browser-values.js';

const entities = onDemand<typeof import('entities/decode')>(() => require('entities/decode'));

/** HTML's whitespace, for use in a character class. `\s` also matches U+00A0. */
export const SPACE = String.raw`\t\n\f\r `;

const ATTRIBUTE = new RegExp(`([^${SPACE}/=]+)(?:[${SPACE}]*=[${SPACE}]*(?:"([^"]*)"|'([^']*)'|([^${SPACE}]*)))?`, 'g');
const NEEDS_DECODING = /[&\0\r\ud800-\udfff]/;
const UNCOMMON_REFERENCE = /&(?!(?:amp|lt|gt|quot|#39);)[#\w]/;

export function decodeHtml(html: string, decoder: 'decodeHTML' | 'decodeHTMLAttribute'): string {
  const text = normalizeText(html);
  if (!text.includes('&')) return text;
  return UNCOMMON_REFERENCE.test(text) ? entities()[decoder](text) : decodeReferences(text);
}

/** Parses the part of a start tag between its name and `>`. Of two attributes with one name, the first counts. */
export function parseAttributes(source: string): Attributes {
  const attributes: Record<string, string> = {};
  const needsDecoding = NEEDS_DECODING.test(source);
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(source); match; match = ATTRIBUTE.exec(source)) {
    const value = match[2] ?? match[3] ?? match[4] ?? '';
    attributes[(match[1] as string).toLowerCase()] ??= needsDecoding ? decodeHtml(value, 'decodeHTMLAttribute') : value;
  }
  return attributes;
}

export const removeAttribute = (source: string, name: string): string =>
  source.replace(ATTRIBUTE, (attribute, attributeName: string) =>
    attributeName.toLowerCase() === name ? '' : attribute,
  );

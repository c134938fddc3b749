import { formatContent } from '../../html/content.js';
import type { Content } from '../../html/index.js';
import { textOf } from '../../tables/read/html/text.js';
import { type Element, parsePage, selectAll } from '../../tables/read/html/tree.js';

const CHARACTERS = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#39;': "'" };
const REFERENCE = /&(?:amp|lt|gt|quot|#39);/g;
/** Matches what needs a parser: anything but text, the references of `escapeHtml`, and inline tags that hide nothing. */
const COMPLEX_HTML =
  /<(?!\/?(?:a|b|code|em|i|span|strong)(?: (?:class|href|title)="[^"<>]*")*>)|&(?!(?:amp|lt|gt|quot|#39);)|\0/;

/** Returns the text that a browser shows for `content`. */
export function extractText(content: Content): string {
  if (typeof content === 'string') return content;
  const html = formatContent(content);
  if (!COMPLEX_HTML.test(html)) {
    const text = html.replace(/<[^>]*>/g, '').replace(/[\t\r\n\f][ \t\r\n\f]*| [ \t\r\n\f]+/g, ' ');
    return text.replace(REFERENCE, (reference) => CHARACTERS[reference as keyof typeof CHARACTERS]).trim();
  }
  const [body] = selectAll('body', parsePage(`<body>${html}`, {}));
  return textOf(body as Element, () => false);
}

// What the toolkit itself has to tell the user on a page, whether or not its template shows flashes.
import { escapeHtml } from '../../text/escape-html.js';

/** Returns the offset before the form that has a file input, or else as near the page's own content as can be told. */
function findNoticeOffset(html: string): number {
  const fileInput = html.search(/<input\s[^<>]*\btype=["']?file\b/i);
  const forms = Array.from(html.matchAll(/<form[\s>]/gi), ({ index }) => index);
  const main = /<main\b[^<>]*>/i.exec(html) ?? /<body\b[^<>]*>/i.exec(html);
  const start = main ? main.index + main[0].length : 0;
  return forms.findLast((offset) => offset < fileInput) ?? forms.find((offset) => offset >= start) ?? start;
}

export function insertNotices(
  html: string,
  className: string,
  messages: readonly string[],
  takesFocus: boolean,
): string {
  if (messages.length === 0) return html;
  const paragraphs = messages.map((message) => `<p>${escapeHtml(message)}</p>`).join('');
  const alert = `<div class="${className}" role="alert" tabindex="-1"${takesFocus ? ' autofocus' : ''}>${paragraphs}</div>\n`;
  const offset = findNoticeOffset(html);
  return html.slice(0, offset) + alert + html.slice(offset);
}

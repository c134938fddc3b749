// Parses a response to the document that a plain load would produce.
import { parseHtml, queryAll } from '../dom.js';
import { pageNonce } from '../page.js';
import { getHeader, type LiveResponse } from '../requests/transport.js';

/** Matches a `noscript` element, and whatever may contain that word as text. */
const NOSCRIPT = /<!--.*?-->|<(script|style|textarea|title)\b.*?<\/\1|(<noscript\b[^>]*>)(.*?)(?=<\/noscript)/gis;

function decodeNoscripts(root: ParentNode): void {
  for (const element of queryAll('noscript,template', root)) {
    if (element instanceof HTMLTemplateElement) decodeNoscripts(element.content);
    // Firefox parses the comment as text.
    else element.textContent = decodeURIComponent(element.firstChild?.nodeValue?.replace(/<!--|-->/g, '') ?? '');
  }
}

export function parseResponse(response: LiveResponse): Document {
  let html = response.html ?? '';
  // The browser still enforces the policy that came with the first rendering.
  const nonce = /'nonce-(\w+)/.exec(getHeader(response, 'Content-Security-Policy'))?.[1];
  if (nonce) html = html.replaceAll(nonce, pageNonce);
  // The parser may have scripting disabled, and would then parse the content of `noscript` as elements and not as text.
  html = html.replace(NOSCRIPT, (match, _, tag, text) => (tag ? `${tag}<!--${encodeURIComponent(text)}-->` : match));
  // For each submit button that it parses into a document, Chromium visits all controls of the form. So only the doctype
  // and the `<html>` tag are parsed that way, and the rest while that element is detached.
  const page = parseHtml(html.slice(0, html.search(/<(?:head|body|form)/i)));
  const root = page.documentElement;
  root.remove();
  root.innerHTML = html;
  page.append(root);
  decodeNoscripts(page);
  return page;
}

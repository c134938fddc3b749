// Describes a page's forms from the outline that its compiled templates left, as a scan of the whole page would.
import type { FormOutline } from '../../languages/albatross/runtime/form-outline.js';
import { OUTLINED_FORM_END, OUTLINED_FORM_START } from '../../languages/albatross/runtime/form-outline.js';
import { BoundedCache } from '../../text/bounded-cache.js';
import type { ScannedForm } from './form-scan.js';
import { summarizeForm } from './form-scan.js';
import { parseAttributes } from './html/attributes.js';
import type { HtmlForm } from './html/scanner.js';
import { scanHtml } from './html/scanner.js';

const MAX_CACHED_LENGTH = 2 ** 18;

/** An outline consists of templates' own text, so applications can share the results. */
const formsByMarkup = new BoundedCache<string, readonly HtmlForm[]>(MAX_CACHED_LENGTH, (_, markup) => markup.length);

/** Returns the `<al-form>`s that a browser would see as such, with their own end tags. */
function scanOutline(markup: string): readonly HtmlForm[] {
  // A disabled fieldset exempts a legend only if that is its child, and the outline omits the elements between them.
  const fieldsetStart = markup.search(/<fieldset disabled/i);
  if (fieldsetStart >= 0 && markup.includes('<legend>', fieldsetStart)) return [];
  return scanHtml(markup, 'buttons').forms.filter(
    ({ start, end }) =>
      markup.startsWith(OUTLINED_FORM_START, start - '<form'.length) &&
      end !== undefined &&
      markup.startsWith(OUTLINED_FORM_END, end),
  );
}

/** Returns the `index`th `<al-form>` of `html`, whose content ends at `end`; undefined if the page must be scanned. */
export function readOutlinedForm(
  html: string,
  { markup, contentLengths }: FormOutline,
  index: number,
  end: number,
): ScannedForm | undefined {
  let forms = formsByMarkup.get(markup);
  if (!forms) {
    forms = scanOutline(markup);
    formsByMarkup.set(markup, forms);
  }
  const [form, contentLength] = [forms[index], contentLengths[index]];
  if (!form || contentLength === undefined || forms.length !== contentLengths.length) return undefined;
  const tagEnd = end - contentLength - '>'.length;
  const start = html.lastIndexOf('<', tagEnd) + '<form'.length;
  return summarizeForm({ start, end, attributes: parseAttributes(html.slice(start, tagEnd)), controls: form.controls });
}

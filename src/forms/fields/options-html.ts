// The options of a select. The rows of a table share one list, so it is rendered once.
import type { Option } from '../model/choices.js';
import { toEscapedHtml } from '../model/html.js';

interface OptionList {
  readonly html: string;
  /** By token, the offset in `html` at which `selected` belongs. */
  readonly offsets: ReadonlyMap<string, number>;
}

const listsByOptions = new WeakMap<object, OptionList>();

function renderList(options: Iterable<Option>): OptionList {
  const offsets = new Map<string, number>();
  let html = '';
  for (const { token, text } of options) {
    html += `<option value="${toEscapedHtml(token)}"`;
    offsets.set(token, html.length);
    html += `>${toEscapedHtml(text)}</option>\n`;
  }
  return { html, offsets };
}

function selectOptions({ html, offsets }: OptionList, tokens: readonly string[]): string {
  const selectedOffsets = tokens.map((token) => offsets.get(token) ?? 0);
  if (tokens.length > 1) selectedOffsets.sort((first, second) => first - second);
  let [result, start] = ['', 0];
  for (const offset of selectedOffsets) {
    if (offset === start) continue;
    result += `${html.slice(start, offset)} selected`;
    start = offset;
  }
  return result + html.slice(start);
}

/** Returns the content of a `<select>`: `extraOptions`, and then the shared `optionsByToken`. */
export function renderOptions(
  extraOptions: readonly Option[],
  optionsByToken: ReadonlyMap<string, Option>,
  selectedTokens: readonly string[],
): string {
  let html = '\n';
  for (const option of extraOptions) html += selectOptions(renderList([option]), selectedTokens);
  const list = listsByOptions.getOrInsertComputed(optionsByToken, () => renderList(optionsByToken.values()));
  return html + selectOptions(list, selectedTokens);
}

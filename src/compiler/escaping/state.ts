/**
 * The HTML tokenizer's states, merged where the difference cannot matter to a value.
 *
 * - `stray`: element text, reached only if a value after `<` turned out not to start a tag
 * - `open`: after `<`, `</` or some of `<!--`, which `tail` holds
 * - `tag`: between attributes; `name`, `named` and `equals` lead from there to `value`
 * - `raw`: the content of a script, style, title or textarea
 * - `bogus`: `<!…>` and `<?…>`
 */
export type HtmlMode =
  'text' | 'stray' | 'open' | 'element' | 'tag' | 'name' | 'named' | 'equals' | 'value' | 'raw' | 'comment' | 'bogus';

/** What an attribute or raw element holds. `type` is the attribute of a script, which decides what the script holds. */
export type Content = '' | 'url' | 'urls' | 'script' | 'style' | 'html' | 'type';

/**
 * The elements that change how their attributes or content are read. A `script` becomes `code` or `template` once its
 * type is known. `/` is any end tag, and `?` marks an `open` that a value has already followed.
 */
export type Element = '' | 'script' | 'code' | 'template' | 'style' | 'title' | 'textarea' | 'object' | '/' | '?';

/** One point in a document, as a browser reading it would see it. */
export interface State {
  readonly mode: HtmlMode;
  readonly element: Element;
  /**
   * In a name: the name so far, `?` once it can only be a harmless one, or `*` after a value.
   * In a value: its quote.
   * In a script element: `-` after `<!--`, and `--` after a `<script` inside that, where `</script>` does not close it.
   */
  readonly mark: string;
  /** The last characters, when they may be the start of a delimiter or character reference. */
  readonly tail: string;
  readonly content: Content;
  /** The state of the content's language. */
  readonly inner: string;
  /** Set only where the routine itself is sure to have opened an `<svg>`. It is no part of a place. */
  readonly svg?: 'opening' | 'inside' | undefined;
}

export const TEXT: State = { mode: 'text', element: '', mark: '', tail: '', content: '', inner: '' };

export const stateIn = (mode: HtmlMode, element: Element = '', mark = ''): State => ({ ...TEXT, mode, element, mark });

export function encodeState({ mode, element, mark, tail, content, inner }: State): string {
  if (mode === 'text') return '';
  if (tail === '' && content === '') return `${mode},${element},${mark}`;
  return `${mode},${element},${mark},${tail},${content},${inner}`;
}

export function decodeState(encoded: string): State {
  if (encoded === '') return TEXT;
  const [mode, element, mark, tail = '', content = '', ...inner] = encoded.split(',');
  return { mode, element, mark, tail, content, inner: inner.join(',') } as State;
}

/** The states in which rendering may be at one point of a template. None means that the point is never reached. */
export type States = readonly State[];

/** The states of both. It is `known` itself when `added` brings nothing new. */
export function union(known: States, added: States): States {
  if (known === added || added.length === 0) return known;
  if (added.length === 1 && (known.length === 0 || known[0] === added[0])) return known.length === 0 ? added : known;
  const all = new Map(known.map((state) => [encodeState(state), state]));
  for (const state of added) {
    const key = encodeState(state);
    const other = all.get(key) ?? state;
    all.set(key, other.svg === state.svg || !other.svg ? other : key === '' ? TEXT : { ...state, svg: undefined });
  }
  if (all.has('')) all.delete(encodeState(stateIn('stray')));
  const isSame = all.size === known.length && known.every((state) => all.get(encodeState(state)) === state);
  return isSame ? known : [...all.values()];
}

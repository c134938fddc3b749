import { AlbatrossError } from '../errors/classes.js';
import type { Markup } from '../text/markup.js';
import { formatAttribute } from './attributes.js';
import { Code } from './code.js';
import { type Child, type Content, Fragment, isPlainObject, isVouchedFor } from './content.js';
import { type Attributes, TAG_NAMES, type TagName, VOID_TAGS, type VoidTag } from './vocabulary.js';

/** What the element with this tag can hold. */
export type ContentOf<Tag extends string> = Tag extends VoidTag
  ? never
  : Tag extends 'script'
    ? Code<'js'> | Markup
    : Tag extends 'style'
      ? Code<'css'> | Markup
      : Content;

/** The arguments that make an element: its attributes, if it has any, and then its content. */
export type ElementArguments<Tag extends string> = [
  attributes?: Attributes<Tag> | ContentOf<Tag>,
  ...content: ContentOf<Tag>[],
];

const TAG_NAME = /^[a-z][\w.:-]*$/i;
const VOID = new Set<string>(VOID_TAGS);
const LANGUAGES = new Map([
  ['script', 'js'],
  ['style', 'css'],
]);
/** A parser drops a line end that comes straight after one of these start tags. */
const DROPS_FIRST_NEWLINE = new Set(['pre', 'textarea', 'listing']);

/** Character references mean nothing in a script or a stylesheet, so what would end it gets that language's escape. */
function sealed(code: string, language: string): string {
  return language === 'js' ? code.replace(/<(?=\/script|!--)/gi, '\\u003c') : code.replace(/<\/(?=style)/gi, '<\\/');
}

/** Joins the parts of an element. `attributesHtml` comes from `formatAttribute`; a void element ignores `contentHtml`. */
export const formatElement = (tag: string, attributesHtml: string, contentHtml: string): string =>
  VOID.has(tag.toLowerCase()) ? `<${tag}${attributesHtml}>` : `<${tag}${attributesHtml}>${contentHtml}</${tag}>`;

/** An HTML element that can be added to, and prints itself. A template writes it without escaping it again. */
export class Element<Tag extends string = string, Item = ContentOf<Tag>> extends Fragment<Item> {
  readonly #tag: Tag;
  readonly #kind: string;
  /** Each attribute as it is written, by its name in lower case. */
  readonly #attributes = new Map<string, string>();

  constructor(tag: Tag, attributes?: Attributes<Tag>) {
    super();
    if (typeof tag !== 'string' || !TAG_NAME.test(tag)) {
      throw new AlbatrossError(
        'bad-argument',
        `bad tag name ${JSON.stringify(tag)}; use a letter, then letters, digits and - _ : .`,
      );
    }
    this.#tag = tag;
    this.#kind = tag.toLowerCase();
    if (attributes) this.set(attributes);
  }

  get tag(): Tag {
    return this.#tag;
  }

  /** Adds, replaces or removes attributes, and returns this element. */
  set(attributes: Attributes<Tag>): this {
    const written = Object.entries(attributes).map(
      ([name, value]) => [name, formatAttribute(this.#tag, name, value)] as const,
    );
    for (const [name, text] of written) this.#attributes.set(name.toLowerCase(), text);
    return this;
  }

  protected override get description(): string {
    return `<${this.#tag}>`;
  }

  protected override adopt(items: readonly unknown[]): Child[] {
    const children = super.adopt(items);
    if (VOID.has(this.#kind) && children.length > 0) {
      throw new AlbatrossError('bad-argument', `${this.description} cannot have content`);
    }
    const language = LANGUAGES.get(this.#kind);
    if (
      language &&
      !children.every((child) => isVouchedFor(child) || (child instanceof Code && child.language === language))
    ) {
      throw new AlbatrossError(
        'bad-argument',
        `${this.description} holds code, so it takes ${language}\`...\` or markup() and not text`,
      );
    }
    return children;
  }

  protected override print(children: readonly Child[]): string {
    const language = LANGUAGES.get(this.#kind);
    const inner = language ? sealed(children.join(''), language) : super.print(children);
    const spare = DROPS_FIRST_NEWLINE.has(this.#kind) && /^[\r\n]/.test(inner) ? '\n' : '';
    return formatElement(this.#tag, [...this.#attributes.values()].join(''), spare + inner);
  }
}

/**
 * Makes an element with any tag, custom elements and SVG included.
 *
 * @example element('a', { href: '/rooms' }, 'Rooms & rates')
 */
export function element<Tag extends string>(tag: Tag, ...parts: ElementArguments<NoInfer<Tag>>): Element<Tag> {
  const attributes = isPlainObject(parts[0]) ? (parts.shift() as Attributes<Tag>) : undefined;
  return new Element(tag, attributes).append(...(parts as ContentOf<Tag>[]));
}

/** A function for each standard element. */
export type Tags = { readonly [Tag in TagName]: (...parts: ElementArguments<Tag>) => Element<Tag> };

/**
 * `element` with the tag filled in.
 *
 * @example const { p, em } = tags; p('Hello, ', em(name))
 */
export const tags = Object.freeze(
  Object.fromEntries(TAG_NAMES.map((tag) => [tag, (...parts: Content[]) => element<string>(tag, ...parts)])),
) as unknown as Tags;

import type { Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter';
import { onDemand } from '../../../text/on-demand.js';
import { progress, type ReadOptions } from '../options.js';

const parse5 = onDemand<typeof import('parse5')>(() => require('parse5'));
const treeAdapter = onDemand<typeof import('parse5-htmlparser2-tree-adapter')>(() =>
  require('parse5-htmlparser2-tree-adapter'),
);
const cssSelect = onDemand<typeof import('css-select')>(() => require('css-select'));

export type Node = Htmlparser2TreeAdapterMap['node'];
export type Element = Htmlparser2TreeAdapterMap['element'];
type Attribute = { name: string; value: string };

const NO_ATTRIBUTES = Object.freeze({});
const TAGS_SHARED = 1000;
const NEVER_SEEN = /^(?:script|style|template|noscript|rp|rt|datalist)$/;
const HIDING_STYLE = /display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)/i;

export const isElement = (node: Node): node is Element => 'attribs' in node;
/** Whether an element holds something other than the page's text. */
export const isNeverSeen = ({ name }: Element): boolean => NEVER_SEEN.test(name);
export const isHidden = ({ name, attribs }: Element): boolean =>
  attribs.hidden !== undefined ||
  HIDING_STYLE.test(attribs.style ?? '') ||
  (name === 'dialog' && attribs.open === undefined);
export const childrenNamed = (parent: Element, ...names: string[]): Element[] =>
  parent.children.filter((child): child is Element => isElement(child) && names.includes(child.name));
export const selectAll = (selector: string, root: Node): Element[] =>
  cssSelect().selectAll<Node, Element>(selector, root);

/** Whether neither an element nor anything around it is hidden. */
export function isInView(element: Element): boolean {
  for (let node: Node | null = element; node; node = node.parent) {
    if (isElement(node) && (isHidden(node) || isNeverSeen(node))) return false;
  }
  return true;
}

const attribsOf = (attributes: readonly Attribute[]): Record<string, string> =>
  attributes.length === 0 ? NO_ATTRIBUTES : Object.fromEntries(attributes.map(({ name, value }) => [name, value]));

/** The adapter's own elements carry three dictionaries each, which took most of the memory of a long table. */
export function parsePage(text: string, options: ReadOptions): Node {
  let rows = 0;
  // The cells of a long table repeat a few tags, each of which would have its own name and attributes.
  const tags = new Map<string, Pick<Element, 'name' | 'attribs'>>();
  const tagOf = (name: string, attributes: readonly Attribute[]): Pick<Element, 'name' | 'attribs'> => {
    const key = attributes.length === 0 ? name : name + JSON.stringify(attributes);
    const tag = tags.get(key) ?? { name, attribs: attribsOf(attributes) };
    if (tags.size < TAGS_SHARED) tags.set(key, tag);
    return tag;
  };
  return parse5().parse<Htmlparser2TreeAdapterMap>(text, {
    treeAdapter: {
      ...treeAdapter().adapter,
      createElement(tagName, namespace, attributes) {
        const { name, attribs } = tagOf(tagName, attributes);
        if (name === 'tr') progress(options, ++rows);
        return {
          type: 'tag',
          name,
          namespace,
          attribs,
          children: [],
          parent: null,
          prev: null,
          next: null,
        } as unknown as Element;
      },
      getAttrList: ({ attribs }) => Object.entries(attribs).map(([name, value]) => ({ name, value })),
      adoptAttributes(element, attributes) {
        element.attribs = { ...attribsOf(attributes), ...element.attribs };
      },
      // A copy is no larger than its content, where an array grown by pushing keeps spare room.
      onItemPop(element) {
        element.children = element.children.slice();
        // The parser builds text as a chain of its characters. Converting it makes V8 join them.
        for (const child of element.children) if (child.type === 'text') Number(child.data);
      },
    },
  });
}

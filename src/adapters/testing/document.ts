import { selectAll } from 'css-select';
import { parse } from 'parse5';
import { adapter, type Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter';

export type Element = Htmlparser2TreeAdapterMap['element'];
export type Parent = Htmlparser2TreeAdapterMap['parentNode'];
type Node = Htmlparser2TreeAdapterMap['node'];

const UNSHOWN = new Set(['head', 'script', 'style', 'template']);
const INLINE = new Set('a abbr b bdi cite code em i kbd label mark q s small span strong sub sup time u'.split(' '));

export const parseDocument = (html: string): Parent => parse(html, { treeAdapter: adapter });

export const all = (selector: string, within: Parent): Element[] => selectAll<Node, Element>(selector, within);

export const has = (element: Element, attribute: string): boolean => Object.hasOwn(element.attribs, attribute);

export function closest(element: Element, test: (ancestor: Element) => boolean): Element | undefined {
  const { parent } = element;
  if (!parent || !adapter.isElementNode(parent)) return undefined;
  return test(parent) ? parent : closest(parent, test);
}

/** The text inside a node. Elements that `isLeftOut` picks give none. */
export function rawText(node: Node, isLeftOut: (element: Element) => boolean = () => false): string {
  if (adapter.isTextNode(node)) return node.data;
  if (!('children' in node)) return '';
  const inside = (): string => node.children.map((child) => rawText(child, isLeftOut)).join('');
  if (!adapter.isElementNode(node)) return inside();
  return isLeftOut(node) ? '' : INLINE.has(node.name) ? inside() : ` ${inside()} `;
}

/** The text inside an option or a textarea, exactly. */
export const ownText = (node: Node): string =>
  adapter.isTextNode(node)
    ? node.data
    : 'children' in node && !('name' in node && node.name === 'script')
      ? node.children.map(ownText).join('')
      : '';

export const tidy = (text: string): string => text.replace(/[ \t\n\f\r]+/g, ' ').trim();

/** The text that a reader sees, with each run of white space as one space. */
export const shownText = (node: Node): string =>
  tidy(rawText(node, (element) => element !== node && UNSHOWN.has(element.name)));

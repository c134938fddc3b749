// Decides which node of the document becomes which node of a new rendering.
import { type ControlIndex, IGNORED_SELECTOR } from '../controls.js';
import { getAttribute, queryAll } from '../dom.js';

/** How many siblings are searched for an element without a key. */
const MAX_LOOKAHEAD_COUNT = 20;

export interface Matching {
  /** Maps a new element that has a key, or an ancestor of one, to its old element. */
  readonly pairs: Map<Node, Node>;
  /** The old elements in `pairs`. */
  readonly paired: Set<Node>;
  /** The old and new elements that contain a paired element or a template, whose content `isEqualNode` ignores. */
  readonly containers: Set<Node>;
  /** Whether equal containers can be skipped: there is no template, and no key is repeated, so none can move between them. */
  readonly canSkipContainers: boolean;
}

export const isIgnored = (node: Node): boolean => node instanceof Element && node.matches(IGNORED_SELECTOR);

const readAttribute = (node: Node, name: string): string | null =>
  node instanceof Element ? getAttribute(node, name) : null;

/** Nodes of different kinds never become each other. */
const getKind = (node: Node): string => node.nodeName + readAttribute(node, 'type') + isIgnored(node);

/** Among siblings of one kind, those with the same signature are preferred. */
const getSignature = (node: Node): string =>
  getKind(node) + readAttribute(node, 'class') + (node instanceof HTMLDetailsElement && node.children[0]?.textContent);

/** Pairs elements by their key in `oldControls` and `newControls`, or else their id, and then their ancestors. */
export function matchKeyedElements(page: Document, oldControls: ControlIndex, newControls: ControlIndex): Matching {
  const [pairs, paired, containers] = [new Map<Node, Node>(), new Set<Node>(), new Set<Node>()];
  const addContainers = (start: Node | null): void => {
    for (let node = start; node && !containers.has(node); node = node.parentNode) containers.add(node);
  };
  const addPair = (newNode: Node | null, oldNode: Node | null | undefined): boolean => {
    if (!newNode || newNode.nodeName !== oldNode?.nodeName || pairs.has(newNode) || paired.has(oldNode)) return false;
    if (isIgnored(newNode) !== isIgnored(oldNode)) return false;
    pairs.set(newNode, oldNode);
    paired.add(oldNode);
    addContainers(newNode.parentNode);
    addContainers(oldNode.parentNode);
    return true;
  };
  addPair(page.body, document.body);
  for (const [key, control] of newControls) addPair(control, oldControls.get(key));
  const elementsWithId = queryAll('[id]', page.body);
  for (const element of elementsWithId) {
    const oldElement = document.getElementById(getAttribute(element, 'id') as string);
    // An id may have been generated from the position of a control.
    const isMovable =
      oldElement && document.body.contains(oldElement) && !oldElement.parentElement?.closest(IGNORED_SELECTOR);
    if (isMovable && !element.matches('input[name],select[name],textarea[name]')) addPair(element, oldElement);
  }
  // The focused element comes first, so that it does not have to move.
  const entries = [...pairs];
  for (let [newNode, oldNode] of [...entries.filter(([, node]) => node === document.activeElement), ...entries]) {
    while (addPair(newNode.parentNode, oldNode.parentNode)) {
      [newNode, oldNode] = [newNode.parentNode as Node, oldNode.parentNode as Node];
    }
  }
  const templates = queryAll('template', page);
  templates.forEach(addContainers);
  const hasRepeatedKey =
    new Set(elementsWithId.map((element) => getAttribute(element, 'id'))).size < elementsWithId.length ||
    [...oldControls.keys(), ...newControls.keys()].some((key) => !key.endsWith(' 0'));
  return { pairs, paired, containers, canSkipContainers: templates.length === 0 && !hasRepeatedKey };
}

/** Returns whether the signature of `element` is only its name. */
const isBare = (element: Element): boolean => !element.hasAttributes() && !(element instanceof HTMLDetailsElement);

function createSignatureTest(model: Node): (node: Node) => boolean {
  const signature = getSignature(model);
  return (node) => getSignature(node) === signature;
}

/** Returns the first of `start` and its next siblings that `isMatch` accepts, unless one in `stops` precedes it. */
function findSibling(
  start: Node | null,
  isMatch: (node: Node) => boolean,
  stops: { has(node: Node): boolean },
): Node | undefined {
  let node = start;
  for (let count = 0; node && !stops.has(node) && count < MAX_LOOKAHEAD_COUNT; node = node.nextSibling, count++) {
    if (isMatch(node)) return node;
  }
  return undefined;
}

/** Returns the old node that becomes `newNode`, if any. `cursor` is the first old sibling that is still free. */
export function findMatch(newNode: Node, cursor: Node | null, { pairs, paired }: Matching): Node | undefined {
  const pair = pairs.get(newNode);
  if (pair || !cursor || paired.has(cursor)) return pair;
  if (!(newNode instanceof Element)) return cursor.nodeName === newNode.nodeName ? cursor : undefined;
  // If rows have been removed or inserted, the others keep their nodes, and the browser keeps their layout.
  if (newNode instanceof HTMLTableRowElement) {
    const equalRow = findSibling(cursor, (node) => node.isEqualNode(newNode), paired);
    if (equalRow || findSibling(newNode, (node) => node.isEqualNode(cursor), pairs)) return equalRow;
  }
  // Most cells of a table have no attributes, and reading their signatures would take most of the update's time.
  if (cursor.nodeName === newNode.nodeName && isBare(newNode) && isBare(cursor as Element)) return cursor;
  const match = findSibling(cursor, createSignatureTest(newNode), paired);
  const isReusable =
    !match &&
    getKind(cursor) === getKind(newNode) &&
    !isIgnored(cursor) &&
    !findSibling(newNode, createSignatureTest(cursor), pairs);
  const oldNode = isReusable ? cursor : match;
  // An element with another id is another element, and must not inherit what the user did to this one.
  return oldNode && readAttribute(oldNode, 'id') === readAttribute(newNode, 'id') ? oldNode : undefined;
}

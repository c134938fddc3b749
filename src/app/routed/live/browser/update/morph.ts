// Turns the body into that of a new rendering, changing as few nodes as it can.
import type { Control, ControlIndex } from '../controls.js';
import { getAttribute, queryAll, setAttribute } from '../dom.js';
import { copyAttributes, findPreservedAttribute, recordUserAttributes } from './attributes.js';
import { findMatch, isIgnored, type Matching, matchKeyedElements } from './match-nodes.js';

/** Starts the `form` attribute of a control that is detached from its form during the morph. */
const DETACHED_PREFIX = 'live:';

interface Morph extends Matching {
  /** The old nodes that have been passed over. They are removed last, since a later node may need them or their content. */
  readonly unused: Set<Node>;
}

/** A control hides the member of its form that has its name or id, such as `firstChild`, unless it has no form. */
function detachClobberingControls(root: Document): void {
  for (const control of queryAll<Control>('input,select,textarea,button,fieldset,output', root)) {
    if ([control.name, control.id].some((name) => name !== 'id' && name in Element.prototype)) {
      control.setAttribute('form', DETACHED_PREFIX + (getAttribute(control, 'form') ?? ''));
    }
  }
}

function morphChildren(parent: Element, newParent: Element, morph: Morph): void {
  const { containers, unused } = morph;
  let cursor: Node | null = parent.firstChild;
  for (let newNode = newParent.firstChild; newNode; newNode = newNode.nextSibling) {
    const match = findMatch(newNode, cursor, morph);
    const node = match ?? document.importNode(newNode, !containers.has(newNode));
    if (match?.parentNode === parent && !unused.has(match)) {
      for (; cursor && cursor !== match; cursor = cursor.nextSibling) unused.add(cursor);
    }
    // Unlike `insertBefore`, this keeps the focus, the scroll position and the content of frames. Safari lacks it.
    else if (match && parent.moveBefore) parent.moveBefore(match, cursor);
    else parent.insertBefore(node, cursor);
    unused.delete(node);
    if (match ? !isIgnored(match) : containers.has(newNode)) morphNode(node, newNode, morph);
    // The former next sibling may have moved into `node`.
    cursor = node.nextSibling;
  }
  for (; cursor; cursor = cursor.nextSibling) unused.add(cursor);
}

function morphNode(node: Node, newNode: Node, morph: Morph): void {
  if (!(node instanceof Element && newNode instanceof Element)) {
    if (node.nodeValue !== newNode.nodeValue) node.nodeValue = newNode.nodeValue;
    return;
  }
  const preservedName = findPreservedAttribute(node, newNode);
  const canSkip = morph.canSkipContainers || !(morph.containers.has(node) || morph.containers.has(newNode));
  if (canSkip && node.isEqualNode(newNode)) return;
  copyAttributes(node, newNode, preservedName);
  if (node instanceof HTMLTemplateElement) {
    node.content.replaceChildren((newNode as HTMLTemplateElement).content.cloneNode(true));
  } else morphChildren(node, newNode, morph);
}

/** A modal dialog stops being modal when it is moved, and blocks the page while it is hidden. */
function repairDialog(dialog: HTMLDialogElement): void {
  const isVisible = dialog.checkVisibility();
  if (!dialog.open || (isVisible && dialog.matches(':modal'))) return;
  dialog.close();
  if (isVisible) dialog.showModal();
}

/** `oldControls` and `newControls` index the document and `page`. The values of controls are left to the caller. */
export function morphBody(page: Document, oldControls: ControlIndex, newControls: ControlIndex): void {
  const modalDialogs = queryAll<HTMLDialogElement>('dialog:modal');
  detachClobberingControls(document);
  detachClobberingControls(page);
  const morph = { ...matchKeyedElements(page, oldControls, newControls), unused: new Set<Node>() };
  morphNode(document.body, page.body, morph);
  for (const node of morph.unused) {
    // A widget that a script has added has no counterpart in the new page.
    const isWidget = isIgnored(node) && (!(node as Element).id || node.parentNode === document.body);
    if (!isWidget) node.parentNode?.removeChild(node);
  }
  for (const control of queryAll(`[form^="${DETACHED_PREFIX}"]`)) {
    setAttribute(control, 'form', getAttribute(control, 'form')?.slice(DETACHED_PREFIX.length) || null);
  }
  modalDialogs.forEach(repairDialog);
  recordUserAttributes();
}

// Copies the attributes of a new rendering, except where the user has opened or resized an element.
import { getAttribute, queryAll } from '../dom.js';

const OPENABLE_SELECTOR = 'details,dialog';

/** For each element, the `open` or `style` attribute that the server last rendered. */
const renderedValues = new WeakMap<Element, string | null>();

/** Returns the attribute of `element` that the user may be able to change. */
const getUserAttribute = (element: Element): string => (element.matches(OPENABLE_SELECTOR) ? 'open' : 'style');

export function recordUserAttributes(): void {
  for (const element of queryAll(`${OPENABLE_SELECTOR},[style]:not(form)`)) {
    if (!renderedValues.has(element)) renderedValues.set(element, getAttribute(element, getUserAttribute(element)));
  }
}

/** Returns the name of the attribute that stays, because the user has changed it and the server has not. */
export function findPreservedAttribute(element: Element, newElement: Element): string | undefined {
  if (!renderedValues.has(element) && !element.hasAttribute('style')) return undefined;
  const name = getUserAttribute(element);
  const value = newElement.getAttribute(name);
  const isUserChange = value === (renderedValues.get(element) ?? null) && value !== element.getAttribute(name);
  renderedValues.set(element, value);
  return isUserChange && (name === 'open' || getComputedStyle(element).resize !== 'none') ? name : undefined;
}

export function copyAttributes(element: Element, newElement: Element, preservedName: string | undefined): void {
  for (const name of element.getAttributeNames()) {
    if (name === preservedName || newElement.hasAttribute(name)) continue;
    // Removing only the attribute of a modal dialog would leave the rest of the page inert.
    if (name === 'open' && element instanceof HTMLDialogElement) element.close();
    element.removeAttribute(name);
  }
  for (const name of newElement.getAttributeNames()) {
    // The browser hides the value of a nonce.
    if (name === preservedName || name === 'nonce' || element.getAttribute(name) === newElement.getAttribute(name))
      continue;
    // `setAttribute` would drop a namespace.
    element.setAttributeNode(newElement.getAttributeNode(name)?.cloneNode() as Attr);
  }
}

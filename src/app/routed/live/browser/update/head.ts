// Updates the `<html>` attributes and the head. What the page's own scripts have added there stays, since they do not run again.
import { parseHtml, queryAll, setAttribute } from '../dom.js';
import { getScriptData } from '../page.js';

const HEAD_SELECTOR = 'link,meta,style';

/** The `<html>` element of the latest rendering. */
let renderedRoot: Element;
/** The elements of the head that are known to come from the server. */
let renderedElements: Element[];

export function recordHead(): void {
  const { root = '', head } = getScriptData() ?? {};
  const elements = queryAll(HEAD_SELECTOR, document.head);
  renderedRoot = parseHtml(root).documentElement;
  renderedElements = elements.length === Number(head) ? elements : queryAll('meta', document.head);
}

function updateRoot(newRoot: Element): void {
  const root = document.documentElement;
  const ownClasses = [...root.classList].filter((name) => !renderedRoot.classList.contains(name));
  for (const name of [...renderedRoot.getAttributeNames(), ...newRoot.getAttributeNames()]) {
    const value = newRoot.getAttribute(name);
    if (value !== renderedRoot.getAttribute(name)) setAttribute(root, name, value);
  }
  if (ownClasses.length > 0) root.classList.add(...ownClasses);
  renderedRoot = newRoot.cloneNode() as Element;
}

/** The browser hides the nonce of an element in the document. */
const serialize = ({ outerHTML }: Element): string => outerHTML.replace(/ nonce="[^"]*"/, '');

export function updateHead(page: Document): void {
  updateRoot(page.documentElement);
  if (document.title !== page.title) document.title = page.title;
  const unmatched = Map.groupBy(queryAll(HEAD_SELECTOR, document.head), serialize);
  let previous: Element | undefined;
  const elements: Element[] = queryAll(`${HEAD_SELECTOR},title`, page.head).flatMap((newElement) => {
    if (newElement.tagName === 'TITLE') {
      previous = document.head.querySelector('title') ?? previous;
      return [];
    }
    const match = unmatched.get(serialize(newElement))?.shift();
    const element = match ?? document.importNode(newElement, true);
    if (!match && previous) previous.after(element);
    else if (!match) document.head.prepend(element);
    previous = element;
    return element;
  });
  for (const element of renderedElements) if (!elements.includes(element)) element.remove();
  renderedElements = elements;
}

// Helpers for the DOM. A control hides the member of its form that has its name, so forms are read through prototypes.

/** Listens in the capture phase, where the page's own handlers cannot stop the event. `types` is separated by spaces. */
export function listen<Type extends Event>(types: string, listener: (event: Type) => void): void {
  for (const type of types.split(' ')) addEventListener(type, listener as EventListener, true);
}

export const queryAll = <Type extends Element = HTMLElement>(selector: string, root: ParentNode = document): Type[] => [
  ...root.querySelectorAll<Type>(selector),
];

export const getAttribute = (element: Element, name: string): string | null =>
  Element.prototype.getAttribute.call(element, name);

/** Removes the attribute if `value` is null. */
export function setAttribute(element: Element, name: string, value: string | null): void {
  if (value === null) element.removeAttribute(name);
  else if (getAttribute(element, name) !== value) element.setAttribute(name, value);
}

export function createElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const parseHtml = (html: string): Document => new DOMParser().parseFromString(html, 'text/html');

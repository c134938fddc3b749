// The list of matches. It is a popover, so it moves nothing and no scrolling ancestor clips it.
import { createElement, setAttribute } from '../../app/routed/live/browser/dom.js';
import type { Box } from './lookup.js';
import { FAILED, SEARCHING, type Search } from './search.js';

const LISTBOX_ID = 'alx-lookup-options';
const MARGIN_PX = 8;

const listbox = createElement('div', { id: LISTBOX_ID, role: 'listbox', tabIndex: -1 });
const status = createElement('div', { role: 'status' });
export const popup = createElement('div', { className: 'alx-popup', popover: 'manual' }, listbox, status);

/** The search whose options the list has. They stay, dimmed, until those of the next search arrive. */
export let listedSearch: Search | undefined;
let owner: Box | undefined;

/** A constructed sheet needs nothing of the Content-Security-Policy. */
export function addStyles(): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`@layer albatross.script{[data-fallback],[data-lookup]+[hidden]{display:none!important}
:where(.alx-popup:popover-open){display:flex;flex-direction:column;box-sizing:border-box;margin:0;padding:0;border:1px solid GrayText;border-radius:4px;box-shadow:0 4px 12px #0003;font-weight:400;text-align:start;overflow-wrap:anywhere}
:where(.alx-popup [role=listbox]){overflow:auto}
:where(.alx-popup [aria-busy]){color:GrayText}
:where(.alx-popup [role=option],.alx-popup [role=status]){padding:.3em .6em;cursor:default}
:where(.alx-popup [role=status]){font-size:.85em;font-style:italic}
:where(.alx-popup [role=option]:hover){background:#8883}
:where(.alx-popup [aria-selected=true]){background:CanvasText;color:Canvas;forced-color-adjust:none}}`);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}

export function positionPopup(): void {
  if (!owner) return;
  const { top, bottom, left, width } = owner.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const { style } = popup;
  style.inset = '0 auto auto 0';
  style.minWidth = `${width}px`;
  style.maxWidth = `${clientWidth - 2 * MARGIN_PX}px`;
  const spaceBelow = clientHeight - bottom;
  const isAbove = spaceBelow < listbox.scrollHeight + status.offsetHeight + MARGIN_PX && top > spaceBelow;
  style.maxHeight = `${(isAbove ? top : spaceBelow) - MARGIN_PX}px`;
  const x = Math.max(0, Math.min(left, clientWidth - MARGIN_PX - popup.offsetWidth));
  style.inset = isAbove ? `auto auto ${clientHeight - top}px ${x}px` : `${bottom}px auto auto ${x}px`;
}

function setState(box: Box, isExpanded: boolean, activeId: string | null): void {
  setAttribute(box, 'aria-expanded', String(isExpanded));
  setAttribute(box, 'aria-controls', isExpanded ? LISTBOX_ID : null);
  setAttribute(box, 'aria-activedescendant', activeId);
}

export function hidePopup(): void {
  if (owner) setState(owner, false, null);
  popup.remove();
  listbox.replaceChildren();
  owner = listedSearch = undefined;
}

export function showPopup(search: Search): void {
  const { box, response, hasFailed, activeIndex } = search;
  if (owner !== box) hidePopup();
  owner = box;
  if ((response || hasFailed) && listedSearch !== search) {
    listedSearch = search;
    const options = (response?.options ?? []).map(([, label], index) =>
      createElement('div', { id: `${LISTBOX_ID}-${index}`, role: 'option' }, label),
    );
    listbox.replaceChildren(...options);
  }
  const activeOption = response && listbox.children[activeIndex];
  for (const option of listbox.children) option.ariaSelected = String(option === activeOption);
  listbox.hidden = listbox.children.length === 0;
  listbox.ariaLabel = box.ariaLabel ?? box.labels?.[0]?.textContent ?? null;
  listbox.ariaBusy = response ? null : 'true';
  const statusText = response?.status ?? (hasFailed ? FAILED : SEARCHING);
  if (status.textContent !== statusText) status.textContent = statusText;
  setState(box, !listbox.hidden, activeOption?.id ?? null);
  if (!popup.isConnected) {
    box.parentElement?.append(popup);
    popup.showPopover();
  }
  positionPopup();
  activeOption?.scrollIntoView({ block: 'nearest' });
}

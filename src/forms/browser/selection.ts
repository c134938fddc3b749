// The selected entries of a multiple lookup. They are checkboxes, which the arrow keys reach from the box.
import { createElement, listen, queryAll } from '../../app/routed/live/browser/dom.js';
import { aroundUpdate, BOX_SELECTOR, type Box, getPart, isBox, readChoice, updateChoice } from './lookup.js';

const getCheckboxes = (box: Box): HTMLInputElement[] => [
  ...(getPart(box, 'selected')?.querySelectorAll('input') ?? []),
];

/** Adds the picks that the server has yet to render, and takes the checkboxes out of the tab order. */
export function renderSelection(box: Box): void {
  const group = getPart(box, 'selected');
  if (!group) return;
  for (const [query, token, label] of readChoice(box)?.picks ?? []) {
    const existing = getCheckboxes(box).find(({ value }) => value === token);
    if (existing && !existing.checked) existing.click();
    if (existing) continue;
    const checkbox = createElement('input', { type: 'checkbox', value: token, checked: true });
    checkbox.onchange = () => {
      const picks = readChoice(box)?.picks.filter((pick) => pick[1] !== token) ?? [];
      updateChoice(box, { picks: checkbox.checked ? [...picks, [query, token, label]] : picks });
    };
    group.append(createElement('label', {}, checkbox, ` ${label}`));
  }
  for (const checkbox of getCheckboxes(box)) checkbox.tabIndex = -1;
}

function findBox(target: Element): Box | undefined {
  const box = document.getElementById(target.closest('[id$=-selected]')?.id.replace(/-selected$/, '') ?? target.id);
  return isBox(box) ? box : undefined;
}

function handleKey(event: KeyboardEvent): void {
  const target = event.target as HTMLInputElement;
  const box = findBox(target);
  if (!box || (target === box && box.value !== '')) return;
  const checkboxes = getCheckboxes(box);
  if (checkboxes.length === 0) return;
  const controls = [box, ...checkboxes];
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) controls.at((controls.indexOf(target) + step) % controls.length)?.focus();
  // A key that is held to delete the text must not go on to the entries.
  else if (event.key === 'Backspace' && target === box && !event.repeat)
    checkboxes.findLast(({ checked }) => checked)?.click();
  else return;
  event.preventDefault();
}

/** A rendered entry that is unchecked must not come back through a pick that is still to be sent. */
function handleChange({ target }: Event): void {
  const { name, checked, value } = target as HTMLInputElement;
  const box = findBox(target as Element);
  const picks = box && box !== target && name && !checked && readChoice(box)?.picks;
  if (picks) updateChoice(box, { picks: picks.filter(([, token]) => token !== value) });
}

export function handleSelections(): void {
  const renderAll = (): void => queryAll<Box>(BOX_SELECTOR).forEach(renderSelection);
  listen('keydown', handleKey);
  listen('change', handleChange);
  listen('DOMContentLoaded', renderAll);
  aroundUpdate(() => renderAll);
  renderAll();
}

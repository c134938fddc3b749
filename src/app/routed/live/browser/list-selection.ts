// Ranges, arrow keys and the page checkbox of a list with bulk actions. The server maintains the selection itself.
import { listen, queryAll } from './dom.js';

const ROW_SELECTOR = '[data-select=row]';
const PAGE_SELECTOR = '[data-select=page]';

/** The name and value of the row checkbox that was toggled last. An update may replace the element. */
let anchorKey: string | undefined;

const getKey = ({ name, value }: HTMLInputElement): string => `${name} ${value}`;

const getCheckboxes = (member: Element, selector: string): HTMLInputElement[] =>
  queryAll<HTMLInputElement>(selector, member.closest('table') as Element);

function updatePageCheckboxes(): void {
  for (const checkbox of queryAll<HTMLInputElement>(PAGE_SELECTOR)) {
    const rows = getCheckboxes(checkbox, ROW_SELECTOR);
    checkbox.checked = rows.every(({ checked }) => checked);
    checkbox.indeterminate = !checkbox.checked && rows.some(({ checked }) => checked);
  }
}

function setChecked(rows: readonly HTMLInputElement[], isChecked: boolean): void {
  const changed = rows.filter(({ checked }) => checked !== isChecked);
  for (const row of changed) row.checked = isChecked;
  updatePageCheckboxes();
  // The first event sends the form, so all checkboxes are set before it.
  for (const row of changed) row.dispatchEvent(new Event('change', { bubbles: true }));
}

function toggleRow(checkbox: HTMLInputElement, isRange: boolean): void {
  const rows = getCheckboxes(checkbox, ROW_SELECTOR);
  const [index, anchorIndex] = [rows.indexOf(checkbox), rows.findIndex((row) => getKey(row) === anchorKey)];
  const otherIndex = isRange && anchorIndex >= 0 ? anchorIndex : index;
  anchorKey = getKey(checkbox);
  setChecked(rows.slice(Math.min(index, otherIndex), Math.max(index, otherIndex) + 1), checkbox.checked);
}

function handleKey(event: KeyboardEvent): void {
  const checkbox = event.target as HTMLInputElement;
  const { key, shiftKey } = event;
  if (!checkbox.matches?.(`${ROW_SELECTOR},${PAGE_SELECTOR}`) || event.altKey || event.ctrlKey || event.metaKey) return;
  const checkboxes = getCheckboxes(checkbox, '[data-select]');
  const index = checkboxes.indexOf(checkbox);
  const targets: Record<string, HTMLElement | null | undefined> = {
    ArrowUp: checkboxes[index - 1],
    ArrowDown: checkboxes[index + 1],
    Home: checkboxes[0],
    End: checkboxes.at(-1),
    Enter: checkbox.closest('.alx-list')?.querySelector<HTMLElement>('.bulk-actions>button'),
  };
  if (!(key in targets)) return;
  event.preventDefault();
  const target = targets[key];
  target?.focus();
  const targetIndex = checkboxes.indexOf(target as HTMLInputElement);
  if (!shiftKey || targetIndex < 0) return;
  // Index 0 is the page checkbox.
  setChecked(checkboxes.slice(Math.min(index, targetIndex) || 1, Math.max(index, targetIndex) + 1), true);
}

export function handleListSelection(): void {
  listen<MouseEvent>('click', ({ target, shiftKey, defaultPrevented }) => {
    const checkbox = target as HTMLInputElement;
    if (defaultPrevented) return;
    if (checkbox.matches?.(ROW_SELECTOR)) toggleRow(checkbox, shiftKey);
    else if (checkbox.matches?.(PAGE_SELECTOR)) setChecked(getCheckboxes(checkbox, ROW_SELECTOR), checkbox.checked);
  });
  listen('keydown', handleKey);
  listen('albatross:updated pageshow', updatePageCheckboxes);
}

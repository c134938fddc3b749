// The key "/" moves the focus to the search box of a list.
import { listen, queryAll } from './dom.js';

export function handleSearchKey(): void {
  listen<KeyboardEvent>('keydown', (event) => {
    // The first entry of the path is the control itself, also within a shadow root.
    const target = event.composedPath()[0] as HTMLElement;
    if (
      event.key !== '/' ||
      event.ctrlKey ||
      event.metaKey ||
      target.matches?.('input:not([type=checkbox]),select,:read-write')
    )
      return;
    const [input] = queryAll<HTMLInputElement>('.alx-filter [type=search]');
    if (!input) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

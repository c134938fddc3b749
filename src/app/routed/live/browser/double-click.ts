// Ignores the second click of a double click whose first click submitted a form or led to this page.
import { listen } from './dom.js';

/** The position of the latest click in a series of rapid clicks; 0 after a key. */
export let clickCount = 0;

export function ignoreDoubleClicks(): void {
  // Until this page has had a click, the first of the pair was on the previous page.
  let hasFirstClickSubmitted = true;
  listen<MouseEvent>('click', (event) => {
    clickCount = event.detail;
    if (clickCount === 1) hasFirstClickSubmitted = false;
    // Further clicks are deliberate, as on a "+" button.
    if (clickCount !== 2 || !hasFirstClickSubmitted) return;
    event.preventDefault();
    event.stopPropagation();
  });
  listen('submit', () => (hasFirstClickSubmitted = true));
  listen('keydown', () => (clickCount = 0));
}

// An update would end an IME composition, or move a button from under a click that has begun, so it waits for them.
import { listen } from '../dom.js';

/** A drop-down list swallows the `click` that would end the wait. */
const MAX_POINTER_WAIT_MS = 600;
const POLL_INTERVAL_MS = 15;

let isComposing = false;
let pointerDeadline = 0;

export function trackInteraction(): void {
  listen('compositionstart', () => (isComposing = true));
  listen('compositionend focusout', () => (isComposing = false));
  listen('pointerdown', () => (pointerDeadline = performance.now() + MAX_POINTER_WAIT_MS));
  listen('click change pointercancel', () => setTimeout(() => (pointerDeadline = 0)));
}

export async function waitUntilIdle(): Promise<void> {
  while (isComposing || performance.now() < pointerDeadline) {
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
  }
}

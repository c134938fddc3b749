// Buffers the keys that are meant for a control that has yet to arrive, such as the first cell of a new row.
import { listen } from '../../app/routed/live/browser/dom.js';
import { ADD } from '../model/input-names.js';
import { endDateEntry, hasDateEntry } from './replay-date.js';
import { replayKey } from './replay-key.js';

const POLL_INTERVAL_MS = 10;
const MAX_HOLD_MS = 60_000;
const BUFFERED_KEY = /^(?:.|Tab|Enter|Backspace|Delete|Arrow\w+|Home|End)$/u;

const bufferedKeys: KeyboardEvent[] = [];
let currentHold: Promise<boolean> | undefined;

function discardKeys(): void {
  currentHold = undefined;
  bufferedKeys.length = 0;
  endDateEntry();
}

/** Buffers keys until `hold` resolves. They are then replayed, or discarded if its result is false. */
export function holdKeys(hold: Promise<boolean>): void {
  currentHold = hold;
  void hold.then((isReady) => {
    if (currentHold !== hold) return;
    currentHold = undefined;
    if (!isReady) discardKeys();
    // A replayed key may start another hold. After one that cannot be replayed, the rest would reach the wrong control.
    while (!currentHold && bufferedKeys.length > 0)
      if (!replayKey(bufferedKeys.shift() as KeyboardEvent)) discardKeys();
  });
}

/** Returns whether the requests of a live form ended in time. */
async function waitUntilIdle(form: HTMLFormElement): Promise<boolean> {
  const deadline = performance.now() + MAX_HOLD_MS;
  do await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
  while (form.ariaBusy && performance.now() < deadline);
  return !form.ariaBusy;
}

async function waitForRow(form: HTMLFormElement, button: HTMLElement): Promise<boolean> {
  const isIdle = await waitUntilIdle(form);
  // An impatient repeat of the key that activated the button would submit the form from the new row.
  while (/^(?:Enter| )$/.test(bufferedKeys[0]?.key ?? '')) bufferedKeys.shift();
  return isIdle && document.activeElement !== button;
}

function handleKey(event: KeyboardEvent): void {
  const { key, ctrlKey, altKey, metaKey } = event;
  const control = event.target as HTMLInputElement;
  // Which control comes next depends on the response to this one's change.
  if (!currentHold && key === 'Tab' && control.matches('[data-condition]') && control.form?.ariaBusy) {
    holdKeys(waitUntilIdle(control.form));
    bufferedKeys.unshift(event);
  } else if (!currentHold && !(event.isTrusted && hasDateEntry(control))) return;
  else if (key === 'Escape') discardKeys();
  else if (!BUFFERED_KEY.test(key) || ((ctrlKey || altKey || metaKey) && !event.getModifierState('AltGraph'))) return;
  else if (currentHold) bufferedKeys.push(event);
  else replayKey(event);
  event.preventDefault();
  event.stopImmediatePropagation();
}

export function bufferKeys(): void {
  listen('keydown', handleKey);
  listen('pointerdown', discardKeys);
  listen('focusin', endDateEntry);
  // By the bubble phase, a live form has cancelled the event and sent its request.
  addEventListener('submit', ({ target, submitter, defaultPrevented }) => {
    const isAdd = submitter?.getAttribute('name')?.endsWith(ADD);
    if (submitter && isAdd && defaultPrevented) holdKeys(waitForRow(target as HTMLFormElement, submitter));
  });
}

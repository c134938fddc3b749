// Reads and writes the parts of a lookup, whose ids start with that of its box.
import { listen } from '../../app/routed/live/browser/dom.js';
import { type Choice, parseChoice } from '../model/lookup-protocol.js';

export type Box = HTMLInputElement;

export const BOX_SELECTOR = 'input[data-lookup]';

/** Whether the event that is being dispatched comes from this script. */
export let isOwnEvent = false;

export const isBox = (target: unknown): target is Box => target instanceof Element && target.matches(BOX_SELECTOR);

export const getPart = (box: Box, name: 'choice' | 'status' | 'selected'): HTMLElement | null =>
  document.getElementById(`${box.id}-${name}`);

export const isMultiple = (box: Box): boolean => getPart(box, 'selected') !== null;

export function dispatch(control: Element, type: 'input' | 'change'): void {
  const wasOwnEvent = isOwnEvent;
  isOwnEvent = true;
  control.dispatchEvent(new Event(type, { bubbles: true }));
  isOwnEvent = wasOwnEvent;
}

/** The event marks the control as edited, so that a live update keeps the value. */
export function setValue(control: HTMLInputElement, value: string): void {
  if (control.value === value) return;
  control.value = value;
  dispatch(control, 'input');
}

/** Returns undefined if the server has processed all that the user did. */
export const readChoice = (box: Box): Choice | undefined =>
  parseChoice((getPart(box, 'choice') as HTMLInputElement | null)?.value ?? '');

export function updateChoice(box: Box, change: Partial<Choice>): void {
  const choice = { picks: [], editedNames: [], ...readChoice(box), ...change };
  const isEmpty = choice.picks.length === 0 && choice.acceptedIndex === undefined;
  setValue(getPart(box, 'choice') as HTMLInputElement, isEmpty ? '' : JSON.stringify(choice));
}

export function showStatus(box: Box, text: string): void {
  const status = getPart(box, 'status');
  if (status && status.textContent !== text) status.textContent = text;
}

/** Calls `prepare` before each live update, and the function that it returns after the update. */
export function aroundUpdate(prepare: () => () => void): void {
  listen('albatross:before-update', () => queueMicrotask(prepare()));
}

// Options, radio buttons and checkboxes: the text that represents a value, and whether it is selected.
import { isNone, str, str2 } from '../../../python/values/index.js';
import { decodeReferences } from '../../../render/escaping/references.js';
import type { AlbatrossScope } from './scope.js';

export const toChoiceText = (scope: AlbatrossScope, value: unknown): string =>
  (scope.environment.python2 ? str2 : str)(value);

/** The text that a browser sends for an option without a `value`. */
export const collapseSpace = (text: string): string => text.replace(/[ \t\n\f\r]+/g, ' ').replace(/^ | $/g, '');

export const toItems = (current: unknown): unknown[] =>
  Array.isArray(current) || current instanceof Set ? [...current] : [current];

/** Values are compared as text, because that is what the browser submits. */
export function getChoiceKey(scope: AlbatrossScope, value: unknown): string {
  if (typeof value === 'string') return value;
  return scope.knownContext?.choiceRegistry?.getComparisonKey(value) ?? toChoiceText(scope, value);
}

/** Returns the keys of all the choices that represent one of `items`. */
export function getChoiceKeys(scope: AlbatrossScope, items: readonly unknown[]): Set<string> {
  const keys = new Set<string>();
  for (const item of items) {
    keys.add(getChoiceKey(scope, item));
    if (typeof item === 'boolean') keys.add(String(item)).add(String(Number(item)));
  }
  return keys;
}

/** None is rendered as empty text, and so may have been submitted as that. */
const isAmong = (scope: AlbatrossScope, keys: ReadonlySet<string>, value: unknown): boolean =>
  keys.has(getChoiceKey(scope, value)) || (isNone(value) && keys.has(''));

/** Returns the `value` to render for a choice. An option has no `name`: its select is recorded after it. */
export function choiceValue(scope: AlbatrossScope, name: string | null, value: unknown): unknown {
  const choiceRegistry = scope.knownContext?.choiceRegistry;
  if (!choiceRegistry) return name === null ? (value ?? '') : value;
  const text = isNone(value) ? '' : toChoiceText(scope, value);
  const renderedValue = choiceRegistry.register(name, value, text);
  return renderedValue === text ? (value ?? '') : renderedValue;
}

/** Whether an option that displays `value` would not submit `renderedValue` without a `value` attribute. */
export const needsValueAttribute = (value: unknown, renderedValue: unknown): boolean =>
  !Object.is(value, renderedValue) || (typeof value !== 'number' && /[\0\t\n\f\r]|^ | $| {2}/.test(str(value)));

const isPrimitive = (item: unknown): boolean => Object(item) !== item;

/** Each checkbox of a group needs the keys of the same list, and comparing its items is far quicker than converting them. */
function getGroupKeys(scope: AlbatrossScope, items: readonly unknown[]): ReadonlySet<string> {
  const last = scope.checkboxGroup;
  if (last?.items.length === items.length && items.every((item, index) => Object.is(item, last.items[index])))
    return last.keys;
  const keys = getChoiceKeys(scope, items);
  if (items.length > 1 && items.every(isPrimitive)) scope.checkboxGroup = { items, keys };
  return keys;
}

export function isChecked(scope: AlbatrossScope, type: string, current: unknown, value: unknown): boolean {
  if (isAmong(scope, getGroupKeys(scope, type === 'radio' ? [current] : toItems(current)), value)) return true;
  // If the form is submitted, an unchecked box for a flag that is set would clear the flag.
  if (type !== 'checkbox' || !scope.knownContext?.choiceRegistry) return false;
  return current === true ? !/^(?:false|0|no?|off|)$/i.test(str(value)) : current === 1 && value === 'on';
}

export function openSelect(scope: AlbatrossScope, current: unknown): void {
  scope.selection = getChoiceKeys(scope, toItems(current));
}

export function closeSelect(scope: AlbatrossScope): void {
  scope.selection = undefined;
}

export const isSelected = (scope: AlbatrossScope, value: unknown): boolean =>
  scope.selection !== undefined && isAmong(scope, scope.selection, value);

/** An option's body is HTML, while the browser submits the text that it represents. */
export function isSelectedBody(scope: AlbatrossScope, body: unknown): boolean {
  const html = str(body);
  const text = decodeReferences(html);
  return isSelected(scope, html) || isSelected(scope, text) || isSelected(scope, collapseSpace(text));
}

export const isPair = (item: unknown): boolean => Array.isArray(item) && item.length === 2;

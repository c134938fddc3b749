// The selection of a list. It is a tag local of the page's view state, so its property names are a stored format.
import { randomId } from '../../../session/random.js';
import { isRevoked, type RequestContext, type RoutedContext, revokeId } from '../../application.js';
import { badList, type Plan } from '../plan.js';
import type { RowKey } from '../types.js';

/** The rows that matched a list's filters. */
export interface MatchingRows {
  /** `ListAddress.filterQuery`. */
  readonly query: string;
  /** Undefined if the list has no `count`. */
  readonly rowCount: number | undefined;
}

export interface SelectionState {
  /** The same in all versions of the page that have this selection, so that an action can end it in all of them. */
  id?: string | undefined;
  /** The rows that were selected individually. */
  keys: RowKey[];
  /** The rows that "all matching" selected and that are still selected. None of them is in `keys`. */
  matched?: (MatchingRows & { keys: RowKey[] }) | undefined;
  /** What the latest rendering offered. A submission can select nothing else. */
  offered?: { readonly keys: RowKey[]; readonly matching: MatchingRows | undefined } | undefined;
  /** Set when "all matching" has been checked, until `listFor` has read the keys. */
  requested?: MatchingRows | undefined;
  /** The name of the action that awaits confirmation. */
  confirming?: string | undefined;
  /** A message for the next rendering. */
  notice?: string | undefined;
}

const getLocalName = (listName: string): string => `__selection_${listName}__`;

export const findSelectionState = (ctx: RequestContext, listName: string): SelectionState | undefined =>
  Reflect.get(ctx.locals, getLocalName(listName)) as SelectionState | undefined;

export const getSelectionState = (ctx: RequestContext, listName: string): SelectionState =>
  findSelectionState(ctx, listName) ?? { keys: [] };

/** Call it while the template is rendered. */
export function storeSelectionState(ctx: RequestContext, listName: string, state: SelectionState): void {
  Reflect.set(ctx.locals, getLocalName(listName), state);
  ctx.addSessionVars(getLocalName(listName));
}

export const getSelectedKeys = ({ matched, keys }: SelectionState): RowKey[] => [...(matched?.keys ?? []), ...keys];

export function clearSelection(state: SelectionState): void {
  state.keys = [];
  state.matched = undefined;
}

/** Call it when the selection may have changed. */
export function identifySelection(state: SelectionState): void {
  if (state.keys.length > 0 || state.matched || state.requested) state.id ??= randomId();
}

/** Clears the selection if an action has used it, as in a later version of the page. */
export function clearIfConsumed(ctx: RequestContext, state: SelectionState): void {
  if (!state.id || !isRevoked(ctx, state.id)) return;
  clearSelection(state);
  state.id = state.requested = state.confirming = undefined;
}

export function consumeSelection(ctx: RoutedContext, state: SelectionState): void {
  if (state.id) revokeId(ctx, state.id);
  state.id = undefined;
  clearSelection(state);
}

export function isPageSelected(state: SelectionState): boolean {
  const selected = new Set(getSelectedKeys(state));
  const keys = state.offered?.keys ?? [];
  return keys.length > 0 && keys.every((key) => selected.has(key));
}

export function isMatchingSelected({ matched, offered }: SelectionState): boolean {
  const matching = offered?.matching;
  if (!matched || matched.query !== matching?.query) return false;
  return matched.keys.length === matched.rowCount && (matching.rowCount ?? matched.rowCount) === matched.rowCount;
}

/** Returns the value of a row's checkbox. It escapes what a browser would alter, such as line ends. */
export const encodeKey = (key: RowKey): string => JSON.stringify(String(key)).slice(1, -1);

export function getRowKey(plan: Plan, row: object): RowKey {
  const key: unknown = plan.key?.(row);
  if (typeof key === 'string' || typeof key === 'bigint' || Number.isFinite(key)) return key as RowKey;
  const received = typeof key === 'object' && key !== null ? 'an object' : String(key);
  throw badList(plan.caption, `"key" must return a string, a finite number or a bigint, but returned ${received}`);
}

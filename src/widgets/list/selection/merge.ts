// Applies the submitted checkboxes to the selections of a page.
import { UserError } from '../../../errors/classes.js';
import { createMessage } from '../../../i18n/create-message.js';
import { getSubmittedTexts, type RequestContext } from '../../application.js';
import type { RowKey } from '../types.js';
import { CONFIRMED, getActionButtonName, getFieldName, LIST_FIELD } from './fields.js';
import {
  clearIfConsumed,
  clearSelection,
  encodeKey,
  findSelectionState,
  getSelectedKeys,
  identifySelection,
  isMatchingSelected,
  isPageSelected,
  type SelectionState,
} from './state.js';

/** Returns which of the offered rows are to be selected. */
function getCheckedKeys({ request }: RequestContext, listName: string, state: SelectionState): Set<RowKey> {
  const offered = new Map(state.offered?.keys.map((key) => [encodeKey(key), key]));
  const name = getFieldName('row', listName);
  const checked = new Set<RowKey>();
  for (const text of getSubmittedTexts(request, name)) {
    const key = offered.get(text);
    if (key === undefined) throw new UserError('bad-request', createMessage('error.notChoice', { name }));
    checked.add(key);
  }
  // Without the script, the checkbox of the page changes alone.
  const isPageChecked = request.hasField(getFieldName('page', listName));
  if (isPageChecked === isPageSelected(state)) return checked;
  if (isPageChecked) return new Set(offered.values());
  return checked.size === offered.size ? new Set() : checked;
}

function mergeSelection(ctx: RequestContext, listName: string, state: SelectionState): void {
  const { request } = ctx;
  const checked = getCheckedKeys(ctx, listName, state);
  const previous = new Set(getSelectedKeys(state));
  const added = checked.difference(previous);
  const removed = new Set(state.offered?.keys).difference(checked).intersection(previous);
  const isMatchingChecked = request.hasField(getFieldName('matching', listName));
  const isMatchingToggled = isMatchingChecked !== isMatchingSelected(state);

  // The form was rendered before an action used its selection, so only what the user has checked since counts.
  clearIfConsumed(ctx, state);
  state.keys = [...state.keys.filter((key) => !removed.has(key)), ...added];
  if (state.matched) state.matched.keys = state.matched.keys.filter((key) => !removed.has(key));
  if (state.matched?.keys.length === 0 || (isMatchingToggled && !isMatchingChecked)) state.matched = undefined;
  if (request.hasField(getFieldName('clear', listName))) clearSelection(state);
  else if (isMatchingToggled && isMatchingChecked) state.requested = state.offered?.matching;
  identifySelection(state);

  // A confirmation holds only for the selection that it was rendered with.
  const isUnchanged = added.size + removed.size === 0 && !isMatchingToggled;
  const buttonValues = getSubmittedTexts(request, getActionButtonName(state.confirming ?? '', listName));
  if (!isUnchanged || !buttonValues.includes(CONFIRMED)) state.confirming = undefined;
}

export function mergeSelections(ctx: RequestContext): void {
  for (const listName of new Set(getSubmittedTexts(ctx.request, LIST_FIELD))) {
    const state = findSelectionState(ctx, listName);
    if (state) mergeSelection(ctx, listName, state);
  }
}

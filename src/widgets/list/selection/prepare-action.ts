import { getSubmittedButtonNames, type RoutedContext } from '../../application.js';
import type { SelectableView } from '../list.js';
import { getActionButtonName } from './fields.js';
import { verifyMatchedRows } from './matching.js';
import { getSelectedKeys } from './state.js';

/** Returns whether the submitted action may run. Otherwise it sets the notice or the confirmation that the list renders. */
export async function prepareAction(ctx: RoutedContext, view: SelectableView): Promise<boolean> {
  const { plan, words, selectionState: state } = view;
  const isSubmitted = (name: string): boolean => ctx.request.hasField(getActionButtonName(name, plan.name));
  const action = plan.actions.find(({ name }) => isSubmitted(name));
  // The list rendered this button, and has since lost the action.
  if (!action && getSubmittedButtonNames(ctx).some(isSubmitted)) ctx.forbidden();
  const isConfirmed = state.confirming === action?.name;
  state.confirming = undefined;
  if (!state.notice) await verifyMatchedRows(view);
  if (getSelectedKeys(state).length === 0) state.notice ??= words.emptySelection;
  if (state.notice) return false;
  if (!action?.confirm || isConfirmed) return true;
  state.confirming = action.name;
  return false;
}

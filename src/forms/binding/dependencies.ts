// Evaluates `visible` and the computed fields, and so finds the fields that others depend on.
import { isEditable } from '../fields/input-field.js';
import type { AnyTag } from '../model/element.js';
import { deleteProperties, setUnstored } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import { badArgument } from '../model/errors.js';
import { createScopeValues } from '../model/scope.js';
import { collectTags, getMembers, isField, isTable, type Member } from '../model/tree.js';

/** Returns the descendants of `root`, parents first, without the contents of tables. */
function getScopeTags(root: AnyTag, result: AnyTag[] = []): AnyTag[] {
  for (const tag of root.innerTags()) {
    result.push(tag);
    if (!isTable(tag)) getScopeTags(tag, result);
  }
  return result;
}

/** Most rows consist of such fields, and need no evaluation. */
const isIndependent = (tag: AnyTag): boolean =>
  isField(tag) && !tag.isComputed && !tag.isInactive && !tag.getCondition();

function markConditionInput(member: Member): void {
  if (isEditable(member)) setUnstored(member, 'isConditionInput', true);
}

function updateVisibility(scope: AnyTag, form: Form): void {
  const tags = getScopeTags(scope);
  for (const tag of tags) if (tag.isInactive) deleteProperties(tag, 'isInactive');
  const conditionalTags = tags.filter((tag) => tag.getCondition());
  if (conditionalTags.length === 0) return;
  const [values, formValues] = [
    createScopeValues(scope, markConditionInput),
    createScopeValues(form, markConditionInput),
  ];
  const hiddenTags = new Set<AnyTag>();
  // A condition may read a later field that is hidden in turn, so the pass is repeated until nothing changes.
  for (let passCount = 0, hasChanged = true; hasChanged && passCount <= conditionalTags.length; passCount++) {
    hasChanged = false;
    for (const tag of conditionalTags) {
      const result = tag.getCondition()?.(values, formValues);
      if (result instanceof Promise) throw badArgument('"visible" must be synchronous, but it returned a promise');
      if (!result === hiddenTags.has(tag)) continue;
      hasChanged = true;
      if (!hiddenTags.delete(tag)) hiddenTags.add(tag);
      for (const other of tags) deleteProperties(other, 'isInactive');
      for (const hidden of hiddenTags)
        for (const part of isTable(hidden) ? [hidden] : [hidden, ...getScopeTags(hidden)]) part.isInactive = true;
    }
  }
  for (const tag of [...hiddenTags].flatMap((hidden) => collectTags(hidden)))
    deleteProperties(tag, 'failureMessages', 'validationState');
  if (scope !== form && form.focusTarget?.isInactive && tags.includes(form.focusTarget))
    form.focusTarget = tags.find((tag) => isEditable(tag) && !tag.isHidden && !tag.isInactive) ?? scope;
}

/** Sets `isInactive` and `hasDependents` throughout `scope`. `totals` are the attributes that its table adds up. */
export function updateDependencies(form: Form, scope: AnyTag = form, totals: readonly string[] = []): void {
  if (totals.length === 0 && scope.innerTags().every(isIndependent)) return;
  updateVisibility(scope, form);
  for (const member of getMembers(scope)) {
    if (member.isInactive) continue;
    if (isTable(member)) for (const row of member.rows) updateDependencies(form, row, member.tagSettings.totals);
    else if (member.isComputed) member.getValue();
    else if (totals.includes(member.attr as string)) setUnstored(member, 'hasDependents', true);
  }
}

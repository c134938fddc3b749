import { isDeepEqual } from '../../calendar/deep-equal.js';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { InputField } from '../fields/input-field.js';
import { isOtherVariant } from '../model/conditions.js';
import type { AnyTag, HTMLTag } from '../model/element.js';
import { addFailure } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import { badArgument, FieldValidationError } from '../model/errors.js';
import { isObject } from '../model/identity.js';
import { formatMessage } from '../model/messages.js';
import { readAttr, readStep, splitAttr } from '../model/paths.js';
import { getParts, isGroup, isTable } from '../model/tree.js';
import type { IteratorTable } from '../table/table.js';
import { pairRows } from './pairing.js';
import { getDeselectedParts } from './variants.js';

/** Makes one change, having first handed over the way to undo it. */
type Change = (onUndo: (undo: () => void) => void) => void;

function assignment(target: object, attr: string, value: unknown): Change {
  return (onUndo) => {
    if (target instanceof Map) {
      const [had, old] = [target.has(attr), target.get(attr)];
      onUndo(() => (had ? target.set(attr, old) : target.delete(attr)));
      target.set(attr, value);
      return;
    }
    const model = target as Record<string, unknown>;
    const [had, old] = [attr in model, model[attr]];
    try {
      model[attr] = value;
    } catch (cause) {
      if (cause instanceof FieldValidationError) throw cause;
      throw new ApplicationError('bad-field', `Nothing was merged: "${attr}" cannot be set: ${messageOf(cause)}`, {
        cause,
      });
    }
    onUndo(() => (had ? Reflect.set(model, attr, old) : Reflect.deleteProperty(model, attr)));
  };
}

/** Objects that are missing on the way are made. */
function assignmentByPath(model: object, attr: string, value: unknown): Change {
  return (onUndo) => {
    const steps = splitAttr(model, attr);
    const last = steps.pop() as string;
    let parent = model;
    for (const step of steps) {
      if (readStep(parent, step) == null) assignment(parent, step, {})(onUndo);
      const next = readStep(parent, step);
      if (!isObject(next))
        throw new ApplicationError('bad-field', `Nothing was merged: "${attr}" cannot be set: "${step}" is no object`);
      parent = next;
    }
    assignment(parent, last, value)(onUndo);
  };
}

function requireTarget(attr: string, model: unknown): object {
  if (isObject(model) && !Array.isArray(model)) return model;
  throw badArgument(`merge needs the object that is to take "${attr}"; a form does not keep the model that it loaded`);
}

function refill(list: unknown[], contents: readonly unknown[]): void {
  list.length = contents.length;
  Object.assign(list, contents);
}

/** Works out every change before it makes any, and takes them back if one fails. */
export class Merge {
  #isRejected = false;
  readonly #changes: [Change, InputField?][] = [];
  readonly #afterwards: (() => void)[] = [];

  readonly #form: Form;
  readonly #isRebased: boolean;
  /** Counts the form's merges. */
  readonly #number: number;
  #unknownOutputError: Error | undefined;

  /** With `isRebased`, the form has the model's current values, and only those that differ are written. */
  constructor(form: Form, isRebased: boolean) {
    this.#form = form;
    this.#isRebased = isRebased;
    this.#number = (form.mergeCount ?? 0) + 1;
  }

  plan(model: unknown): void {
    this.#planScope(this.#form, model);
  }

  /** Makes the planned values the form's baseline, once they have been written. */
  settle(): void {
    for (const step of this.#afterwards) step();
    this.#form.mergeCount = this.#number;
    this.#form.preservesInputs = true;
  }

  /** False if something was rejected. Its message is then on the form, and the model is as it was. */
  run(model: unknown): boolean {
    this.plan(model);
    if (this.#unknownOutputError) throw this.#unknownOutputError;
    if (this.#isRejected) return false;
    const undos: (() => void)[] = [];
    for (const [change, field] of this.#changes) {
      try {
        change((undo) => undos.push(undo));
      } catch (error) {
        for (const undo of undos.reverse()) undo();
        if (!(field && error instanceof FieldValidationError)) throw error;
        addFailure(field, error.message);
        return false;
      }
    }
    this.settle();
    return true;
  }

  #planScope(scope: AnyTag, model: unknown): void {
    for (const part of getDeselectedParts(scope)) {
      const blank = part.tagSettings.acceptedBlanks?.includes(null) ? null : undefined;
      const attr = part.attr as string;
      if (readAttr(model, attr) != null)
        this.#changes.push([assignmentByPath(requireTarget(attr, model), attr, blank)]);
      this.#afterwards.push(() => (part as HTMLTag).load({}));
    }
    for (const member of getParts(scope)) {
      if (isTable(member) && member.originalValue && member.rows.length === 0) continue;
      if (isGroup(member)) {
        if (member.preservesNull) continue;
        if (!this.#isRebased || readAttr(model, member.attr) != null)
          this.#changes.push([
            assignmentByPath(requireTarget(member.attr, model), member.attr, member.tagSettings.blank),
          ]);
        this.#afterwards.push(() => {
          member.load({} as never);
        });
      } else if (isTable(member)) {
        // A list under the same key of another variant has other items.
        const list = isOtherVariant(member.tagSettings.conditions, model) ? undefined : member.findList(model);
        this.#planTable(member, list ?? this.#getOrCreateList(member, model));
      } else if (member instanceof InputField && member.isMerged)
        this.#planField(member, member.tagSettings.mergeObj ?? model);
    }
  }

  /** For a model that has none. A table that keeps no list of its own creates one on the model. */
  #getOrCreateList(table: IteratorTable, model: unknown): unknown[] {
    if (table.list || !isObject(model) || table.rows.some((row) => !row.isUnmerged)) return table.items;
    const list: unknown[] = [];
    this.#changes.push([assignmentByPath(model, table.attr, list)]);
    return list;
  }

  #planField(field: InputField, target: unknown): void {
    const { attr } = field;
    if (attr !== undefined) requireTarget(attr, target);
    try {
      const value = field.getValueToMerge();
      if (attr !== undefined && !this.#isCurrent(field, target, value))
        this.#changes.push([assignmentByPath(target as object, attr, value), field]);
      this.#afterwards.push(() => field.settle(value, this.#form, this.#number, target));
    } catch (error) {
      if (!(error instanceof FieldValidationError)) throw error;
      addFailure(field, error.message);
      this.#isRejected = true;
    }
  }

  /** Returns whether `target` has the field's value already, perhaps in the database's own representation. */
  #isCurrent(field: InputField, target: unknown, value: unknown): boolean {
    if (!this.#isRebased || isOtherVariant(field.tagSettings.conditions, target)) return false;
    const current = readAttr(target, field.attr as string);
    const isPristine = field.typedText === undefined && !field.isAssigned && !field.baseline && !field.schemaOutput;
    return isDeepEqual(current, value) || (isPristine && !field.isPreset && (current !== undefined || field.isOutput));
  }

  #planTable(table: IteratorTable, list: unknown[]): void {
    const { rows } = table;
    const { targets, contents } = pairRows(table, rows, list);
    for (const [index, row] of rows.entries()) {
      if (row.hasUnknownOutput) {
        this.#unknownOutputError ??= badArgument(
          `Nothing was merged: the schema reorders and changes the rows of "${table.attr}", and row ${index + 1} matches none of its output; sort after the merge, or use validated()`,
        );
      }
      if (targets[index] === undefined) {
        addFailure(row, formatMessage(this.#form.formLanguage, 'rowGone'));
        this.#isRejected = true;
      } else this.#planScope(row, targets[index]);
    }
    for (const row of table.children) if (row.isExtra && row.boundItem !== null) this.#planScope(row, row.boundItem);
    const before = [...list];
    if (contents.length !== before.length || contents.some((item, index) => item !== before[index])) {
      this.#changes.push([
        (onUndo) => {
          refill(list, contents);
          onUndo(() => refill(list, before));
        },
      ]);
    }
    this.#afterwards.push(() => table.bind(list, rows, targets));
  }
}

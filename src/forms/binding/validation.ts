import { isDeepEqual } from '../../calendar/deep-equal.js';
import { type InputField, isEditable } from '../fields/input-field.js';
import type { AnyTag } from '../model/element.js';
import { addFailure, deleteProperties } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import { badArgument, FieldValidationError, type FormIssue } from '../model/errors.js';
import { isObject } from '../model/identity.js';
import { readStep, writePath } from '../model/paths.js';
import { getPositions } from '../model/positions.js';
import { type AnyValidator, applyValidator, isSchema } from '../model/rules.js';
import {
  type Group,
  getGroups,
  getMembers,
  getParts,
  isActive,
  isField,
  isGroup,
  isTable,
  type Member,
} from '../model/tree.js';
import type { IteratorTableRow } from '../table/row.js';
import type { IteratorTable } from '../table/table.js';
import { updateDependencies } from './dependencies.js';
import { addPlaceholders, createRequiredKeyError, getHiddenParts, removeHiddenValues } from './hidden-values.js';
import { areEquivalent, type Cells, matchOutputsByContent, rotate } from './outputs.js';

/** What has the fields of one model. */
type Scope = Form | IteratorTableRow;
type Values = Record<string, unknown>;
/** Runs a schema again with other values at one path, and returns what it puts there. */
type Rerun = (changed: unknown) => Promise<unknown>;

const isInModel = (part: { attr: string | undefined } & AnyTag): boolean =>
  part.attr !== undefined && !(isField(part) && (part.tagSettings.mergeObj || part.isComputed));

const readPath = (values: unknown, steps: readonly string[]): unknown => steps.reduce(readStep, values);

function withValueAtPath(values: unknown, steps: readonly string[], value: unknown): Values {
  const copy = { ...(values as Values) };
  writePath(copy, steps, value);
  return copy;
}

const isPreservedNull = (part: Member | Group): boolean => 'preservesNull' in part && part.preservesNull;

/** Puts the stored `value` back in `parent` instead of what a schema has made of it. */
function revertOutput({ label, steps }: Member | Group, parent: Values, value: unknown): void {
  const key = steps.at(-1) as string;
  if (isDeepEqual(parent[key], value) || Reflect.set(parent, key, value)) return;
  throw badArgument(`The schema transforms the stored value of "${label}" and freezes its output; remove readonly()`);
}

/** Gives the fields what a schema has made of their values. */
async function distributeOutput(scope: AnyTag, input: unknown, output: unknown, rerun: Rerun): Promise<void> {
  removeHiddenValues(scope, input, output);
  for (const part of getParts(scope).filter(isInModel)) {
    const { steps } = part;
    const parent = readPath(output, steps.slice(0, -1));
    if (!isObject(parent) || !Object.hasOwn(parent, steps.at(-1) as string)) continue;
    const [original, produced] = [readPath(input, steps), readPath(output, steps)];
    if (isPreservedNull(part)) revertOutput(part, parent, null);
    else if (isEditable(part) && part.isOutput) revertOutput(part, parent, original);
    else if (isEditable(part)) part.acceptOutput(produced);
    else if (isTable(part))
      await distributeRows(part, original, produced, async (list) =>
        readPath(await rerun(withValueAtPath(input, steps, list)), steps),
      );
  }
}

async function distributeRows(table: IteratorTable, original: unknown, produced: unknown, rerun: Rerun): Promise<void> {
  const { rows } = table;
  if (!Array.isArray(original) || !Array.isArray(produced) || !rows[0] || original.length !== rows.length) return;
  const columns = getMembers(rows[0]).filter(
    (member) => isField(member) && !member.isHidden && !member.getCondition() && isInModel(member),
  );
  const getCells = (list: unknown[]): Cells[] => list.map((item) => columns.map(({ steps }) => readPath(item, steps)));
  const [inputs, outputs] = [getCells(original), getCells(produced)];
  // The schema has received these as absent, so its output has their defaults.
  for (const [index, row] of rows.entries()) {
    for (const { attr, tagSettings } of getMembers(row).filter(isPreservedNull)) {
      const column = columns.findIndex((other) => other.attr === attr);
      if (column >= 0) inputs[index] = (inputs[index] as Cells).with(column, tagSettings.preset);
    }
  }
  let isSameOrder = produced.length === rows.length && (rows.length === 1 || areEquivalent(inputs, outputs));
  if (!isSameOrder && produced.length === rows.length) {
    // A schema that works on each row by itself returns the same rows, moved, when it receives them moved.
    const again = await rerun(rotate(original));
    isSameOrder = Array.isArray(again) && areEquivalent(getCells(again), rotate(outputs));
  }
  const positions = isSameOrder ? [...rows.keys()] : matchOutputsByContent(inputs, outputs);
  for (const [index, row] of rows.entries()) {
    const position = positions[index];
    deleteProperties(row, 'hasUnknownOutput');
    if (position !== undefined) {
      const rerunRow: Rerun = async (item) => readStep(await rerun(original.with(index, item)), String(position));
      await distributeOutput(row, original[index], produced[position], rerunRow);
      continue;
    }
    removeHiddenValues(row, original[index], undefined);
    // The row is not recognisable in the output, so the schema is run on a list that has no other row.
    const rerunAlone = async (item: unknown): Promise<unknown> =>
      (await rerun([item])) ?? (await rerun(original.map(() => item)));
    const alone = await rerunAlone(original[index]);
    const output = readStep(alone, '0');
    const isFiltered = produced.length < rows.length;
    if (output !== undefined && (isFiltered || outputs.some((cells) => areEquivalent([cells], getCells([output])))))
      await distributeOutput(row, original[index], output, async (item) => readStep(await rerunAlone(item), '0'));
    else if (!isFiltered) row.hasUnknownOutput = true;
  }
}

/** One validation of a form: its fields, then each row, then the whole. Validators run one at a time. */
export class Validation {
  readonly #form: Form;
  /** All that can carry a message. */
  readonly #owners: AnyTag[];
  /** Fields without a value. What other validators report about them is only a consequence. */
  readonly #unread = new Set<AnyTag>();
  /** Those of them that are blank, and for which the form's schema may have a message of its author's. */
  readonly #blank = new Set<AnyTag>();
  /** `rows` takes linear time, and every row may have an issue. */
  readonly #rowsByTable = new Map<IteratorTable, readonly IteratorTableRow[]>();

  constructor(form: Form) {
    this.#form = form;
    this.#owners = [form, ...getPositions(form).keys()];
  }

  /** Drops what the last validation left. */
  clear(): void {
    for (const owner of this.#owners) {
      deleteProperties(owner, 'failureMessages');
      if (isField(owner)) deleteProperties(owner, 'schemaOutput');
    }
  }

  async run(): Promise<void> {
    updateDependencies(this.#form);
    await this.#checkScope(this.#form, this.#form.getSchema() as AnyValidator | undefined, this.#form.subjectPath);
    for (const owner of this.#owners) if (owner.failureMessages) owner.validationState = 'rejected';
  }

  /** Updates the messages of the `blurred` fields and of those already validated, and no others. */
  async runForFields(blurred: readonly AnyTag[]): Promise<void> {
    const outputs = this.#owners.filter(isField).map((field) => [field, field.schemaOutput] as const);
    await this.#runInIsolation(blurred);
    for (const [field, output] of outputs) {
      if (output) field.schemaOutput = output;
      else deleteProperties(field, 'schemaOutput');
    }
  }

  /** For a program that validates while the user is editing: returns all the issues, but shows no new one. */
  runSilently(): Promise<FormIssue[]> {
    for (const owner of this.#owners)
      if (owner.validationState === undefined) deleteProperties(owner, 'failureMessages');
    return this.#runInIsolation([]);
  }

  async #runInIsolation(blurred: readonly AnyTag[]): Promise<FormIssue[]> {
    for (const field of blurred) field.validationState ??= field.failureMessages ? 'rejected' : 'blurred';
    const before = this.#owners.map((owner) => [owner, owner.validationState, owner.failureMessages] as const);
    this.clear();
    await this.run();
    const issues = this.#form.errors;
    for (const [owner, validationState, messages] of before) {
      deleteProperties(owner, 'validationState');
      if (validationState === undefined) {
        deleteProperties(owner, 'failureMessages');
        if (messages) owner.failureMessages = messages;
      } else if (validationState === 'rejected' && messages && owner.failureMessages)
        owner.validationState = 'rejected';
      else if (isField(owner)) owner.validationState = 'blurred';
      else deleteProperties(owner, 'failureMessages');
    }
    return issues;
  }

  async #checkScope(scope: Scope, validator: AnyValidator | undefined, start: readonly string[] = []): Promise<Values> {
    const form = this.#form;
    const unreadBefore = this.#unread.size;
    const values: Values = {};
    for (const part of getParts(scope)) {
      let value = isGroup(part) ? part.tagSettings.blank : await this.#checkMember(part);
      const { whenEmpty } = part.tagSettings;
      if (whenEmpty && Array.isArray(value) && value.length === 0) [value] = whenEmpty;
      if (!isInModel(part)) continue;
      writePath(values, part.steps, value);
      // Some schemas take a key that is absent, but not one that is undefined.
      if (value === undefined && form.isFromSchema)
        delete (readPath(values, part.steps.slice(0, -1)) as Values)[part.steps.at(-1) as string];
    }
    addPlaceholders(scope, values);
    if (scope === form) form.completeInput(values);
    // A schema checks the types itself, but a function might throw on a missing value.
    const isIncomplete = this.#unread.size > unreadBefore;
    if (!validator || (isIncomplete && !isSchema(validator))) return values;
    const subject = readPath(values, start);
    const { issues, output } = await applyValidator(validator, subject, form);
    for (const issue of issues) {
      const localized = scope === form ? form.localizeIssue(issue, subject) : undefined;
      this.#report(
        scope,
        [...start, ...issue.path].map(String),
        localized ?? issue.message,
        scope === form && !localized,
      );
    }
    if (scope === form && issues.length === 0) form.acceptOutput(output);
    if (issues.length > 0 || (output === subject && !isSchema(validator)) || isIncomplete || !isObject(output))
      return values;
    const wrapInPath = (produced: unknown): unknown =>
      start.length > 0 ? withValueAtPath({}, start, produced) : produced;
    await distributeOutput(scope, values, wrapInPath(output), async (changed) => {
      const again = await applyValidator(validator, readPath(changed, start), form);
      return again.issues.length > 0 ? undefined : wrapInPath(again.output);
    });
    return { ...values, ...(wrapInPath(output) as Values) };
  }

  async #checkMember(member: Member): Promise<unknown> {
    if (!isTable(member)) return isEditable(member) ? this.#checkField(member) : member.typedValue;
    const items: Values[] = [];
    for (const row of member.children) {
      const rule = row.getSchema() ?? (row.isExtra ? undefined : member.tagSettings.rule?.validator);
      const item = await this.#checkScope(row, rule);
      if (!row.isExtra) items.push(item);
    }
    return items;
  }

  async #checkField(field: InputField): Promise<unknown> {
    if (field.preservesNull) return undefined;
    const text = field.getCurrentText(this.#form);
    const isBlank = text.trim() === '';
    let value: unknown;
    try {
      await field.validate(this.#form, text);
      value = field.getValue();
    } catch (error) {
      if (!(error instanceof FieldValidationError)) throw error;
      addFailure(field, error.message);
      this.#unread.add(field);
      if (!isBlank || !this.#form.isFromSchema) return undefined;
      this.#blank.add(field);
      return Array.isArray(field.typedValue) ? [] : field.tagSettings.blank;
    }
    const validator = field.getSchema();
    if (!validator || field.isOutput || (isBlank && field.tagSettings.required === false)) return value;
    // A function is typed as taking a value, so it is not asked about the lack of one.
    if (value == null && !isSchema(validator)) return value;
    const { issues, output } = await applyValidator(validator, value, this.#form);
    for (const { message } of issues) addFailure(field, message);
    field.acceptOutput(output);
    return field.getValidatedValue();
  }

  /** Puts a message on the field, or failing that the table, the row or the form, that its path leads to. */
  #report(scope: Scope, path: readonly string[], message: string, isCustomMessage: boolean): void {
    const leadsTo = (part: Member): boolean =>
      isInModel(part) && (part.attr === path[0] || part.steps.every((step, index) => step === path[index]));
    const member = getMembers(scope).filter(isActive).find(leadsTo);
    const hidden = getHiddenParts(scope).find(({ steps }) => steps.every((step, index) => step === path[index]));
    if (hidden?.tagSettings.placeholder) throw createRequiredKeyError(hidden);
    if (!member) {
      const name =
        hidden?.label ?? getGroups(scope).find(({ attr }) => attr === path.join('.'))?.label ?? path.join('.');
      addFailure(scope, name ? `${name}: ${message}` : message);
    } else if (isTable(member)) {
      const [index, ...rest] = path.slice(member.attr === path[0] ? 1 : member.steps.length);
      const row = this.#rowsByTable.getOrInsertComputed(member, ({ rows }) => rows)[Number(index)];
      if (row) this.#report(row, rest, message, isCustomMessage);
      else addFailure(member.label ? member : scope, message);
    } else if (isCustomMessage && this.#blank.delete(member)) member.failureMessages = [message];
    else if (!this.#unread.has(member)) addFailure(member, message);
  }
}

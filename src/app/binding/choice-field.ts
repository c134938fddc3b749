import {
  getChoiceKey,
  getChoiceKeys,
  isChecked,
  toChoiceText,
  toItems,
} from '../../languages/albatross/runtime/choices.js';
import { isNone, MISSING, str } from '../../python/values/index.js';
import { escapeHtml } from '../../text/escape-html.js';
import { normalizeText } from './browser-values.js';
import { digestValue, getRecordId, isRecord } from './current-values.js';
import { getPristineTexts, type HtmlChoice, type HtmlControl } from './html/controls.js';
import type { RenderedField, RenderedForm } from './rendered-form.js';

const isCollection = (value: unknown): boolean => Array.isArray(value) || value instanceof Set;

export const isEmptyItem = (item: unknown): boolean => isNone(item) || item === '';

function getOptionLabel(value: unknown): string {
  if (!isRecord(value) || value instanceof Date || value.toString !== Object.prototype.toString || '__str__' in value) {
    return str(value ?? '');
  }
  return str(value.label ?? value.name ?? value.title ?? getRecordId(value) ?? '…');
}

/** The options, radio buttons or checkboxes of one name, and the value that they were rendered for. */
export abstract class ChoiceField {
  /** Whether an option was added for a value that the select lacked. */
  hasAddedOption = false;
  protected readonly form: RenderedForm;
  protected readonly field: RenderedField;
  /** The items of the value that the choices were compared with. */
  protected readonly items: readonly unknown[];
  protected readonly choices: HtmlChoice[] = [];
  protected readonly enabledChoices: HtmlChoice[] = [];
  readonly #isValueMissing: boolean;
  readonly #valuesByText: ReadonlyMap<string, unknown>;
  readonly #choicesByKey = new Map<string, HtmlChoice[]>();

  constructor(form: RenderedForm, field: RenderedField) {
    this.form = form;
    this.field = field;
    const { type, isList, displayValue, currentValue } = field.input;
    const value = type === 'select' ? displayValue : currentValue;
    this.#isValueMissing = value === MISSING;
    this.items = value === MISSING ? [] : isList || isCollection(value) ? toItems(value ?? []) : [value];
    this.#valuesByText = form.choiceRegistry.getValues(field.name);
    for (const control of field.controls) for (const choice of control.choices ?? []) this.#addChoice(control, choice);
  }

  /** Whether a select that has no option for `item` gets one. */
  protected abstract needsOption(item: unknown, isSingleSelect: boolean): boolean;

  /** Edits the HTML so that it displays the current value, where the tags' comparison of texts did not achieve that. */
  syncSelection(): void {
    const [control, secondControl] = this.field.controls;
    const isSelect = control?.type === 'select';
    if (this.#isValueMissing || (isSelect && (secondControl || control.end < 0))) return;
    this.resolveAmbiguity?.(isSelect ? 'selected' : 'checked');
    if (isSelect) this.#selectItems(control);
  }

  /** Handles an item that several selected choices represent. */
  protected resolveAmbiguity?(attribute: 'selected' | 'checked'): void;

  /** False if `expr`, `checkedbool` or a similar attribute selected other choices than the field's value does. */
  get displaysCurrentValue(): boolean {
    const { type, displayValue, currentValue } = this.field.input;
    if (type === 'select') return displayValue === currentValue;
    if (currentValue === MISSING) return false;
    const matches = this.#findAllMatches();
    return this.choices.every(
      (choice) =>
        choice.isSelected === matches.has(choice) ||
        choice.isSelected === isChecked(this.form.scope, type, currentValue, choice.text),
    );
  }

  /** Returns `FieldMetadata.preservedDigests`. */
  getPreservedDigests(): string[] {
    return [...new Set(this.getPreservedItems().map(digestValue))];
  }

  getValue(text: string): unknown {
    const value = this.#valuesByText.get(text);
    return value !== undefined || this.#valuesByText.has(text) ? value : text;
  }

  /** Returns the items of a list that a submission cannot remove. */
  protected getPreservedItems(): unknown[] {
    const { currentValue } = this.field.input;
    const enabled = new Set(this.enabledChoices);
    return (isCollection(currentValue) ? toItems(currentValue) : []).filter(
      (item) => !this.findMatches(item).some((choice) => enabled.has(choice)),
    );
  }

  /** Returns every text that can be submitted. A hidden input may share the name of a checkbox. */
  getAllowedTexts(): string[] {
    const texts = new Set<string>();
    for (const { text } of this.enabledChoices) texts.add(text);
    for (const { choices, isDisabled, text } of this.field.controls) if (!choices && !isDisabled) texts.add(text);
    return [...texts];
  }

  /** Returns the choices that represent `item`. */
  protected findMatches(item: unknown): HtmlChoice[] {
    const matches: HtmlChoice[] = [];
    for (const key of getChoiceKeys(this.form.scope, typeof item === 'string' ? [item, normalizeText(item)] : [item]))
      matches.push(...(this.#choicesByKey.get(key) ?? []));
    return matches;
  }

  #findAllMatches(): Set<HtmlChoice> {
    const matches = new Set<HtmlChoice>();
    for (const item of this.items) for (const choice of this.findMatches(item)) matches.add(choice);
    return matches;
  }

  #addChoice(control: HtmlControl, choice: HtmlChoice): void {
    this.choices.push(choice);
    if (!control.isDisabled && !choice.isDisabled) this.enabledChoices.push(choice);
    const key = getChoiceKey(this.form.scope, this.getValue(choice.text));
    this.#indexChoice(key, choice);
    if (key !== choice.text) this.#indexChoice(choice.text, choice);
  }

  #indexChoice(key: string, choice: HtmlChoice): void {
    const earlier = this.#choicesByKey.get(key);
    if (earlier) earlier.push(choice);
    else this.#choicesByKey.set(key, [choice]);
  }

  #selectItems(select: HtmlControl): void {
    const { editor } = this.form;
    const isSingle = !('multiple' in select.attributes);
    const selected = this.choices.filter(({ isSelected }) => isSelected);
    const matches = this.#findAllMatches();
    // The template may select by its own rule, with `selected` or `selectedbool`.
    const isSelectedByTemplate = (choice: HtmlChoice): boolean => choice.text !== '' && !matches.has(choice);
    if ((isSingle && this.items.length !== 1) || selected.some(isSelectedByTemplate)) return;
    for (const item of this.items) {
      const isEmpty = isEmptyItem(item);
      const options = this.findMatches(item);
      if (options.some(({ isSelected }) => isSelected)) continue;
      if (isEmpty && isSingle && (selected.length > 0 || !getPristineTexts([select])[0])) continue;
      const option = options[0] ?? (isEmpty ? this.#choicesByKey.get('')?.[0] : undefined);
      if (option) {
        if (isSingle) for (const other of selected) editor.setSelected(other, 'selected', false);
        if (!option.isSelected) editor.setSelected(option, 'selected', true);
      } else if (this.needsOption(item, isSingle)) this.#addOption(select, item);
    }
  }

  #addOption(select: HtmlControl, item: unknown): void {
    const { scope, choiceRegistry, editor } = this.form;
    const text = choiceRegistry.register(this.field.name, item, isNone(item) ? '' : toChoiceText(scope, item));
    const label = escapeHtml(getOptionLabel(item));
    editor.insert(select.end, `<option selected value="${escapeHtml(text)}">${label}</option>`);
    const option = { text: normalizeText(text), isDisabled: false, isSelected: true, start: -1, end: -1 };
    select.choices?.push(option);
    this.#addChoice(select, option);
    this.hasAddedOption = true;
  }
}

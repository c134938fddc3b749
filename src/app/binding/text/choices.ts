import { toChoiceText } from '../../../languages/albatross/runtime/choices.js';
import { normalizeText } from '../browser-values.js';
import { ChoiceField, isEmptyItem } from '../choice-field.js';
import { ChoiceRegistry } from '../choice-registry.js';
import { isNullOrMissing, isRecord } from '../current-values.js';
import { deserializeMetadata } from '../field-metadata.js';
import { getPristineTexts } from '../html/controls.js';
import { getFieldSignatures, getSubmittedTexts } from '../manifest.js';

/** Every choice submits the text of its value, and is compared by that text. */
export class TextChoiceRegistry extends ChoiceRegistry {
  register(name: string | null, value: unknown, text: string): string {
    if (typeof value !== 'string' || normalizeText(value) !== value)
      this.getValues(name).set(normalizeText(text), value);
    return text;
  }

  getComparisonKey(): undefined {
    return undefined;
  }
}

export class TextChoiceField extends ChoiceField {
  /**
   * The current items that no choice represents and that a submission should remove: a town that is not in the country
   * just selected, a row of the previous page, or a zero that means no selection.
   */
  readonly obsoleteItems: ReadonlySet<unknown> = this.#findObsoleteItems();

  protected needsOption(item: unknown, isSingleSelect: boolean): boolean {
    return !((isSingleSelect && isEmptyItem(item)) || isRecord(item) || this.obsoleteItems.has(item));
  }

  protected override getPreservedItems(): unknown[] {
    const items = super.getPreservedItems().filter((item) => !this.obsoleteItems.has(item));
    // The value of a disabled choice may be added to the list before the form is submitted.
    const enabledTexts = new Set(this.enabledChoices.map(({ text }) => text));
    for (const { text } of this.choices) if (!enabledTexts.has(text)) items.push(this.getValue(text));
    return items;
  }

  #findObsoleteItems(): Set<unknown> {
    const unmatchedItems = this.items.filter((item) => !isNullOrMissing(item) && this.findMatches(item).length === 0);
    if (unmatchedItems.length === 0) return new Set();
    const { input, controls } = this.field;
    const isDropDown = input.type === 'select' && !input.isList && getPristineTexts(controls).length > 0;
    const selectedTexts = new Set(this.#getJustSelectedTexts());
    const isJustSelected = (item: unknown): boolean =>
      selectedTexts.size > 0 && selectedTexts.has(toChoiceText(this.form.scope, item));
    return new Set(unmatchedItems.filter((item) => (item === 0 && isDropDown) || isJustSelected(item)));
  }

  /** Returns what the current request submitted for this field, unless the field had an added option. */
  #getJustSelectedTexts(): string[] {
    const { request, submittedManifest } = this.form;
    if (!submittedManifest) return [];
    const index = getFieldSignatures(submittedManifest).findIndex(({ name }) => name === this.field.name);
    const { hasAddedOption } = deserializeMetadata(submittedManifest.metadata?.[index] ?? {});
    return hasAddedOption ? [] : getSubmittedTexts(request, this.field.name);
  }
}

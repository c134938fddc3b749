const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const ENDS_PARAGRAPH =
  /^(?:address|article|aside|blockquote|details|dialog|div|dl|fieldset|figure|footer|form|h[1-6r]|header|main|menu|nav|[ou]l|p|pre|section|table)$/;

interface Fieldset {
  /** `none` if the fieldset is enabled, or its first legend has ended. */
  legendState: 'expected' | 'open' | 'none';
  readonly isDisabled: boolean;
  /** While the legend is expected, the open elements inside the fieldset. */
  readonly openTagNames: string[];
}

/** Tracks the open fieldsets. A disabled one disables all its controls except those in its first `legend` child. */
export class FieldsetStack {
  readonly #fieldsets: Fieldset[] = [];

  get disablesControls(): boolean {
    return this.#fieldsets.some(({ isDisabled, legendState }) => isDisabled && legendState !== 'open');
  }

  /** Whether it must be passed every tag, to tell a child from a deeper descendant. */
  get needsAllTags(): boolean {
    return this.#fieldsets.at(-1)?.legendState === 'expected';
  }

  /** Call it after `handleStartTag`. */
  push(isDisabled: boolean): void {
    this.#fieldsets.push({ isDisabled, legendState: isDisabled ? 'expected' : 'none', openTagNames: [] });
  }

  handleStartTag(tagName: string): void {
    const fieldset = this.#fieldsets.at(-1);
    if (fieldset?.legendState !== 'expected') return;
    const { openTagNames } = fieldset;
    if (ENDS_PARAGRAPH.test(tagName)) this.handleEndTag('p');
    if (tagName === 'legend' && openTagNames.length === 0) fieldset.legendState = 'open';
    else if (tagName !== 'fieldset' && !VOID_ELEMENT.test(tagName)) openTagNames.push(tagName);
  }

  handleEndTag(tagName: string): void {
    const fieldset = this.#fieldsets.at(-1);
    if (tagName === 'fieldset') this.#fieldsets.pop();
    else if (fieldset?.legendState === 'expected') {
      const index = fieldset.openTagNames.lastIndexOf(tagName);
      if (index >= 0) fieldset.openTagNames.length = index;
    } else if (fieldset && tagName === 'legend') fieldset.legendState = 'none';
  }
}

import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { TemplateContext } from '../../template/context.js';
import type { PathOf } from '../model/attribute-types.js';
import { createUnlistedOption, type Option, toPairs } from '../model/choices.js';
import { deleteProperties } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import type { FieldOptions } from '../model/field-types.js';
import { element, type HtmlAttrs, input, toEscapedHtml } from '../model/html.js';
import { SELECTED } from '../model/input-names.js';
import type { DataHTMLTag } from './field.js';
import { includesValue, listOptions, SearchField, type SearchOptions } from './search-field.js';

type Entry = readonly [value: unknown, label: string];

/** Several of very many records. The value is a list, in the order of selection. */
export class MultipleLookupField<Model = unknown, Found = unknown> extends SearchField<Model> {
  /** @internal */
  declare loadedLabels?: string[];
  /** @internal The selection, once the user has changed it. */
  declare selection?: readonly Entry[];
  /** @internal The text in the box. `typedText` also has the labels, so that it is blank only if the field is. */
  declare query?: string;

  constructor(
    label: string,
    attr: PathOf<NoInfer<Model>> | null | undefined,
    options: FieldOptions<Found[]> & SearchOptions<Found>,
  ) {
    super(label, attr, options);
  }

  override setValue(value: unknown): void {
    const known = this.hasLabels || this.selection ? this.entries : [];
    super.setValue(value ?? []);
    deleteProperties(this, 'loadedLabels', 'selection', 'query');
    const labels = this.loadedValues.map((item) => known.find(([other]) => isDeepEqual(other, item))?.[1]);
    if (labels.every((label) => label !== undefined)) this.loadedLabels = labels;
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.entries.map(([, label]) => label).join(', ');
  }

  getMergeValue(): unknown {
    return this.hasUnresolvedText ? this.rejectUnresolvedText() : this.selectedValues;
  }

  /** @internal */
  get boxText(): string {
    return this.query ?? '';
  }

  /** @internal */
  get hasUnresolvedText(): boolean {
    return this.boxText.trim() !== '';
  }

  /** @internal */
  get selectedValues(): readonly unknown[] {
    return this.entries.map(([value]) => value);
  }

  /** @internal */
  get loadedValues(): readonly unknown[] {
    return Array.isArray(this.typedValue) ? this.typedValue : [];
  }

  /** @internal */
  get hasLabels(): boolean {
    return this.loadedLabels !== undefined;
  }

  /** @internal */
  setLabels(labels: string[]): void {
    this.loadedLabels = labels;
  }

  /** @internal */
  select({ value, text }: Option, consumesText: boolean): void {
    const entries = includesValue(this.selectedValues, value)
      ? this.entries
      : [...this.entries, [value, text] as const];
    this.update(entries, consumesText ? '' : this.boxText);
    deleteProperties(this, 'failureMessages', 'validationState');
    if (consumesText) deleteProperties(this, 'matches');
  }

  /** @internal `sent` has the tokens of the entries that are still checked. */
  override receivePart(part: string, sent: unknown, form: Form): void {
    if (part !== SELECTED) super.receivePart(part, sent, form);
    else if (this.submitted) {
      const { previousValues } = this.submitted;
      const tokens = [sent].flat();
      const kept = this.options.filter(
        ({ token, value }) => tokens.includes(token) || !includesValue(previousValues, value),
      );
      this.update(
        kept.map(({ value, text }) => [value, text]),
        this.boxText,
      );
    }
  }

  /** @internal */
  protected receiveText(text: string): void {
    this.update(this.entries, text);
  }

  /** @internal */
  protected setUnresolvedText(text: string): void {
    this.update(this.entries, this.hasUnresolvedText ? `${text}, ${this.boxText}` : text);
  }

  /** @internal */
  protected acceptsPick(): boolean {
    return true;
  }

  /** @internal */
  protected override defaultBlank(): unknown {
    return [];
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    const control = super.controlHtml(rendering, text, attrs);
    const { options } = this;
    const isEnabled = attrs.name !== undefined;
    const name = isEnabled && options.length > 0 && rendering.record('checkbox', this as DataHTMLTag, SELECTED, true);
    const own = { type: 'checkbox', name, checked: true, disabled: !isEnabled, 'live-auto': this.hasDependents };
    const checkboxes = options.map(({ token, text: label }) =>
      element('label', `${input({ ...own, value: token })} ${toEscapedHtml(label)}`),
    );
    const group = element('div', checkboxes.join(''), {
      id: `${attrs.id}-selected`,
      class: rendering.classOf('selection'),
      role: 'group',
      'aria-label': rendering.formatMessage('selected', {
        label: rendering.getLabel(this as DataHTMLTag, this.label) ?? '',
      }),
    });
    return control + group;
  }

  /** @internal */
  private get entries(): readonly Entry[] {
    const getLabel = (value: unknown, index: number): string =>
      this.loadedLabels?.[index] ?? createUnlistedOption(value).text;
    return this.selection ?? this.loadedValues.map((value, index) => [value, getLabel(value, index)]);
  }

  /** @internal */
  private get options(): Option[] {
    return listOptions(toPairs(this.entries));
  }

  /** @internal */
  private update(entries: readonly Entry[], query: string): void {
    deleteProperties(this, 'selection', 'query', 'typedText', 'schemaOutput');
    const values = entries.map(([value]) => value);
    if (!isDeepEqual(values, this.loadedValues)) this.selection = entries;
    if (query !== '') this.query = query;
    if (this.selection || this.query) this.typedText = [this.getDisplayValue(), query].filter(Boolean).join(', ');
  }
}

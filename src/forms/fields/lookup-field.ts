import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { TemplateContext } from '../../template/context.js';
import type { PathOf, ValueOf } from '../model/attribute-types.js';
import { createUnlistedOption, type Option } from '../model/choices.js';
import { deleteProperties } from '../model/element-state.js';
import type { Form } from '../model/element-types.js';
import type { OptionsFor } from '../model/field-types.js';
import { type LookupOptions, SearchField } from './search-field.js';

type LookupArgs<Model> =
  | [label: string, attr: null | undefined, options: LookupOptions]
  | {
      [Attr in PathOf<Model>]: [
        label: string,
        attr: Attr,
        options: LookupOptions<unknown extends ValueOf<Model, Attr> ? unknown : NonNullable<ValueOf<Model, Attr>>> &
          OptionsFor<ValueOf<Model, Attr>, null, object>[0],
      ];
    }[PathOf<Model>];

/** One of very many records, found by typing. */
export class LookupField<Model = unknown, Found = unknown> extends SearchField<Model> {
  /** @internal The text of the value that was loaded, once it has been asked for. */
  declare loadedLabel?: string;
  /** @internal The match that the text in the box represents. */
  declare picked?: [value: unknown, text: string];

  /** Where no model tells the value's type, it is that which `search` returns. */
  constructor(
    label: string,
    attr: NoInfer<unknown extends Model ? string : never> | null | undefined,
    options: LookupOptions<Found>,
  );
  constructor(...args: LookupArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...args);
  }

  override setValue(value: unknown): void {
    const known = this.picked ?? [this.typedValue, this.loadedLabel];
    super.setValue(value);
    deleteProperties(this, 'picked', 'loadedLabel');
    if (known[1] !== undefined && isDeepEqual(known[0], value)) this.loadedLabel = known[1];
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.picked?.[1] ?? this.typedText ?? this.loadedLabel ?? createUnlistedOption(this.typedValue).text;
  }

  getMergeValue(text: string): unknown {
    if (text.trim() === '') return this.blankValue();
    if (this.picked && text === this.typedText) return this.picked[0];
    return this.typedText === undefined && text === this.getDisplayValue()
      ? this.typedValue
      : this.rejectUnresolvedText();
  }

  /** @internal */
  get boxText(): string {
    return this.typedText ?? this.getDisplayValue();
  }

  /** @internal */
  get hasUnresolvedText(): boolean {
    return !this.picked && Boolean(this.typedText?.trim());
  }

  /** @internal */
  get selectedValues(): readonly unknown[] {
    return this.picked ? [this.picked[0]] : this.typedText === undefined ? this.loadedValues : [];
  }

  /** @internal */
  get loadedValues(): readonly unknown[] {
    return this.typedValue == null || this.typedValue === '' ? [] : [this.typedValue];
  }

  /** @internal */
  get hasLabels(): boolean {
    return this.loadedLabel !== undefined;
  }

  /** @internal */
  setLabels([label = '']: string[]): void {
    this.loadedLabel = label;
  }

  /** @internal */
  select({ value, text }: Option): void {
    this.picked = [value, text];
    this.typedText = text;
    deleteProperties(this, 'schemaOutput', 'failureMessages', 'validationState');
  }

  /** @internal */
  protected receiveText(text: string): void {
    deleteProperties(this, 'picked', 'typedText');
    if (text !== this.normalizeText(this.boxText)) this.typedText = text;
  }

  /** @internal */
  protected setUnresolvedText(text: string): void {
    deleteProperties(this, 'picked', 'schemaOutput');
    this.typedText = text;
  }

  /** @internal */
  protected acceptsPick(label: string): boolean {
    return this.normalizeText(label) === this.normalizeText(this.boxText);
  }
}

// The browser receives a token for each option, and the field returns the option's own value.

import { isDeepEqual } from '../../calendar/deep-equal.js';
import type { TemplateContext } from '../../template/context.js';
import type { PathOf, ValueOf } from '../model/attribute-types.js';
import {
  type Choices,
  createUnlistedOption,
  getOptionsByValue,
  indexOptions,
  type Option,
  type Pairs,
  toPairs,
} from '../model/choices.js';
import type { Form, RenderContext } from '../model/element-types.js';
import type { FieldOptions, NeverNull, Unbound } from '../model/field-types.js';
import { element, type HtmlAttrs, lines, renderFixedInput, toEscapedHtml } from '../model/html.js';
import { convertSourceValue } from '../parsing/source-values.js';
import type { FieldSettings } from './field.js';
import { InputField } from './input-field.js';
import { renderOptions } from './options-html.js';

type ChoiceArgs<Model> =
  | Unbound<FieldOptions, [choices: Choices<unknown>]>
  | {
      [Attr in PathOf<Model>]: ValueOf<Model, Attr> extends infer Current
        ? [
            label: string,
            attr: Attr,
            choices: Choices<Current>,
            ...([undefined, null] extends [Current, Current] | [Exclude<undefined, Current>, unknown]
              ? [options?: FieldOptions<Current>]
              : [options: FieldOptions<Current> & NeverNull<Current>]),
          ]
        : never;
    }[PathOf<Model>];

export interface MultipleChoiceOptions<Item = unknown> extends FieldOptions<readonly Item[]> {
  /** Renders a `<select multiple>` instead of checkboxes. */
  readonly select?: boolean;
}

type ItemOf<Current> = unknown extends Current ? unknown : Current extends readonly (infer Item)[] ? Item : never;

type MultipleChoiceArgs<Model> =
  | Unbound<MultipleChoiceOptions, [choices: Choices<unknown>]>
  | {
      [Attr in PathOf<Model>]: ItemOf<ValueOf<Model, Attr>> extends infer Item
        ? [Item] extends [never]
          ? never
          : [label: string, attr: Attr, choices: Choices<Item>, options?: MultipleChoiceOptions<Item>]
        : never;
    }[PathOf<Model>];

/** What the choice fields share. Their text is the chosen tokens, one on each line. */
export abstract class ChoiceField<Model = unknown, Value = unknown> extends InputField<Model, Value> {
  /** @internal */
  declare tagSettings: FieldSettings & { choices: Pairs; select?: boolean };

  constructor(label: string, attr: string | null | undefined, choices: Choices<unknown>, options?: object) {
    super(...([label, attr, options] as unknown as [string]));
    this.tagSettings.choices = toPairs(choices);
  }

  /** @internal */
  protected get optionsByToken(): Map<string, Option> {
    // In a multiple choice the empty text means that nothing is checked, so it cannot be a token.
    return indexOptions(this.tagSettings.choices, this.controlKind.isList ? '%' : '');
  }

  /** @internal */
  protected override get inputType(): string {
    return 'text';
  }

  /** @internal The values that were loaded or set. */
  protected getCurrentValues(): readonly unknown[] {
    return [this.typedValue];
  }

  /** @internal An equal object counts too, as the model's and the list's may be copies from a session. */
  protected findOption(value: unknown): Option {
    const { optionsByToken } = this;
    const identical = getOptionsByValue(optionsByToken).get(value);
    if (identical) return identical;
    const options = [...optionsByToken.values()];
    const { valueType } = this.tagSettings;
    const listed =
      (typeof value === 'object' ? options.find((option) => isDeepEqual(option.value, value)) : undefined) ??
      // A list from a database may have its ids as text, while a loaded one has been converted to the schema's number.
      options.find((option) => valueType && convertSourceValue(option.value, valueType.item ?? valueType) === value);
    return listed ?? createUnlistedOption(value);
  }

  /** @internal The current values that the list lacks: they are shown and rejected, never replaced unseen. */
  private getUnlistedOptions(): Option[] {
    const { optionsByToken } = this;
    return this.getCurrentValues()
      .map((value) => this.findOption(value))
      .filter(({ token }) => !optionsByToken.has(token));
  }

  /** @internal */
  protected getDisplayedOptions(): Option[] {
    return [...this.getUnlistedOptions(), ...this.optionsByToken.values()];
  }

  /** @internal */
  getOptionText(token: string): string | undefined {
    return this.optionsByToken.get(token)?.text;
  }

  /** @internal */
  protected getChosenValue(token: string): unknown {
    return (this.optionsByToken.get(token) ?? this.rejectInput('notChoice')).value;
  }

  /** @internal */
  protected renderOptions(text: string, isMultiple: boolean): string {
    const { optionsByToken } = this;
    const extraOptions = this.getUnlistedOptions();
    // With nothing selected, a browser would choose the first option by itself.
    if (!isMultiple && !optionsByToken.has(text) && !extraOptions.some(({ token }) => token === text))
      extraOptions.unshift({ token: text, value: null, text: '' });
    return renderOptions(extraOptions, optionsByToken, text.includes('\n') ? text.split('\n') : [text]);
  }

  /** @internal */
  protected renderSelect(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    const optionsHtml = rendering.valueMarker ?? this.renderOptions(text, Boolean(attrs.multiple));
    return element(
      'select',
      optionsHtml,
      attrs,
      attrs.multiple ? { ...this.htmlAttrs, multiple: true } : this.htmlAttrs,
    );
  }

  /** @internal */
  protected renderGroup(
    rendering: RenderContext,
    type: string,
    options: Option[],
    text: string,
    attrs: HtmlAttrs,
  ): string {
    const chosen = text.split('\n');
    const { name, 'aria-invalid': invalid, 'aria-required': required, live, autofocus, ...group } = attrs;
    const isRadio = type === 'radio';
    const boxes = options.map(({ token, text: displayed }, index) => {
      const own = {
        type,
        name,
        id: `${attrs.id}-${index}`,
        value: token,
        checked: chosen.includes(token),
        live,
        autofocus: index === 0 && autofocus,
      };
      return element(
        'label',
        `${renderFixedInput({ ...own, 'aria-invalid': isRadio ? undefined : invalid }, this.htmlAttrs)} ${toEscapedHtml(displayed)}`,
      );
    });
    const role = isRadio
      ? { role: 'radiogroup', 'aria-required': required, 'aria-invalid': invalid }
      : { role: 'group' };
    return element('div', lines(boxes), { class: rendering.classOf('choices'), ...group, ...role });
  }
}

/** One of a list, as a drop-down. To let a choice be undone, list `[null, 'None']`. */
export class SelectField<Model = unknown> extends ChoiceField<Model> {
  constructor(...args: ChoiceArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...(args as [string, string, []]));
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.findOption(this.getValue()).token;
  }

  getMergeValue(text: string): unknown {
    const isUnselected = text === '' && !this.optionsByToken.has('') && this.findOption(this.typedValue).token === '';
    return isUnselected ? this.blankValue() : this.getChosenValue(text);
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    return this.renderSelect(rendering, text, attrs);
  }

  /** @internal */
  override renderControlValue(text: string): string {
    return this.renderOptions(text, false);
  }

  protected override staticHtml(): string {
    return toEscapedHtml(this.findOption(this.getValue()).text);
  }
}

/** One of a list, as radio buttons. */
export class RadioField<Model = unknown> extends SelectField<Model> {
  /** @internal */
  protected override get controlKind(): { type: string; isGroup: boolean } {
    return { type: 'radio', isGroup: true };
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    const options = this.getDisplayedOptions().filter(({ token }) => token !== '' || this.optionsByToken.has(''));
    return this.renderGroup(rendering, 'radio', options, text, attrs);
  }
}

/** Any number of a list. Its value is an array. */
export class MultipleChoiceField<Model = unknown> extends ChoiceField<Model, unknown[]> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, 'select'];

  constructor(...args: MultipleChoiceArgs<NoInfer<Model>>);
  constructor(...args: unknown[]) {
    super(...(args as [string, string, []]));
  }

  override setValue(value: unknown[]): void {
    const isList = typeof value === 'object' && value !== null && Symbol.iterator in value;
    super.setValue(isList ? [...value] : value == null || value === '' ? [] : [value]);
  }

  /** @internal */
  override loadValue(value: unknown): void {
    super.loadValue(value);
    if (value !== undefined && !Array.isArray(value)) this.originalValue = [value];
  }

  override getValue(): unknown[] {
    return [...super.getValue()];
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.getValue()
      .map((value) => this.findOption(value).token)
      .join('\n');
  }

  getMergeValue(text: string): unknown[] {
    return text === '' ? [] : text.split('\n').map((token) => this.getChosenValue(token));
  }

  /** @internal */
  override receive(sent: unknown, form: Form): void {
    const tokens = new Set([sent ?? []].flat());
    const current = new Set(this.getCurrentValues().map((value) => this.findOption(value).token));
    // The same choices in the list's order are no change.
    const isSame = tokens.size === current.size && [...current].every((token) => tokens.has(token));
    super.receive([...(isSame ? current : tokens)].join('\n'), form);
  }

  /** @internal */
  protected override normalizeText(text: string): string {
    return text;
  }

  /** @internal */
  protected override getCurrentValues(): readonly unknown[] {
    return this.typedValue as unknown[];
  }

  /** @internal */
  protected override get controlKind(): { type: string; isList: boolean; isGroup: boolean; isChecked: boolean } {
    return { type: 'checkbox', isList: true, isChecked: true, isGroup: !this.tagSettings.select };
  }

  protected override controlHtml(rendering: RenderContext, text: string, attrs: HtmlAttrs): string {
    if (this.tagSettings.select) return this.renderSelect(rendering, text, { ...attrs, multiple: true });
    return this.renderGroup(rendering, 'checkbox', this.getDisplayedOptions(), text, attrs);
  }

  protected override staticHtml(): string {
    return toEscapedHtml(
      this.getValue()
        .map((value) => this.findOption(value).text)
        .join(', '),
    );
  }
}

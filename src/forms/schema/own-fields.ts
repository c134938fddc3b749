// Fields that only `formFor` makes.
import { encodeState } from '../../session/codec/encode.js';
import type { TemplateContext } from '../../template/context.js';
import { SelectField } from '../fields/choice-fields.js';
import { DataHTMLTag, type FieldSettings } from '../fields/field.js';
import { InputField } from '../fields/input-field.js';
import { TextArea } from '../fields/text-fields.js';
import type { Form } from '../form.js';
import type { Option } from '../model/choices.js';
import { joinWithSpaces } from '../model/html.js';
import { isObject } from '../model/identity.js';
import { formatMessage } from '../model/messages.js';
import { isUnsafeAttr, readStep } from '../model/paths.js';
import { asLines } from '../parsing/input-types.js';
import type { RenderContext } from '../rendering/render-context.js';

export const SECRET_KEY = /pass(?:word|phrase)(?:_?(?:again|confirm\w*|repeat)|\d)?$/i;

/** Carries a value from `load` to the schema, without rendering it. */
export class HiddenField extends InputField {
  override get isHidden(): boolean {
    return true;
  }

  protected override get isSecret(): boolean {
    return SECRET_KEY.test(this.attr ?? '');
  }

  /** What was loaded is not written back, since it may be older than what the model has by now. */
  override get isMerged(): boolean {
    return this.schemaOutput !== undefined || this.tagSettings.preset !== undefined;
  }

  override getDisplayValue(): string {
    return '';
  }

  getMergeValue(): unknown {
    return this.typedValue;
  }

  override toHtml(_drawing: RenderContext): string {
    return '';
  }
}

function isStorable(value: unknown): boolean {
  try {
    if (typeof value === 'object' || typeof value === 'function' || typeof value === 'symbol') encodeState(value);
    return true;
  } catch {
    return false;
  }
}

/** Carries the undeclared keys of a loose object from `load` to the schema. Those that a session cannot store are omitted. */
export class RestField extends DataHTMLTag<unknown, object | null> {
  declare tagSettings: FieldSettings & { readonly objectSteps: string[]; readonly declaredKeys: string[] };

  constructor(objectSteps: string[], declaredKeys: string[]) {
    super('', null, { static: true });
    this.tagSettings = { ...this.tagSettings, objectSteps, declaredKeys };
  }

  override get isHidden(): boolean {
    return true;
  }

  /** The path of the object in its form or row. */
  get objectSteps(): readonly string[] {
    return this.tagSettings.objectSteps;
  }

  override load(model: unknown): this {
    const source = this.objectSteps.reduce(readStep, model);
    const entries = Object.entries(isObject(source) ? source : {}).filter(
      ([key, value]) => !this.tagSettings.declaredKeys.includes(key) && !isUnsafeAttr(key) && isStorable(value),
    );
    this.loadValue(entries.length > 0 ? Object.fromEntries(entries) : null);
    return this;
  }

  override toHtml(): string {
    return '';
  }
}

/** Yes, no, or unset. */
export class YesNoField extends SelectField {
  protected override get optionsByToken(): Map<string, Option> {
    const worded = (option: Option): Option =>
      typeof option.value === 'boolean'
        ? { ...option, text: formatMessage(this.formLanguage, option.value ? 'yes' : 'no') }
        : option;
    return new Map(Array.from(super.optionsByToken, ([token, option]) => [token, worded(option)]));
  }
}

/** A list of texts, one on each line. */
export class LinesField extends TextArea {
  override getDisplayValue(ctx?: TemplateContext, form?: Form): string {
    const value: unknown = this.getValue();
    return Array.isArray(value) ? value.join('\n') : super.getDisplayValue(ctx, form);
  }

  override getMergeValue(text: string): string {
    const [typedLines, items] = [text.split('\n'), [] as unknown[]];
    // A loaded item whose lines are intact keeps its white space and its line ends.
    const loadedItems = (Array.isArray(this.typedValue) ? this.typedValue : [])
      .map((item) => ({ item, lines: asLines(String(item)).split('\n') }))
      .filter(({ item, lines }) => item !== '' && (lines.length > 1 || item !== lines[0]?.trim()))
      .sort((a, b) => b.lines.length - a.lines.length);
    for (let index = 0; index < typedLines.length;) {
      const intact = loadedItems.find(({ lines }) =>
        lines.every((line, offset) => line === typedLines[index + offset]),
      );
      const item = intact?.item ?? typedLines[index]?.trim();
      if (item !== '') items.push(item);
      index += intact?.lines.length ?? 1;
    }
    return items as never;
  }

  protected override blankValue(): string {
    return [] as never;
  }

  protected override getHintText(): string | undefined {
    return joinWithSpaces(super.getHintText(), formatMessage(this.formLanguage, 'onePerLine'));
  }
}

import { ApplicationError } from '../../errors/classes.js';
import { normalizeText } from './browser-values.js';
import { type FieldReader, type RecordedInput, readCurrentValue } from './current-values.js';
import { type FieldDescription, getFieldTypeCode, isFieldDisabled } from './describe.js';
import type { FormBinding } from './form-binding.js';
import type { HtmlControl } from './html/controls.js';
import { scanHtml } from './html/scanner.js';
import { type FormManifest, getTypeCode, TYPE_CODES } from './manifest.js';
import { ManifestBuilder } from './manifest-builder.js';
import type { RenderedField, RenderedForm } from './rendered-form.js';

/** Characters that a browser, or `noescape`, may not return verbatim from a `value` attribute. */
const UNSAFE_IN_VALUE = /[\0\n\r"&\ud800-\udfff]/;

/** A browser submits at most one button, however many share a name. */
const isButton = (type: string): boolean =>
  type === 'submit' || type === 'image' || type === 'button' || type === 'reset';

const isRawSubmit = ({ type, isList, displayValue }: RecordedInput): boolean =>
  type === 'submit' && !isList && displayValue === undefined;

const BUTTON_START_TAG = /<button(?: [\w-]+(?:="[^"<>]*")?)*>/y;

/** Returns false if `html` has the word "disabled" only in `<button>` tags, as the Move buttons of a table do. */
function mayHaveDisabledInput(html: string): boolean {
  for (const { index } of html.matchAll(/disabled/gi)) {
    BUTTON_START_TAG.lastIndex = html.lastIndexOf('<', index);
    if (!BUTTON_START_TAG.test(html) || BUTTON_START_TAG.lastIndex < index) return true;
  }
  return false;
}

function findConflict(first: RecordedInput, { type, isList }: RecordedInput): string | undefined {
  if ((first.type === 'radio') !== (type === 'radio')) return 'is used both for radio buttons and for another input';
  if ((first.type === 'file') !== (type === 'file')) return 'is used both for a file and for another input';
  if (first.isList !== isList) return 'is used both with and without the "list" attribute';
  if (isList || type === 'radio' || (isButton(first.type) && isButton(type))) return undefined;
  return 'is used more than once in the form; give each input the "list" attribute';
}

/** Returns the input that decides how `name` merges. Disabled inputs submit nothing, so they conflict with no other. */
function getPrimaryInput(
  name: string,
  inputs: readonly RecordedInput[],
  controls: readonly HtmlControl[],
): RecordedInput {
  const enabled =
    controls.length === inputs.length ? inputs.filter((_, index) => !controls[index]?.isDisabled) : inputs;
  const first = enabled[0] ?? (inputs[0] as RecordedInput);
  for (const input of enabled.slice(1)) {
    const conflict = findConflict(first, input);
    if (conflict) throw new ApplicationError('bad-field', `the input name "${name}" ${conflict}`);
  }
  return enabled.find(({ type }) => type === 'image') ?? first;
}

/** Returns the inputs, selects and textareas of the form that `html` ends in, by name. */
function scanControls(html: string): ReadonlyMap<string | undefined, HtmlControl[]> {
  const controls = scanHtml(html, 'values').trailingControls.filter(({ tagName }) => tagName !== 'button');
  return Map.groupBy(controls, ({ attributes }) => attributes.name);
}

/** Records the inputs of one form while it is rendered. */
export class FormRecorder {
  hasFiles = false;
  readonly #reader: FieldReader;
  readonly #binding: FormBinding;
  readonly #inputsByName = new Map<string, RecordedInput[]>();
  #descriptionsByName: Map<string, FieldDescription> | undefined;

  constructor(reader: FieldReader, binding: FormBinding) {
    this.#reader = reader;
    this.#binding = binding;
  }

  add(type: string, name: string, displayValue: unknown, isList: boolean): RecordedInput {
    const earlier = this.#inputsByName.get(name);
    const currentValue =
      displayValue === undefined || isButton(type) ? undefined : readCurrentValue(this.#reader, name);
    const input = { type, isList, displayValue, currentValue };
    if (earlier) earlier.push(input);
    else this.#inputsByName.set(name, [input]);
    if (type === 'file') this.hasFiles = true;
    return input;
  }

  /** For an input that is not in the HTML that `finish` receives. */
  setDescription(name: string, description: FieldDescription): void {
    this.#descriptionsByName ??= new Map();
    this.#descriptionsByName.set(name, description);
  }

  /** `html` ends with the form's content. It is scanned only if some control is not plain. */
  finish(html: string, form: RenderedForm): FormManifest {
    const mayBeDisabled = mayHaveDisabledInput(html);
    const builder = new ManifestBuilder();
    let controlsByName: ReturnType<typeof scanControls> | undefined;
    this.#inputsByName.forEach((inputs, name) => {
      let input = inputs[0] as RecordedInput;
      let description = this.#descriptionsByName?.get(name);
      if (!mayBeDisabled && (inputs.length === 1 || inputs.every(isRawSubmit)))
        description ??= this.#describePlain(input);
      if (!description) {
        controlsByName ??= scanControls(html);
        const controls = controlsByName.get(normalizeText(name)) ?? [];
        input = getPrimaryInput(name, inputs, controls);
        description = this.#describe(form, { name, input, inputs, controls });
      }
      builder.add(name, input, description);
    });
    return builder.build();
  }

  /** Describes an enabled control whose markup does not matter. Returns undefined for any other. */
  #describePlain({ type, isList, displayValue, currentValue }: RecordedInput): FieldDescription | undefined {
    if (displayValue === undefined) {
      const dependsOnMarkup = type === 'select' || (type === 'checkbox' && !isList);
      return dependsOnMarkup ? undefined : { typeCode: getTypeCode(type), isRaw: true };
    }
    if (isList) return undefined;
    if (type === 'submit') return { typeCode: TYPE_CODES.submit };
    const isPlain = type === 'text' && typeof currentValue === 'string' && displayValue === currentValue;
    return isPlain && !UNSAFE_IN_VALUE.test(currentValue) ? this.#binding.describePlainInput(currentValue) : undefined;
  }

  #describe(form: RenderedForm, field: RenderedField): FieldDescription {
    const typeCode = getFieldTypeCode(field);
    const isRaw = field.input.displayValue === undefined;
    if (isRaw || typeCode === TYPE_CODES.file)
      return { typeCode, isRaw, metadata: isFieldDisabled(field) ? { isDisabled: true } : undefined };
    if (typeCode === TYPE_CODES.submit) return { typeCode };
    if (field.controls.length === 0) return { typeCode, isRaw: true };
    return this.#binding.describeControls(form, field, typeCode);
  }
}

import { tooDeep } from '../../render/faults.js';
import { LINKED, SCOPE } from '../../template/private-keys.js';
import { type Markup, markup } from '../../text/markup.js';
import type { ChoiceRegistry } from '../binding/choice-registry.js';
import { readCurrentValue } from '../binding/current-values.js';
import type { FormBinding } from '../binding/form-binding.js';
import { type FormFieldOptions, getHandWrittenTypeCode, parseHandWrittenFields } from '../binding/hand-written.js';
import { HtmlEditor } from '../binding/html/editor.js';
import { type FormManifest, getSubmittedTexts, TYPE_CODES } from '../binding/manifest.js';
import { getButtonArgument, isButtonSubmitted, mergeBackdoors, mergeByPrefix } from '../binding/merge.js';
import { mergeForm } from '../binding/merge-form.js';
import { FormRecorder } from '../binding/recorder.js';
import { isInternalUrl } from './destinations.js';
import { flatten, type Names } from './names.js';
import { CYCLE } from './request-cycle.js';
import { ResponseContext } from './response-context.js';
import type { Settings } from './settings.js';

const INPUT_OUTSIDE_FORM =
  'An input was rendered outside <al-form>. Unless ctx.formFields or ctx.mergeVars names it, it will not be merged';

const UPLOAD_BY_GET = 'A form with a file input was sent by GET, which carries no files; give it method="post"';

/** The part of an application's context that records forms as they are rendered, and merges them when they are submitted. */
export abstract class FormContext<Locals extends object> extends ResponseContext<Locals> {
  /** @internal The number of forms rendered so far. */
  protected formCount = 0;
  readonly #settings: Settings;
  readonly #binding: FormBinding;
  #recorder: FormRecorder | undefined;
  #choiceRegistry: ChoiceRegistry | undefined;

  /** @internal */
  constructor(settings: Settings, binding: FormBinding) {
    super(settings);
    this.#settings = settings;
    this.#binding = binding;
  }

  /** @internal Returns the markup that brings a form's record back with it. */
  protected abstract renderHiddenInputs(manifest: FormManifest): string;

  /** Whether the button of this name was submitted. False for HEAD, a prefetch, and what another site caused. */
  reqEquals(name: string): boolean {
    return isButtonSubmitted(this.request, name) && !this.request.isCrossSite() && !this[CYCLE].isProbe;
  }

  /** `'42'` if the button `delete:42` was submitted and `name` is `'delete'`. The client can send any argument. */
  reqArgument(name: string): string | undefined {
    return this.request.isCrossSite() || this[CYCLE].isProbe ? undefined : getButtonArgument(this.request, name);
  }

  /** Copies into the locals the fields that the submitted form rendered. */
  mergeRequest(): void {
    const form = this[CYCLE].record?.manifest;
    if (this.request.isCrossSite()) return;
    if (this.request.getMethod() === 'GET' && form?.fields.some((field) => field[0] === 'f')) this.#warn(UPLOAD_BY_GET);
    if (form) mergeForm(this, form, this.#binding, this.#settings.limits.fieldIndex);
    else mergeBackdoors(this);
  }

  /** Copies into the locals the fields with these names, and paths that start with them, as from a query string. */
  mergeVars(...names: Names): void {
    const { request, basePath } = this[CYCLE];
    // A `next` is often kept for a later request, in which `redirect` could not tell that the client chose it.
    const isUnsafeNext = getSubmittedTexts(request, 'next').some((url) => !isInternalUrl(url, request, basePath));
    mergeByPrefix(
      this,
      flatten(names).filter((name) => name !== 'next' || !isUnsafeNext),
      this.#settings.limits.fieldIndex,
    );
  }

  /** @internal */
  get choiceRegistry(): ChoiceRegistry {
    this.#choiceRegistry ??= this.#binding.createChoiceRegistry();
    return this.#choiceRegistry;
  }

  /** @internal Whether an `<al-form>` is being rendered. */
  get isInForm(): boolean {
    return this.#recorder !== undefined;
  }

  override formOpen(): void {
    this.#recorder = new FormRecorder(this, this.#binding);
    this.#choiceRegistry?.clear();
  }

  override inputAdd(type: string, name: string, value?: unknown, isList = false): void {
    if (type === 'select') this.#choiceRegistry?.closeSelect(name);
    if (!this.#recorder) this.#warn(INPUT_OUTSIDE_FORM);
    else if (name) {
      const input = this.#recorder.add(type.toLowerCase(), name, value, Boolean(isList));
      if (this.#settings.development) this.#warn(this.#binding.getInputWarning?.(name, input));
    }
  }

  override needsMultipart(): boolean {
    return this.#recorder?.hasFiles ?? false;
  }

  override formClose(): void {
    const recorder = this.#recorder ?? new FormRecorder(this, this.#binding);
    this.#recorder = undefined;
    const scope = this[SCOPE];
    const html = scope.output.take();
    const editor = new HtmlEditor(html);
    const manifest = recorder.finish(html, {
      scope,
      choiceRegistry: this.choiceRegistry,
      editor,
      request: this.request,
      submittedManifest: this[CYCLE].record?.manifest,
    });
    scope.output.write(editor.applyEdits());
    this.formCount++;
    this.writeContent(this.renderHiddenInputs(manifest));
  }

  /**
   * The hidden inputs for a form that is written without `<al-form>`, as in Cheetah. Name the fields to be merged.
   *
   * @example $__ctx__.formFields('title', 'notes', lists=['tags'], files=['photo'], types={'age': 'number'})
   */
  formFields(...fields: (string | FormFieldOptions)[]): Markup {
    const outer = this.#recorder;
    const recorder = new FormRecorder(this, this.#binding);
    this.#recorder = recorder;
    for (const [name, field] of parseHandWrittenFields(fields)) {
      this.inputAdd(field.type === 'unknown' ? 'text' : field.type, name, null, field.isList);
      const typeCode = getHandWrittenTypeCode(field);
      const hasValue = typeCode !== TYPE_CODES.file && typeCode !== TYPE_CODES.submit;
      recorder.setDescription(
        name,
        hasValue ? this.#binding.describeHandWritten(field, readCurrentValue(this, name), this.timeZone) : { typeCode },
      );
    }
    this[SCOPE].output.pushTrap();
    this.formClose();
    this.#recorder = outer;
    return markup(this[SCOPE].output.popTrap());
  }

  /**
   * Runs a template as `streamTemplate` does, but returns its markup. So a Cheetah page can contain Albatross tags.
   *
   * @example $__ctx__.embedTemplate('claim-form.html')
   */
  async embedTemplate(name: string, names?: object): Promise<Markup> {
    // On a fresh stack, a template that embeds itself meets the limit before the stack is full.
    await Promise.resolve();
    const [scope, template] = [this[SCOPE], this.loadTemplate(name)];
    const { unit } = template[LINKED];
    if (scope.depth >= unit.environment.depthLimit) throw tooDeep(unit);
    Object.assign(this.locals, names);
    let html: string;
    this[SCOPE].output.pushTrap();
    scope.depth++;
    try {
      await template.toHtmlAsync(this);
    } finally {
      scope.depth--;
      html = this[SCOPE].output.popTrap();
    }
    return markup(html);
  }

  #warn(message: string | undefined): void {
    if (message && this.#settings.development) this.#settings.log.warnOnce(message);
  }
}

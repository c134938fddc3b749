import { getProcessTimeZone } from '../calendar/temporal.js';
import { ApplicationError } from '../errors/classes.js';
import { updateDependencies } from './binding/dependencies.js';
import { Inputs } from './binding/inputs.js';
import { computeLoadStamp } from './binding/load-stamp.js';
import { resolveLookups } from './binding/lookups.js';
import { Merge } from './binding/merge.js';
import { Validation } from './binding/validation.js';
import { Rebase } from './concurrency/rebase.js';
import { getRecordRelation, type RecordIdentity, recordIdentity } from './concurrency/record-identity.js';
import { applyChoices, reportConflicts, withdrawTransformConflicts } from './concurrency/resolve-conflicts.js';
import { isEditable } from './fields/input-field.js';
import { preserveInputs } from './fields/preserve-inputs.js';
import type { CellPath, PathOf } from './model/attribute-types.js';
import { type AnyTag, type HTMLTag, HTMLTreeTag } from './model/element.js';
import { addFailure, deleteProperties, setUnstored } from './model/element-state.js';
import {
  badArgument,
  checkOptions,
  FieldValidationError,
  type FormIssue,
  FormValidationError,
} from './model/errors.js';
import type { Validator } from './model/field-types.js';
import { element, type HtmlAttrs, lines, toEscapedHtml } from './model/html.js';
import { digestOf } from './model/identity.js';
import type { Stamp } from './model/input-names.js';
import { DEFAULT_LANGUAGE, type FormMessages, formatMessage, type Language, MESSAGE_NAMES } from './model/messages.js';
import { getPositions } from './model/positions.js';
import { Rule, type ValidatorIssue } from './model/rules.js';
import { linkScopes } from './model/scope.js';
import { collectTags, isField, isTable, propagateLanguage } from './model/tree.js';
import { checkLocale } from './parsing/locale.js';
import { renderFormBody } from './rendering/form-html.js';
import { type Button, Buttons } from './rendering/layout.js';
import type { RenderContext } from './rendering/render-context.js';
import { type CSSStyles, DefaultCSSStyles } from './rendering/styles.js';

export interface FormOptions<Model = unknown> {
  readonly buttons?: Buttons | readonly Button[];
  /** Validates the values of the fields together. */
  readonly schema?: Validator<Model, unknown>;
  /** How numbers and dates are written and read. Default: the locale of `createApp`, else `'en-US'`. */
  readonly locale?: string | undefined;
  /** The language of the built-in texts: `de`, `en`, `es`, `fr`, `ja` or `pt`. Default: the application's, else English. */
  readonly language?: string | undefined;
  /** Texts to use instead of the built-in ones. */
  readonly messages?: Partial<FormMessages>;
  /** Whether the model given to `merge` is the record that was loaded (true) or another (false). Default: it is detected. */
  readonly keepNewer?: boolean;
  readonly styles?: CSSStyles;
  readonly htmlAttrs?: HtmlAttrs;
}

export const FORM_OPTIONS = ['buttons', 'schema', 'locale', 'language', 'messages', 'keepNewer', 'styles', 'htmlAttrs'];

/** Limits how often `submit` validates again because the model has changed. */
const MAX_VALIDATION_COUNT = 4;

/** The root of a form: what an application loads, renders with `<alx-form>`, validates and merges. */
export class Form<Model = unknown> extends HTMLTreeTag<Model> {
  title: string;
  buttons: Buttons | null;
  styles: CSSStyles;
  /** @internal Represents what was loaded, so that a page rendered from something else is not merged. */
  declare loadStamp?: string;
  /** @internal */
  declare mergeCount?: number;
  /** @internal Set by a merge. A stored form with `mergeCount` and without this has outputs in its fields. */
  declare preservesInputs?: true;
  /** @internal */
  declare preservesNewer?: boolean;
  /** @internal The record that was last loaded or merged. */
  declare recordIdentity?: RecordIdentity;
  /** @internal Whether that was in this request. */
  declare hasModelInRequest?: boolean;
  /** @internal Set when the locale was chosen for this form, which then does not follow the context's. */
  declare ownsLocale?: true;
  /** @internal */
  declare ownsLanguage?: true;
  /** @internal What takes the focus after one of the form's own buttons, instead of the summary. */
  declare focusTarget?: AnyTag;
  /** @internal For a form that a page's `state` created: the cache key of its code, if any; its path; and its shape then. */
  declare stateOrigin?: [key: string, path: string, shape?: string];
  /** @internal */
  declare pendingInputs?: Inputs | undefined;
  /** @internal The results of its computed fields, while the form is being rendered. */
  declare computedValues?: Map<AnyTag, unknown> | undefined;
  /** @internal */
  declare isValidating?: boolean;
  /** @internal Whether this request is a live change. It lasts for the request. */
  declare isChanging?: () => boolean;
  /** @internal Likewise, whether the Enter key sent the form. Only a form in a page's state has it. */
  declare isEntered?: () => boolean;
  /** @internal Likewise. It logs the error of a search, which without it is thrown. */
  declare logError?: ((error: unknown) => void) | undefined;
  /** @internal Likewise. See FormHost. */
  declare reportSaved?: (() => void) | undefined;

  constructor(title: string, children: Iterable<HTMLTag<Model>>, options: FormOptions<NoInfer<Model>> = {}) {
    super(children, options.htmlAttrs);
    const owner = `The form ${JSON.stringify(title)}`;
    checkOptions(owner, options, FORM_OPTIONS);
    const { buttons, schema, locale, language, messages, styles = new DefaultCSSStyles() } = options;
    if (messages) checkOptions(`${owner}: "messages"`, messages, MESSAGE_NAMES);
    this.title = title;
    this.buttons = buttons instanceof Buttons ? buttons : buttons ? new Buttons(buttons) : null;
    this.styles = styles;
    if (options.keepNewer !== undefined) this.preservesNewer = options.keepNewer;
    if (schema) this.tagSettings = { ...this.tagSettings, rule: Rule.of(owner, schema) };
    if (locale !== undefined || messages)
      this.propagateLanguage({ locale: checkLocale(locale ?? this.locale), ...(messages && { messages }) });
    if (locale !== undefined) this.ownsLocale = true;
    if (language !== undefined) this.language = language;
    linkScopes(this);
  }

  /** @internal */
  override innerTags(): readonly HTMLTag[] {
    return this.buttons ? [...super.innerTags(), this.buttons] : super.innerTags();
  }

  /** @internal */
  get formLanguage(): Language {
    return this.tagSettings.language ?? DEFAULT_LANGUAGE;
  }

  get locale(): string {
    return this.formLanguage.locale;
  }

  /** What has been typed so far is read by the old locale first. */
  set locale(requested: string) {
    this.useLocale(checkLocale(requested));
    this.ownsLocale = true;
  }

  get language(): string {
    return this.formLanguage.tag ?? 'en';
  }

  /** A language for which there are no messages falls back to English. */
  set language(tag: string) {
    if (typeof tag !== 'string') throw badArgument(`A form's language is a tag such as "de", not ${String(tag)}`);
    this.useLanguage(tag);
    this.ownsLanguage = true;
  }

  /** @internal */
  useLanguage(tag: string): void {
    if (tag !== this.language) this.propagateLanguage({ ...this.formLanguage, tag });
  }

  /** @internal */
  useLocale(locale: string): void {
    if (locale !== this.locale) this.changeFormat({ locale });
  }

  /** @internal */
  useTimeZone(timeZone: string): void {
    if (timeZone !== (this.formLanguage.timeZone ?? getProcessTimeZone())) this.changeFormat({ timeZone });
  }

  /** @internal Parses pending input by the current locale and time zone, and then applies `change`. */
  private changeFormat(change: Pick<Partial<Language>, 'locale' | 'timeZone'>): void {
    for (const field of collectTags(this).filter(isEditable)) {
      try {
        if (field.typedText !== undefined) field.setValue(field.getValue());
      } catch (error) {
        if (!(error instanceof FieldValidationError)) throw error;
      }
    }
    this.propagateLanguage({ ...this.formLanguage, ...change });
  }

  /** The messages of the last validation, in the order of the page. */
  get errors(): FormIssue[] {
    const issues: FormIssue[] = (this.failureMessages ?? []).map((message) => ({ message }));
    for (const [tag, { row }] of getPositions(this)) {
      if (!tag.failureMessages) continue;
      const field = (isField(tag) || isTable(tag)) && {
        label: tag.label,
        ...(tag.attr !== undefined && { attr: tag.attr }),
      };
      for (const message of tag.failureMessages) issues.push({ ...field, ...(row !== undefined && { row }), message });
    }
    return issues;
  }

  /** Where request merging puts what the browser sent. The names of the form's controls lead here. */
  get inputs(): object {
    if (!this.pendingInputs) setUnstored(this as Form, 'pendingInputs', new Inputs(this as Form));
    return this.pendingInputs as Inputs;
  }

  /** @internal The attribute whose value the form's validator receives, instead of all of them. */
  get subjectPath(): readonly string[] {
    return [];
  }

  /** @internal Whether the fields were made from the form's validator, whose messages then take precedence. */
  get isFromSchema(): boolean {
    return false;
  }

  /** @internal The localized message for what the form's validator found, if its own are only a library's default message. */
  localizeIssue(_finding: ValidatorIssue, _subject: unknown): string | undefined {
    return undefined;
  }

  /** @internal Adjusts the values of the fields before the form's validator receives them. */
  completeInput(_values: Record<string, unknown>): void {}

  /** @internal Takes what the form's validator made of the values. */
  acceptOutput(_output: unknown): void {}

  /** The form's validator: by default its `schema` option. One that a subclass returns needs no registration. */
  getSchema(): Validator<Model, unknown> | undefined {
    return this.tagSettings.rule?.validator as Validator<Model, unknown> | undefined;
  }

  override load(model: Model): this {
    this.markStoredOutputs();
    preserveInputs(this, () => super.load(model));
    deleteProperties(this, 'failureMessages', 'focusTarget');
    this.loadStamp = computeLoadStamp(this, model);
    recordIdentity(this as Form, model);
    return this;
  }

  override clear(): void {
    super.clear();
    deleteProperties(this, 'failureMessages', 'recordIdentity');
    for (const tag of collectTags(this)) deleteProperties(tag, 'conflict');
  }

  /** Checks every editable field and validator. It keeps the messages, and rejects with a FormValidationError. */
  validate(): Promise<void> {
    const running = this.runValidation();
    // `merge` reports a missing await. Left unhandled, a user's typing error would end the process.
    running.catch(() => {});
    return running;
  }

  /**
   * Writes the user's edits to the record that was loaded, or every field to another model. It writes all of them or none:
   * a conflict with another user's change, or text that cannot be read, throws FormValidationError.
   */
  merge(model?: Model): void {
    if (this.isValidating)
      throw new ApplicationError('misuse', 'merge was called while validate was running; await it');
    this.adoptChildren();
    this.markStoredOutputs();
    this.rejectStalePage();
    this.applyChoices();
    const isRebased = this.rebaseOn(model) !== undefined;
    if (isRebased && reportConflicts(this as Form)) this.throwIssues();
    if (!new Merge(this as Form, isRebased).run(model)) this.throwIssues();
    recordIdentity(this as Form, model);
  }

  /** Validates, and merges if all is well. False means that the form has messages to show. */
  async submit(model?: Model): Promise<boolean> {
    // Two valid edits can make an invalid record, so the form is validated again whenever it has received changes.
    for (let validationCount = 1; ; validationCount++) {
      let pending: Rebase | undefined;
      const isValid = await this.attempt(() => {
        const rebase = validationCount < MAX_VALIDATION_COUNT ? this.rebaseOn(model) : undefined;
        if (rebase?.hasPulled || rebase?.transformedConflicts.size) pending = rebase;
        else this.merge(model);
      });
      if (!pending) return isValid;
      await withdrawTransformConflicts(this as Form, pending.transformedConflicts);
    }
  }

  /** @internal Returns undefined, and does nothing, unless `model` is the record that was loaded. */
  private rebaseOn(model: unknown): Rebase | undefined {
    const relation = getRecordRelation(this as Form, model);
    if (relation === 'other') return undefined;
    return new Rebase(this as Form, { isOutput: true, isUncertain: relation === 'uncertain' }).run(model);
  }

  /** @internal A live change sends the selected version too, but only a button confirms it. */
  private applyChoices(): void {
    if (!this.isChanging?.() && applyChoices(this)) this.adoptChildren();
  }

  /** @internal Validates, and if all is well goes on. False if either left messages. */
  protected async attempt(onValid: () => void): Promise<boolean> {
    try {
      await this.validate();
      if (this.errors.length > 0) return false;
      onValid();
      return true;
    } catch (error) {
      if (!(error instanceof FormValidationError || error instanceof FieldValidationError)) throw error;
      if (this.isChanging?.()) return false;
      // An overriding `validate` may throw a message that is not on the form yet.
      const displayed = new Set(this.errors.map(({ message }) => message));
      const issues: readonly FormIssue[] = error instanceof FormValidationError ? error.issues : [error];
      for (const { message, attr, row } of issues) {
        if (!displayed.has(message)) this.addError(message, (row === undefined ? attr : undefined) as PathOf<Model>);
      }
      return false;
    }
  }

  /** Shows a message of your own, beside a field or for the whole form, until the next validation. */
  addError(message: string, attr?: PathOf<Model> | CellPath): void {
    deleteProperties(this, 'focusTarget');
    addFailure(attr === undefined ? this : this.getField(attr as string), message);
  }

  toHtml(rendering: RenderContext): string {
    const id = this.title && !rendering.isStatic && `${rendering.idPrefix}__title`;
    const title = this.title
      ? element('p', toEscapedHtml(this.title), { class: rendering.classOf('title'), id: id || undefined })
      : '';
    const own = { class: rendering.classOf('form'), ...(id && { role: 'group', 'aria-labelledby': id }) };
    return element('div', lines([title, ...renderFormBody(rendering)]), own, this.htmlAttrs);
  }

  /** @internal Input means something else in another locale or time zone, so those are part of the stamp. */
  getCurrentStamp(): Stamp {
    this.loadStamp ??= computeLoadStamp(this, undefined);
    const { locale, timeZone } = this.formLanguage;
    return {
      digest: digestOf([this.loadStamp, locale, ...(timeZone ? [timeZone] : [])]),
      merges: this.mergeCount ?? 0,
    };
  }

  /** @internal Brings in elements that were added to `children` since the form was made, and evaluates `visible`. */
  adoptChildren(): void {
    if (this.tagSettings.language) this.propagateLanguage(this.tagSettings.language);
    linkScopes(this);
    updateDependencies(this as Form);
  }

  /** @internal Marks the outputs in a form that was stored in the format without `preservesInputs`. */
  private markStoredOutputs(): void {
    if (!this.mergeCount || this.preservesInputs) return;
    for (const field of collectTags(this).filter(isEditable)) if (!field.isAssigned) field.isTransformed = true;
    this.preservesInputs = true;
  }

  /** @internal */
  private async runValidation(): Promise<void> {
    this.adoptChildren();
    this.markStoredOutputs();
    deleteProperties(this, 'focusTarget');
    const validation = new Validation(this as Form);
    const isSilent = this.isChanging?.() && !this.pendingInputs?.isStale;
    setUnstored(this as Form, 'isValidating', true);
    try {
      if (!this.isChanging?.()) await resolveLookups(this as Form);
      this.dispatchEnter();
      if (!isSilent) validation.clear();
      this.rejectStalePage();
      this.applyChoices();
      if (isSilent) {
        const issues = await validation.runSilently();
        if (issues.length > 0) throw new FormValidationError(issues);
        return;
      }
      await validation.run();
      reportConflicts(this as Form);
    } finally {
      this.isValidating = false;
    }
    if (this.errors.length > 0) this.throwIssues();
    for (const tag of collectTags(this)) tag.afterAcceptance();
  }

  /** @internal If a field takes the Enter key, the user has not finished: the form is rejected without a message. */
  private dispatchEnter(): void {
    for (const field of collectTags(this).filter(isEditable)) if (field.handleEnter?.()) this.focusTarget ??= field;
    if (this.focusTarget) throw new FormValidationError([]);
  }

  /** @internal */
  private propagateLanguage(language: Language): void {
    propagateLanguage(this, language, this);
  }

  /** @internal */
  private rejectStalePage(): void {
    const { isStale, superseded = [] } = this.pendingInputs ?? {};
    if (isStale) addFailure(this, formatMessage(this.formLanguage, 'stalePage'));
    for (const field of superseded) addFailure(field, formatMessage(this.formLanguage, 'savedSince'));
    if (isStale || superseded.length > 0) this.throwIssues();
  }

  /** @internal Turns each table to its first message, and throws. */
  private throwIssues(): never {
    for (const table of collectTags(this).filter(isTable)) {
      const row = table.children.find((child) => collectTags(child).some((tag) => 'failureMessages' in tag));
      if (row) table.showRow(row);
    }
    throw new FormValidationError(this.errors);
  }
}

/** A form in a `<fieldset>`, with its title as the legend. */
export class FieldsetForm<Model = unknown> extends Form<Model> {
  override toHtml(rendering: RenderContext): string {
    const legend = this.title ? element('legend', toEscapedHtml(this.title)) : '';
    const content = lines([legend, ...renderFormBody(rendering)]);
    return element('fieldset', content, { class: rendering.classOf('form') }, this.htmlAttrs);
  }
}

type Implementation = Form;

declare module './model/element-types.js' {
  interface ElementTypes<Model, Value> {
    form: Implementation;
  }
}

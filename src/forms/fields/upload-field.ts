import { FileField as Upload } from '../../http/uploads.js';
import { getLanguageCode } from '../../i18n/language-tag.js';
import type { TemplateContext } from '../../template/context.js';
import { formatByteLimit } from '../../text/byte-limit.js';
import { getFileId, getUpload, isExpired, isStorable, MARK_CONSUMED, reserveQuota } from '../application.js';
import { addFailure, deleteProperties, setUnstored } from '../model/element-state.js';
import type { Form, RenderContext } from '../model/element-types.js';
import { FieldValidationError } from '../model/errors.js';
import { element, type HtmlAttrs, joinWithSpaces, lines, renderFixedInput, toEscapedHtml } from '../model/html.js';
import { digestOf } from '../model/identity.js';
import { REMOVE } from '../model/input-names.js';
import { formatMessage } from '../model/messages.js';
import { readAttr } from '../model/paths.js';
import type { DataHTMLTag, FieldSettings } from './field.js';
import { InputField } from './input-field.js';
import { findAcceptedType } from './media-types.js';
import { toWebFile } from './web-file.js';

export interface FileLimits {
  /** Extensions and media types, as in HTML: `'.csv, image/*'`. Both come from the client; the content is not inspected. */
  readonly accept?: string;
  /** For each file. */
  readonly maxBytes?: number;
}

/** A Remove button names its file and not an index, so a repeat of it removes no other. */
const getFileToken = (file: Upload): string => digestOf([getFileId(file), file.filename]);

function formatSize(bytes: number, locale: string): string {
  const [unit, size] = bytes < 1e6 ? ['kilobyte', Math.ceil(bytes / 1e3)] : ['megabyte', bytes / 1e6];
  return size.toLocaleString(locale, { style: 'unit', unit, maximumFractionDigits: 1 });
}

/** Identifies each file in a model's value, which may also be a path or a record that replaces an upload. */
export const getValueTokens = (value: unknown): string[] =>
  [value]
    .flat()
    .filter(Boolean)
    .map((entry) => {
      const file = getUpload(entry);
      return file ? `${getFileToken(file)}:${file.filename}` : `${digestOf(entry)}:`;
    });

export const getTokenFilename = (token: string): string => token.slice(token.indexOf(':') + 1);

/**
 * What the fields for one file and for several share. In `createApp` the files are the field's typed value, and are
 * stored with it. Elsewhere they last for the request that brought them.
 */
export abstract class UploadField<Model, Value> extends InputField<Model, Value> {
  static override readonly optionNames: readonly string[] = [...InputField.optionNames, 'accept', 'maxBytes'];
  /** @internal With `asFile` the value is made of web `File`s, which is what schemas ask for. */
  declare tagSettings: FieldSettings & FileLimits & { readonly maxFiles?: number; readonly asFile?: true };
  /** @internal The files that came with this request. */
  declare receivedFiles?: readonly Upload[];
  /** @internal The names of files that came, but could not be retained and were not merged. */
  declare unmergedName?: string;
  /** @internal Set when the model has had files from the field, so that removing them must reach it too. */
  declare isInModel?: true;
  /** @internal Why files were rejected or dropped. The next validation fails, so that none is missed unnoticed. */
  declare rejections?: string[];
  /** @internal Those that a validation has reported in this request. */
  declare reportedRejections?: string[];
  /** @internal The form that has validated or merged the field in this request. */
  declare activeForm?: Form;
  /** @internal The `readCount` of each file when a validation or merge passed it to the action, in this request. */
  declare deliveredReadCounts?: ReadonlyMap<Upload, number>;
  /** @internal The tokens of files that an action has read. They stay until the form is rendered again. */
  declare consumedTokens?: string[];
  /** @internal Identifies the files that the model had when the field was last loaded, merged or rebased. */
  declare baselineTokens?: string[];
  /** @internal The object that the field was merged into, in this request. */
  declare mergeTarget?: unknown;

  /** @internal */
  protected abstract get isMultiple(): boolean;

  /** @internal A form with messages was not saved, so its files are still needed. */
  [MARK_CONSUMED](retained: ReadonlySet<Upload>): Upload[] {
    // The action may have replaced the merged upload with the path of its copy. That is not another user's change.
    if (this.mergeTarget && this.attr !== undefined) this.recordBaseline(readAttr(this.mergeTarget, this.attr));
    if (!this.deliveredReadCounts || this.activeForm?.errors.length) return [];
    const consumed = [...this.deliveredReadCounts].flatMap(([file, readCount]) =>
      file.readCount > readCount && !retained.has(file) ? [file] : [],
    );
    if (consumed.length > 0)
      this.consumedTokens = [...new Set([...(this.consumedTokens ?? []), ...consumed.map(getFileToken)])];
    return consumed;
  }

  override getValue(): Value {
    this.dropExpired();
    const files = this.tagSettings.asFile
      ? this.files.map((file) => toWebFile(file, this.tagSettings.accept))
      : this.files;
    if (this.isMultiple) return files as Value;
    return (files[0] ?? (this.tagSettings.asFile ? this.blankValue() : null)) as Value;
  }

  override setValue(value: Value): void {
    const files = [value].flat().flatMap((each) => getUpload(each) ?? []);
    super.setValue(null as Value);
    deleteProperties(
      this,
      'baseline',
      'unmergedName',
      'isInModel',
      'rejections',
      'reportedRejections',
      'consumedTokens',
    );
    this.setReceivedFiles(files.filter((file) => this.receivedFiles?.includes(file)));
    this.storedFiles = files.filter(isStorable);
    if (this.storedFiles.length > 0) this.isInModel = true;
  }

  /** @internal */
  override loadValue(value: unknown): void {
    super.loadValue(value);
    this.recordBaseline(value);
  }

  /** @internal */
  recordBaseline(value: unknown): void {
    const tokens = getValueTokens(value);
    if (tokens.length > 0) this.baselineTokens = tokens;
    else deleteProperties(this, 'baselineTokens');
  }

  override getDisplayValue(_ctx?: TemplateContext, _form?: Form): string {
    return this.files.map(({ filename }) => filename).join(', ');
  }

  getMergeValue(_text: string): Value {
    return this.getValue();
  }

  override validate(form: Form, text: string): void | Promise<void> {
    setUnstored(this as UploadField<Model, Value>, 'activeForm', form);
    this.dropExpired();
    const rejections = this.rejections ?? this.reportedRejections;
    // A live check of this field alone does not count: a submitted action may be waiting behind it.
    if (rejections && form.isValidating) {
      deleteProperties(this, 'rejections');
      setUnstored(this as UploadField<Model, Value>, 'reportedRejections', rejections);
    }
    const violations = rejections ?? this.files.flatMap((file, index) => this.findViolation(file, index) ?? []);
    if (violations.length > 0) throw new FieldValidationError(violations.join(' '));
    if (this.files.length === 0) return super.validate(form, text);
  }

  /** @internal */
  override get isMerged(): boolean {
    return super.isMerged && (this.files.length > 0 || this.isInModel === true);
  }

  /** @internal */
  override afterAcceptance(): void {
    this.recordDelivery();
  }

  /** @internal */
  override settle(value: unknown, form: Form, number: number, target: unknown): void {
    setUnstored(this as UploadField<Model, Value>, 'mergeTarget', target);
    setUnstored(this as UploadField<Model, Value>, 'activeForm', form);
    this.recordDelivery();
    super.settle(value, form, number, target);
  }

  /** @internal */
  override prepare(): void {
    this.dropConsumed();
    this.dropExpired();
  }

  /** @internal */
  override receive(sent: unknown): void {
    this.dropConsumed();
    const all = [sent].flat().filter((file) => file instanceof Upload);
    const files = this.isMultiple ? all : all.slice(0, 1);
    this.setReceivedFiles(files);
    if (files.length > 0) this.isAssigned = true;
    if (files.some(isStorable)) {
      deleteProperties(this, 'rejections', 'failureMessages');
      // A file that is chosen again after it was lost needs no message.
      this.storedFiles = this.storedFiles.filter(
        (old) => !isExpired(old) || !files.some((file) => file.filename === old.filename),
      );
      if (this.isMultiple) this.dropExpired();
      for (const file of files) this.take(file);
    } else if (files.length > 0) this.unmergedName = this.getDisplayValue();
    this.dropExpired();
  }

  /** @internal */
  override receivePart(part: string, sent: unknown, form: Form): void {
    if (part !== REMOVE || !sent) return;
    this.storedFiles = this.storedFiles.filter((file) => getFileToken(file) !== sent);
    this.isAssigned = true;
    if (!this.receivedFiles?.length) deleteProperties(this, 'rejections', 'failureMessages');
    form.focusTarget = this as DataHTMLTag;
  }

  /** @internal A schema may check an upload but not replace it, since its output would go into the session. */
  override acceptOutput(): void {}

  /** @internal */
  protected override get controlKind(): { type: string } {
    return { type: 'file' };
  }

  /** @internal */
  protected override getHintText(): string | undefined {
    const filename = this.failureMessages ? undefined : this.unmergedName;
    return joinWithSpaces(super.getHintText(), filename && formatMessage(this.formLanguage, 'fileAgain', { filename }));
  }

  protected override controlHtml(rendering: RenderContext, _text: string, attrs: HtmlAttrs): string {
    const { storedFiles } = this;
    const id = storedFiles.length > 0 && `${attrs.id}-files`;
    const own = {
      type: 'file',
      ...attrs,
      accept: this.tagSettings.accept,
      'data-max-bytes': this.tagSettings.maxBytes,
      multiple: this.isMultiple,
      live: rendering.mode.isLive && 'change',
      'aria-describedby': joinWithSpaces(id, attrs['aria-describedby']),
    };
    if (!id) return renderFixedInput(own, this.htmlAttrs);
    const items = storedFiles.map((file) =>
      element('li', this.renderStoredFile(rendering, file, attrs.name !== undefined)),
    );
    // The browser knows nothing of retained files, and would ask for another.
    const control = renderFixedInput(own, { ...this.htmlAttrs, required: false });
    return control + element('ul', lines(items), { id, class: rendering.classOf('files') });
  }

  /** @internal */
  private renderStoredFile(rendering: RenderContext, file: Upload, isEnabled: boolean): string {
    const { filename, size } = file;
    const name = `${element('bdi', toEscapedHtml(filename))} ${element('small', toEscapedHtml(formatSize(size, this.locale)))}`;
    const attrs = { value: getFileToken(file), 'aria-label': rendering.formatMessage('removeFile', { filename }) };
    const button = isEnabled
      ? rendering.renderButton(this as DataHTMLTag, REMOVE, rendering.formatMessage('remove'), attrs)
      : '';
    return `${element('span', name)} ${button}`;
  }

  /** @internal */
  private get storedFiles(): Upload[] {
    return [this.typedValue].flat().filter(isStorable);
  }

  private set storedFiles(files: Upload[]) {
    this.typedValue = this.isMultiple ? files : (files[0] ?? null);
  }

  /** @internal */
  private get files(): Upload[] {
    return [...this.storedFiles, ...(this.receivedFiles ?? []).filter((file) => !isStorable(file))];
  }

  /** @internal */
  private setReceivedFiles(files: readonly Upload[]): void {
    setUnstored(this as UploadField<Model, Value>, 'receivedFiles', files);
  }

  /** @internal `position` counts the files before this one. */
  private findViolation(file: Upload, position: number): string | undefined {
    const { formLanguage: language } = this;
    const { accept, maxBytes = file.size, maxFiles: max = position + 1 } = this.tagSettings;
    const violation =
      (accept && findAcceptedType(file, accept) === undefined && formatMessage(language, 'fileType', { accept })) ||
      (file.size > maxBytes &&
        formatMessage(language, 'fileTooLarge', {
          max: formatByteLimit(maxBytes, getLanguageCode(language.tag ?? 'en')),
        })) ||
      (position >= max && formatMessage(language, 'tooMany', { max }));
    if (!violation) return undefined;
    return this.isMultiple ? `${file.filename}: ${violation}` : violation;
  }

  /** @internal A file that is invalid is not retained, and replaces nothing. */
  private take(file: Upload): void {
    const { storedFiles, isMultiple } = this;
    const staying = isMultiple ? storedFiles.filter((old) => getFileToken(old) !== getFileToken(file)) : [];
    const violation = this.findViolation(file, staying.length);
    if (violation) this.addRejection(violation);
    else if (reserveQuota(file, isMultiple ? [] : storedFiles)) this.storedFiles = [...staying, file];
    else this.addRejection(formatMessage(this.formLanguage, 'fileNoRoom', { filename: file.filename }));
  }

  /** @internal */
  private recordDelivery(): void {
    const readCounts = this.deliveredReadCounts ?? new Map(this.storedFiles.map((file) => [file, file.readCount]));
    setUnstored(this as UploadField<Model, Value>, 'deliveredReadCounts', readCounts);
  }

  /** @internal Deferred until the form is shown again, because a wizard may validate an earlier step once more. */
  private dropConsumed(): void {
    const { consumedTokens } = this;
    if (!consumedTokens) return;
    this.storedFiles = this.storedFiles.filter((file) => !consumedTokens.includes(getFileToken(file)));
    deleteProperties(this, 'consumedTokens');
    // The next merge must not empty the attribute that refers to the stored copy.
    if (this.storedFiles.length === 0) deleteProperties(this, 'isInModel');
  }

  /** @internal */
  private dropExpired(): void {
    const expired = this.storedFiles.filter(isExpired);
    if (expired.length > 0) this.storedFiles = this.storedFiles.filter((file) => !expired.includes(file));
    for (const { filename } of expired) this.addRejection(formatMessage(this.formLanguage, 'fileGone', { filename }));
  }

  /** @internal */
  private addRejection(message: string): void {
    this.rejections = [...(this.rejections ?? []), message];
    addFailure(this as DataHTMLTag, message);
  }
}

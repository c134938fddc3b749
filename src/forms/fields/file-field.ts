import type { FileField as Upload } from '../../http/uploads.js';
import type { FieldArgs, FieldOptions } from '../model/field-types.js';
import { type FileLimits, UploadField } from './upload-field.js';

export interface FileOptions extends Omit<FieldOptions<Upload>, 'value' | 'blank'>, FileLimits {}

export interface MultipleFileOptions extends Omit<FieldOptions<Upload[]>, 'value' | 'blank'>, FileLimits {
  readonly maxFiles?: number;
}

/** An uploaded file, which a new one replaces. Until it has had one, `merge` leaves the attribute alone. */
export class FileField<Model = unknown> extends UploadField<Model, Upload | null> {
  constructor(...args: FieldArgs<NoInfer<Model>, Upload, FileOptions, never>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
  }

  /** @internal */
  protected override get isMultiple(): boolean {
    return false;
  }
}

/** A list of uploaded files, to which new ones are added. Until it has had one, `merge` leaves the attribute alone. */
export class MultipleFileField<Model = unknown> extends UploadField<Model, Upload[]> {
  static override readonly optionNames: readonly string[] = [...UploadField.optionNames, 'maxFiles'];

  constructor(...args: FieldArgs<NoInfer<Model>, Upload[], MultipleFileOptions, never>);
  constructor(...args: unknown[]) {
    super(...(args as [string]));
  }

  /** @internal */
  protected override get isMultiple(): boolean {
    return true;
  }
}

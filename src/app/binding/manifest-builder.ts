import type { RecordedInput } from './current-values.js';
import type { FieldDescription } from './describe.js';
import { type StoredFieldMetadata, serializeMetadata } from './field-metadata.js';
import type { Choice, FieldKind, FormManifest } from './manifest.js';

const getFieldKind = ({ type, isList }: RecordedInput): FieldKind =>
  type === 'file' ? 'f' : isList ? 'l' : type === 'image' ? 'i' : 's';

/** Collects the descriptions of a form's fields. */
export class ManifestBuilder {
  readonly #fields: string[] = [];
  readonly #pristineDigests: string[] = [];
  readonly #choiceLists: Choice[][] = [];
  #types = '';
  #metadata: Record<number, StoredFieldMetadata> | undefined;
  /** The selects in the rows of a table usually share one list of options. */
  #choiceListIndexes: Map<string, number> | undefined;

  add(name: string, input: RecordedInput, description: FieldDescription): void {
    const { typeCode, isRaw, pristineDigests = '', metadata, choices } = description;
    const index = this.#fields.push(getFieldKind(input) + name) - 1;
    this.#types += isRaw ? typeCode.toUpperCase() : typeCode;
    this.#pristineDigests.push(pristineDigests);
    if (!metadata && !choices) return;
    this.#metadata ??= {};
    this.#metadata[index] = serializeMetadata(metadata ?? {}, choices && this.#addChoiceList(choices));
  }

  build(): FormManifest {
    return {
      fields: this.#fields,
      types: this.#types,
      pristineDigests: this.#pristineDigests.some(Boolean) ? this.#pristineDigests : undefined,
      metadata: this.#metadata,
      choices: this.#choiceLists.length > 0 ? this.#choiceLists : undefined,
    };
  }

  #addChoiceList(choices: Choice[]): number {
    this.#choiceListIndexes ??= new Map();
    return this.#choiceListIndexes.getOrInsertComputed(
      JSON.stringify(choices),
      () => this.#choiceLists.push(choices) - 1,
    );
  }
}

/** What a manifest records about a field besides its name, type and pristine digests. */
export interface FieldMetadata {
  readonly isDisabled?: boolean | undefined;
  /** The field's value at the time of rendering, from `createSnapshot`. */
  readonly snapshot?: string | undefined;
  /** Whether an option was added to the select only to represent the current value. */
  readonly hasAddedOption?: boolean | undefined;
  /** An index into `FormManifest.choices`. */
  readonly choiceListIndex?: number | undefined;
  /** The digests of the list's items that no enabled choice represents. */
  readonly preservedDigests?: readonly string[] | undefined;
  /** For inputs that each display one item of a list: the digest of each, or `''` if it is disabled. */
  readonly itemDigests?: readonly string[] | undefined;
}

/** The stored format of `FieldMetadata`. */
export interface StoredFieldMetadata {
  readonly locked?: 1 | undefined;
  readonly was?: string | undefined;
  readonly added?: 1 | undefined;
  readonly choices?: number | undefined;
  readonly spared?: readonly string[] | undefined;
  readonly items?: readonly string[] | undefined;
}

export const serializeMetadata = (
  metadata: FieldMetadata,
  choiceListIndex: number | undefined,
): StoredFieldMetadata => ({
  locked: metadata.isDisabled ? 1 : undefined,
  was: metadata.snapshot,
  added: metadata.hasAddedOption ? 1 : undefined,
  choices: choiceListIndex,
  spared: metadata.preservedDigests,
  items: metadata.itemDigests,
});

export const deserializeMetadata = (stored: StoredFieldMetadata): FieldMetadata => ({
  isDisabled: stored.locked === 1,
  snapshot: stored.was,
  hasAddedOption: stored.added === 1,
  choiceListIndex: stored.choices,
  preservedDigests: stored.spared,
  itemDigests: stored.items,
});

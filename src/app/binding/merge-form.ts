import type { FormBinding } from './form-binding.js';
import { type FormManifest, getFieldSignatures } from './manifest.js';
import { checkIndexLimit, type MergeTarget } from './merge.js';
import { type BindingSource, UNCHANGED } from './submitted-values.js';

/** Assigns the fields of `manifest`, and no others. Every value is read before the first is assigned. */
export function mergeForm(
  target: MergeTarget & BindingSource,
  manifest: FormManifest,
  binding: FormBinding,
  indexLimit: number,
): void {
  const fields = getFieldSignatures(manifest);
  for (const { maxIndex } of fields) checkIndexLimit(maxIndex, indexLimit);
  const values = binding.readValues(target, manifest);
  fields.forEach(({ name }, index) => {
    if (values[index] !== UNCHANGED) target.setValue(name, values[index]);
  });
}

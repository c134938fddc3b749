import type { AnyTag } from '../model/element.js';
import { digestOf } from '../model/identity.js';
import { collectTags } from '../model/tree.js';
import type { Transform } from './field.js';
import { type InputField, isEditable } from './input-field.js';

/** Loading rebuilds the rows of a table, so a transform is found by its column and output. */
const createKey = ({ label, attr }: InputField, output: unknown): string => digestOf([label, attr, output]);

/** Runs `load`. Each field under `root` that receives a schema's earlier output gets the input behind it instead. */
export function preserveInputs(root: AnyTag, load: () => void): void {
  const transforms = new Map<string, Transform>();
  for (const field of collectTags(root).filter(isEditable)) {
    for (const transform of [field.mergedTransform, field.acceptedTransform])
      if (transform) transforms.set(createKey(field, transform[1]), transform);
  }
  load();
  if (transforms.size === 0) return;
  for (const field of collectTags(root).filter(isEditable)) {
    // A table has restored its own rows already, and their inputs must not be read as outputs.
    const transform =
      field.attr !== undefined && !field.mergedTransform && transforms.get(createKey(field, field.loadedValue));
    if (transform) field.loadInput(transform);
  }
}

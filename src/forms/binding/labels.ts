// Loads the labels of the values that a form's lookups were given, with one call of each `getLabels`.
import { isDeepEqual } from '../../calendar/deep-equal.js';
import { andThen } from '../../render/awaiting.js';
import { isPromise, type MaybePromise } from '../../text/maybe-promise.js';
import { SearchField, type SearchOptions } from '../fields/search-field.js';
import { getTheirField } from '../fields/versions.js';
import { createUnlistedOption } from '../model/choices.js';
import type { AnyTag } from '../model/element.js';
import { badArgument } from '../model/errors.js';
import { isObject } from '../model/identity.js';

type Label = string | null | undefined;

/** A database driver may return the key 7 as `'7'`. */
function matchLabels(values: readonly unknown[], result: Iterable<readonly [unknown, string]>, owner: string): Label[] {
  if (!isObject(result) || !(Symbol.iterator in result))
    throw badArgument(`The field "${owner}": expected getLabels to return a Map or [value, label] pairs`);
  const pairs = [...result];
  const labelsByKey = new Map(pairs.flatMap(([key, label]) => (isObject(key) ? [] : [[String(key), label] as const])));
  return values.map((value) =>
    isObject(value) ? pairs.find(([key]) => isDeepEqual(key, value))?.[1] : labelsByKey.get(String(value)),
  );
}

function fetchLabels({ tagSettings, label }: SearchField, values: unknown[]): MaybePromise<Label[]> {
  const getLabels = tagSettings.getLabels?.validator as SearchOptions['getLabels'];
  if (getLabels)
    return andThen(getLabels([...values]), (result) => matchLabels(values, result, label)) as MaybePromise<Label[]>;
  const textOf = tagSettings.textOf?.validator as NonNullable<SearchOptions['textOf']>;
  const labels = values.map((value) => textOf(value));
  return labels.some(isPromise) ? Promise.all(labels) : (labels as Label[]);
}

/** Loads the labels of the lookups among `tags`. Returns the promises of the calls that are asynchronous. */
export function loadLabels(tags: readonly AnyTag[]): Promise<unknown>[] {
  const fields: SearchField[] = [];
  const addField = (tag: AnyTag): void => {
    if (tag instanceof SearchField && !tag.hasLabels && tag.loadedValues.length > 0) fields.push(tag);
  };
  for (const tag of tags) {
    if (!(tag instanceof SearchField)) continue;
    addField(tag);
    if (tag.conflict) addField(getTheirField(tag, tag.conflict));
  }
  const groups = Map.groupBy(fields, ({ tagSettings }) => (tagSettings.getLabels ?? tagSettings.textOf)?.validator);
  return [...groups.values()].flatMap((group) => {
    const values = [...new Set(group.flatMap(({ loadedValues }) => loadedValues))];
    const loading = andThen(fetchLabels(group[0] as SearchField, values), (labels) => {
      const labelsByValue = new Map(values.map((value, index) => [value, labels[index]]));
      for (const field of group)
        field.setLabels(
          field.loadedValues.map((value) => String(labelsByValue.get(value) || createUnlistedOption(value).text)),
        );
    });
    return isPromise(loading) ? [loading as Promise<unknown>] : [];
  });
}

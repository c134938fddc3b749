import { rejectPromise } from '../../../python/values/index.js';
import { isAwaiting, type Mode, placeOf } from '../../../render/mode.js';
import type { Unit } from '../../../render/unit.js';
import { definitionsOf, type RunnableTag } from './definitions.js';
import type { AlbatrossScope, Expansion } from './scope.js';

/** A custom tag writes to the context, so the output so far goes there first and none comes back. */
export function runCustomTag(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
  unit: Unit,
  index: number,
): unknown {
  const definitions = definitionsOf(unit);
  const tag = definitions.tags[index] as RunnableTag;
  const context = scope.context as never;
  const outerSite = scope.tagSite;
  const leave = (): void => {
    scope.tagSite = outerSite;
  };
  scope.output.write(output);
  scope.tagSite = { definitions, expansion, place: placeOf(mode) };
  if (isAwaiting(mode))
    return tag
      .toHtmlAsync(context)
      .then(() => '')
      .finally(leave);
  try {
    rejectPromise(tag.toHtml(context));
  } finally {
    leave();
  }
  return '';
}

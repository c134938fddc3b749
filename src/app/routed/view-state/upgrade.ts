// A state that an earlier deploy created may lack what the page's code now expects. Its shape shows that.
import type { Namespace } from '../../../render/scope.js';
import { getRecordId, isObject } from '../../binding/current-values.js';
import { digest } from '../../binding/digest.js';
import type { PagePlugin } from '../../core/plugin.js';
import type { StateShape, ViewState } from './format.js';

const MAX_DEPTH = 4;

function isPlainObject(value: unknown): value is Namespace {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Returns `'?'` for null, which may stand for any kind. */
function getKind(value: unknown): string {
  if (value === null || value === undefined) return '?';
  return Array.isArray(value) ? '[' : typeof value === 'object' ? '{' : (typeof value).charAt(0);
}

function describeStructure(value: unknown, plugins: readonly PagePlugin[], depth: number): string {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return '';
  if (Array.isArray(value)) return `[${describeStructure(value[0], plugins, depth + 1)}]`;
  if (!isPlainObject(value)) return plugins.map((plugin) => plugin.describeShape?.(value) ?? '').join('');
  let text = '{';
  for (const key of Object.keys(value)) text += `${key}${describeStructure(value[key], plugins, depth + 1)},`;
  return `${text}}`;
}

export function getStateShape(values: Namespace, plugins: readonly PagePlugin[]): StateShape {
  const kinds: Record<string, string> = {};
  let text = describeStructure(values, plugins, 0);
  for (const key of Object.keys(values)) {
    kinds[key] = getKind(values[key]);
    text += kinds[key];
  }
  return [digest(text), kinds];
}

/** Returns the object of `fresh` that has the path of `target` in `stored`, if plain objects lead to both. */
export function findCounterpart(target: object, stored: unknown, fresh: unknown, depth = 0): object | undefined {
  if (stored === target) return isObject(fresh) ? fresh : undefined;
  if (depth >= MAX_DEPTH || !isPlainObject(stored) || !isPlainObject(fresh)) return undefined;
  return Object.keys(fresh)
    .values()
    .map((key) => findCounterpart(target, stored[key], fresh[key], depth + 1))
    .find(Boolean);
}

/** Completes a stored state from a fresh one. */
class StateUpgrade {
  /** Set when input may no longer be where the page's code looks for it. */
  needsReview = false;
  readonly #plugins: readonly PagePlugin[];

  constructor(plugins: readonly PagePlugin[]) {
    this.#plugins = plugins;
  }

  /** `originalKinds` describes `stored` as it was created, so that a key which the page has deleted stays deleted. */
  completeObject(stored: Namespace, fresh: Namespace, depth: number, originalKinds?: StateShape[1]): void {
    const original = originalKinds ?? stored;
    const hasRemovedKey = Object.keys(original).some((key) => !Object.hasOwn(fresh, key));
    for (const [key, value] of Object.entries(fresh)) {
      const kinds = [originalKinds?.[key] ?? '?', getKind(value)];
      if (!Object.hasOwn(original, key) && !Object.hasOwn(stored, key)) {
        stored[key] = value;
        // One key may have been renamed to the other.
        this.needsReview ||= hasRemovedKey;
      } else if (!kinds.includes('?') && kinds[0] !== kinds[1]) {
        stored[key] = value;
        this.needsReview = true;
      } else if (Object.hasOwn(stored, key)) stored[key] = this.#complete(stored[key], value, depth + 1);
    }
  }

  #complete(stored: unknown, fresh: unknown, depth: number): unknown {
    if (!isObject(stored) || !isObject(fresh) || depth > MAX_DEPTH) return stored;
    if (Array.isArray(stored) && Array.isArray(fresh))
      this.#completeRows(stored, fresh.filter(isPlainObject), depth + 1);
    else if (isPlainObject(stored) && isPlainObject(fresh)) this.completeObject(stored, fresh, depth);
    else {
      const upgraded = this.#plugins
        .values()
        .map((plugin) => plugin.upgrade?.(stored, fresh))
        .find(Boolean);
      this.needsReview ||= upgraded?.needsReview === true;
      return upgraded?.value ?? stored;
    }
    return stored;
  }

  /** A row takes new keys from the row with its id. Without one, they are null, which the user must review. */
  #completeRows(rows: readonly unknown[], freshRows: readonly Namespace[], depth: number): void {
    const freshById = new Map(freshRows.map((row) => [getRecordId(row), row]));
    const commonKeys = Object.keys(freshRows[0] ?? {}).filter((key) =>
      freshRows.every((row) => Object.hasOwn(row, key)),
    );
    const storedRows = rows.filter(isPlainObject);
    const newKeys = commonKeys.filter((key) => !storedRows.some((row) => Object.hasOwn(row, key)));
    for (const row of storedRows) {
      const id = getRecordId(row);
      const freshRow = id === undefined ? undefined : freshById.get(id);
      if (freshRow) this.completeObject(row, freshRow, depth);
      else for (const key of newKeys) [row[key], this.needsReview] = [null, true];
    }
  }
}

/** Adds to `state` what `fresh` has and it lacks. Returns whether the user must review it before an action runs. */
export function upgradeState(state: ViewState, fresh: ViewState, plugins: readonly PagePlugin[]): boolean {
  const upgrade = new StateUpgrade(plugins);
  upgrade.completeObject(state.values, fresh.values, 0, state.shape?.[1]);
  state.shape = fresh.shape;
  return upgrade.needsReview;
}

// What a page's request does for its lookups.

import type { TemplateContext } from '../../template/context.js';
import { getFormHost } from '../application.js';
import { resolveLookups } from '../binding/lookups.js';
import { SearchField } from '../fields/search-field.js';
import { SEARCH_TEXT_FIELD, type SearchResponse } from '../model/lookup-protocol.js';
import { getPositions } from '../model/positions.js';
import { findControl } from './control-paths.js';
import { findForms } from './page-state.js';

/** Implements `PagePlugin.completeBinding`, so that `changed` and the actions see the chosen records. */
export async function resolveSubmittedLookups(state: object, ctx: object): Promise<void> {
  const changedNames = getFormHost(ctx).getChangedNames();
  // Other controls of a field add a suffix to its name.
  const changedKeys = new Set(
    Array.from(changedNames ?? [], (name) => /\.inputs\.(\w+?)(?:__\w+)?$/.exec(String(name))?.[1]),
  );
  for (const form of findForms(state).values()) {
    if (!form.pendingInputs || form.pendingInputs.isStale) continue;
    const positions = changedNames && getPositions(form);
    await resolveLookups(
      form,
      (field) => !positions || Boolean(field.submitted?.choice) || changedKeys.has(positions.get(field)?.key ?? ''),
    );
  }
}

/** Implements `PagePlugin.queryControl`. */
export function searchLookup(name: string, ctx: TemplateContext): Promise<SearchResponse> | undefined {
  const { field } = findControl(name, ctx) ?? {};
  const text = getFormHost(ctx).getSubmittedValue(SEARCH_TEXT_FIELD);
  return field instanceof SearchField && typeof text === 'string' ? field.getSearchResponse(text) : undefined;
}

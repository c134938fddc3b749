// "Select all matching rows". It selects their keys at once, so a row that is added later is never included.
import { fillPlaceholders } from '../../../text/placeholders.js';
import { ListAddress } from '../address.js';
import type { SelectableView } from '../list.js';
import { readBatches } from '../source.js';
import type { RowKey } from '../types.js';
import { getRowKey, getSelectedKeys } from './state.js';

/** These keep a selection within half of the default size limit of a state. */
const MAX_KEY_COUNT = 10_000;
const MAX_TOTAL_KEY_LENGTH = 400_000;

const exceedsLimits = (keys: readonly RowKey[]): boolean =>
  keys.length > MAX_KEY_COUNT || keys.join('').length > MAX_TOTAL_KEY_LENGTH;

/** Stops reading once there are more than `MAX_KEY_COUNT`. */
async function readMatchingKeys({ plan, address, formats }: SelectableView, query: string): Promise<Set<RowKey>> {
  const matching = new ListAddress(plan, `?${query}`, formats.timeZone);
  const keys = new Set<RowKey>();
  if (matching.hasInvalidFilter) return keys;
  const { sort, direction } = address.selection;
  for await (const rows of readBatches(plan, { ...matching.selection, sort, direction })) {
    for (const row of rows) keys.add(getRowKey(plan, row));
    if (keys.size > MAX_KEY_COUNT) break;
  }
  return keys;
}

const describeChange = ({ words, formats }: SelectableView, previousCount: number, count: number): string =>
  fillPlaceholders(words.matchesChanged, { previous: formats.number(previousCount), count: formats.number(count) });

/** Selects the matching rows if the user has asked for that, and their count is still the one that was rendered. */
export async function applyMatchingRequest(view: SelectableView): Promise<void> {
  const { selectionState: state, words } = view;
  const { requested } = state;
  if (!requested) return;
  state.requested = undefined;
  const matching = await readMatchingKeys(view, requested.query);
  const otherKeys = getSelectedKeys(state).filter((key) => !matching.has(key));
  if (exceedsLimits([...matching, ...otherKeys])) state.notice = words.tooMany;
  else if ((requested.rowCount ?? matching.size) !== matching.size)
    state.notice = describeChange(view, requested.rowCount as number, matching.size);
  else {
    state.keys = otherKeys;
    state.matched = { query: requested.query, rowCount: matching.size, keys: [...matching] };
  }
}

/** If the matching rows have changed since they were selected, deselects those that no longer match and sets a notice. */
export async function verifyMatchedRows(view: SelectableView): Promise<void> {
  const state = view.selectionState;
  const { matched } = state;
  if (!matched) return;
  const matching = await readMatchingKeys(view, matched.query);
  const remainingKeys = matched.keys.filter((key) => matching.has(key));
  if (matching.size === matched.rowCount && remainingKeys.length === matched.keys.length) return;
  state.notice = describeChange(view, matched.rowCount as number, matching.size);
  state.keys = [...remainingKeys, ...state.keys];
  state.matched = undefined;
}

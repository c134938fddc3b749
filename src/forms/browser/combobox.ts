// The editable combobox with list autocomplete of the ARIA Authoring Practices. It never moves the focus.
import { listen } from '../../app/routed/live/browser/dom.js';
import { holdKeys } from './key-buffer.js';
import {
  aroundUpdate,
  type Box,
  dispatch,
  isBox,
  isMultiple,
  isOwnEvent,
  readChoice,
  setValue,
  showStatus,
  updateChoice,
} from './lookup.js';
import { hidePopup, listedSearch, popup, positionPopup, showPopup } from './popup.js';
import { FAILED, Search } from './search.js';
import { renderSelection } from './selection.js';

/** A message moves what is below it, which must not happen between the two halves of a click. */
const MESSAGE_DELAY_MS = 300;

/** The search that the popup shows. */
let openSearch: Search | undefined;
/** The boxes whose text the user has edited, and that has not been accepted or found no match. */
const dirtyBoxes = new WeakSet<Box>();
/** For each box, the search whose result will replace its text. It outlives the popup. */
const acceptedSearches = new WeakMap<Box, Search>();
let isUpdating = false;

function abortUnlessAccepted(search: Search | undefined): void {
  if (search && acceptedSearches.get(search.box) !== search) search.abort();
}

function close(): void {
  abortUnlessAccepted(openSearch);
  openSearch = undefined;
  hidePopup();
}

function open(box: Box): Search {
  abortUnlessAccepted(openSearch);
  const search: Search = new Search(box, () => {
    if (openSearch === search) showPopup(search);
  });
  openSearch = search;
  showStatus(box, '');
  showPopup(search);
  return search;
}

/** Selects the option at `index`, or for -1 the exact or only match. Returns whether there is one. */
function selectOption({ box, query, response }: Search, index: number): boolean {
  const option = response?.options[index < 0 ? response.matchIndex : index];
  if (!option) return false;
  const earlierPicks = (isMultiple(box) && readChoice(box)?.picks) || [];
  updateChoice(box, { picks: [...earlierPicks, [query, ...option]], acceptedIndex: undefined });
  setValue(box, isMultiple(box) ? '' : option[1]);
  renderSelection(box);
  dirtyBoxes.delete(box);
  if (openSearch?.box === box) close();
  return true;
}

function chooseOption(search: Search, index: number): boolean {
  if (!selectOption(search, index)) return false;
  acceptedSearches.delete(search.box);
  updateChoice(search.box, { editedNames: [] });
  dispatch(search.box, 'change');
  return true;
}

/** Whichever comes first resolves the text: the response to `search`, or the server when it receives the form. */
async function acceptLater(search: Search): Promise<void> {
  const { box, query, activeIndex } = search;
  const isCurrent = (): boolean => acceptedSearches.get(box) === search && box.value === query;
  acceptedSearches.set(box, search);
  dirtyBoxes.delete(box);
  updateChoice(box, { acceptedIndex: activeIndex, editedNames: [] });
  dispatch(box, 'change');
  await search.run();
  if (!isCurrent() || readChoice(box)?.acceptedIndex === undefined || selectOption(search, activeIndex)) return;
  dirtyBoxes.add(box);
  setTimeout(() => {
    const isUnreported = readChoice(box) && openSearch?.box !== box && box.ariaInvalid !== 'true';
    if (isCurrent() && isUnreported) showStatus(box, search.response?.status ?? FAILED);
  }, MESSAGE_DELAY_MS);
}

/** Handles Enter, or with `isLeaving` the loss of the focus. Returns false if there was nothing to accept. */
function accept(box: Box, isLeaving: boolean): boolean {
  const hasActiveOption = (openSearch?.activeIndex ?? -1) >= 0;
  if (!hasActiveOption && box.value.trim() === '' && dirtyBoxes.delete(box)) dispatch(box, 'change');
  if (!hasActiveOption && !dirtyBoxes.has(box)) return false;
  const search = openSearch && !openSearch.hasFailed ? openSearch : open(box);
  if (chooseOption(search, search.activeIndex) || (search.response && !isLeaving)) return true;
  // The next keys start another entry in the same box, so they must wait until this one has left it.
  if (isMultiple(box) && !isLeaving)
    holdKeys(
      search
        .run()
        .then(() => openSearch === search && chooseOption(search, search.activeIndex))
        .then(() => true),
    );
  else void acceptLater(search);
  return true;
}

function moveActiveOption(box: Box, step: number): void {
  const search = openSearch && !openSearch.hasFailed ? openSearch : open(box);
  const optionCount = search.response?.options.length;
  const index = search.activeIndex + step;
  if (optionCount === undefined) search.activeIndex = Math.max(index, -1);
  else if (step !== 0) search.activeIndex = optionCount === 0 ? -1 : index < 0 ? optionCount - 1 : index % optionCount;
  void search.run();
  showPopup(search);
}

function handleKey(event: KeyboardEvent): void {
  const { target: box, key, altKey } = event;
  if (!isBox(box) || event.isComposing || box.readOnly) return;
  if (key === 'ArrowDown') moveActiveOption(box, altKey ? 0 : 1);
  else if (key === 'ArrowUp' && !altKey) moveActiveOption(box, -1);
  else if ((key === 'Escape' || key === 'ArrowUp') && openSearch) close();
  else if (key !== 'Enter' || !accept(box, false)) return;
  event.preventDefault();
}

function handleInput({ target: box }: Event): void {
  if (!isBox(box) || isOwnEvent) return;
  acceptedSearches.delete(box);
  dirtyBoxes.add(box);
  updateChoice(box, { acceptedIndex: undefined, ...(!isMultiple(box) && { picks: [] }) });
  showStatus(box, '');
  // A draft is restored without the focus.
  if (box !== document.activeElement) return;
  if (box.value.trim() === '') close();
  else open(box);
}

function leave(box: unknown): void {
  if (!isBox(box)) return;
  accept(box, true);
  close();
}

export function handleComboboxes(): void {
  listen('keydown', handleKey);
  listen('input', handleInput);
  // The browser's own event precedes the choice. `accept` dispatches one when the choice is recorded.
  listen('change', (event) => event.isTrusted && isBox(event.target) && event.stopImmediatePropagation());
  // The box stays the active element when the user only switches to another window.
  listen('focusout', ({ target }) => isUpdating || target === document.activeElement || leave(target));
  listen('submit', () => leave(document.activeElement));
  listen('scroll resize', ({ target }) => (target instanceof Node && popup.contains(target)) || positionPopup());
  popup.onmousedown = (event) => event.preventDefault();
  popup.onclick = ({ target }) => {
    const option = (target as Element).closest('[role=option]');
    if (option && listedSearch) chooseOption(listedSearch, [...(option.parentNode?.children ?? [])].indexOf(option));
  };
  aroundUpdate(() => {
    isUpdating = true;
    popup.remove();
    return () => {
      isUpdating = false;
      const search = openSearch;
      if (search?.box === document.activeElement && search.box.value === search.query) showPopup(search);
      else close();
    };
  });
}

// The draft of the current page: captured as the user edits, restored on load, and ended by a save or by signing out.
import { RECEIPT_FIELD } from '../../../../../http/record-field.js';
import { RECEIPT_SEPARATOR, VERSION_KEY } from '../../../router/version-key.js';
import { SESSION_ENDED } from '../../protocol.js';
import { type Control, editedControls, isSame } from '../controls.js';
import { listen } from '../dom.js';
import { getPageUrl, getScriptData, getVersionId, removeFragment } from '../page.js';
import type { FormRequest } from '../requests/form-request.js';
import { ROW_NAME } from '../rows.js';
import { replacePage } from '../sign-in.js';
import {
  createDigester,
  type Field,
  type FieldIndex,
  formatValues,
  getFieldLabel,
  getFieldValues,
  getRenderedFieldValues,
  indexFields,
  needsSaving,
  setFieldValues,
} from './fields.js';
import { removeNotice, showConflict, showRestored } from './notice.js';
import {
  createStore,
  type DraftStore,
  type FieldDraft,
  type PageDraft,
  readStore,
  selectOwnStore,
  writeStore,
} from './store.js';
import { deleteReceipt, isSaved, type Receipt, readReceipt } from './submission-result.js';

const CAPTURE_DELAY_MS = 1000;

let store: DraftStore;
let page: PageDraft;
/** The data of the script tag that `page` belongs to. It differs once a router, such as Turbo, has replaced the body. */
let pageData: object | undefined;
let captureTimer: number | undefined;
/** By key, the drafts that wait for the user's choice, each with the function that removes its notice. */
const conflicts = new Map<string, () => void>();

const getEntryUrl = (): string => removeFragment(location.href);

const isOfPage = (draft: PageDraft, { url }: PageDraft): boolean => getPageUrl(draft.url) === getPageUrl(url);

const isActive = (): boolean => pageData === getScriptData() && getScriptData()?.user !== undefined;

function closeConflict(key: string): void {
  conflicts.get(key)?.();
  conflicts.delete(key);
}

function saveStore(): void {
  const isNeeded = Object.keys(page.fields).length > 0 || store.pending?.url === page.url;
  store.pages = store.pages.filter((other) => other === page || other.url !== page.url);
  if (isNeeded && !store.pages.includes(page)) store.pages.push(page);
  writeStore(store);
}

/** Copies the edited fields to the draft, and stores it. */
function capture(fields?: FieldIndex): void {
  clearTimeout(captureTimer);
  captureTimer = undefined;
  if (!isActive()) return;
  fields ??= indexFields();
  const getDigest = createDigester(fields);
  for (const [key, field] of fields) {
    if (field.some((control) => editedControls.has(control))) closeConflict(key);
    else if (!page.fields[key] || conflicts.has(key)) continue;
    const [values, digest] = [getFieldValues(field), getDigest(field)];
    const draft = page.fields[key] ?? {
      label: getFieldLabel(field),
      original: getRenderedFieldValues(field),
      digests: [digest],
      sent: [],
      warns: needsSaving(field),
    };
    if (draft.digests.at(-1) !== digest)
      draft.digests = [...draft.digests.toSpliced(1, draft.digests.length - 2), digest];
    page.fields[key] = { ...draft, values, text: formatValues(field, values), status: 'visible' };
  }
  for (const [key, draft] of Object.entries(page.fields)) {
    if (draft.status === 'visible' && !fields.has(key) && !conflicts.has(key)) draft.status = 'hidden';
  }
  page.url = getEntryUrl();
  page.credentials = getScriptData()?.credentials;
  page.capturedAt = Date.now();
  page.isResumed = false;
  saveStore();
}

function scheduleCapture(): void {
  captureTimer ??= setTimeout(capture, CAPTURE_DELAY_MS);
}

/** Stores the edits that wait for the timer. */
export function flushDraft(): void {
  if (captureTimer !== undefined) capture();
}

/** Returns the keys of the fields whose input is not saved. */
export function getUnsavedKeys(): string[] {
  flushDraft();
  const drafts = isActive() ? Object.entries(page.fields) : [];
  return drafts.filter(([, { warns, values, original }]) => warns && !isSame(values, original)).map(([key]) => key);
}

/** Removes the drafts of all history entries of a page. In its own entry, `isKept` may keep fields. */
function removeDrafts(source: PageDraft, isKept: (key: string, draft: FieldDraft) => boolean): void {
  source.fields = Object.fromEntries(Object.entries(source.fields).filter((entry) => isKept(...entry)));
  const hasFields = Object.keys(source.fields).length > 0;
  store.pages = store.pages.filter((other) => (other === source ? hasFields : !isOfPage(other, source)));
  for (const key of conflicts.keys()) if (!page.fields[key]) closeConflict(key);
}

function discardDraft(): void {
  const fields = indexFields();
  // The others stay with their original values, since the server may have been sent the discarded ones.
  removeDrafts(page, (key) => fields.has(key) && !conflicts.has(key));
  for (const [key, { original }] of Object.entries(page.fields)) setFieldValues(fields.get(key) as Field, original);
  removeNotice();
  capture();
}

function addConflict(key: string, draft: FieldDraft, isRestorable: boolean): void {
  const getField = (): Field | undefined => (isRestorable ? indexFields().get(key) : undefined);
  const removeConflict = showConflict(draft, getField(), (usesDraft) => {
    const field = getField();
    if (field && usesDraft) setFieldValues(field, draft.values);
    field?.[0].focus();
    if (usesDraft && !isSame(field && getFieldValues(field), draft.values)) return;
    delete page.fields[key];
    closeConflict(key);
    capture();
  });
  draft.status = 'visible';
  conflicts.set(key, removeConflict);
}

/** Restores the drafts whose status is `deferred`, and with `isReload` also those that were visible. */
function restoreFields(fields: FieldIndex, isReload: boolean, mayBeSaved = false): void {
  const getDigest = createDigester(fields);
  for (const [key, draft] of Object.entries(page.fields)) {
    const field = fields.get(key);
    const wasVisible = isReload && draft.status === 'visible';
    if (conflicts.has(key) || !(wasVisible || (field && draft.status === 'deferred'))) continue;
    const rendered = field && getRenderedFieldValues(field);
    const isSent = draft.sent.some((values) => isSame(values, rendered));
    const isKnown = field && (isSent || draft.digests.includes(getDigest(field)));
    if (isSame(rendered, draft.values)) {
      // If the server renders the input without having been sent it, the record has it.
      if (!isKnown) delete page.fields[key];
    } else if (isKnown) {
      setFieldValues(field, draft.values);
      if (!isSame(getFieldValues(field), draft.values)) addConflict(key, draft, field[0] instanceof HTMLSelectElement);
      else if (draft.warns) showRestored(field, mayBeSaved, discardDraft);
    } else if (isSame(draft.values, draft.original)) delete page.fields[key];
    else addConflict(key, draft, field !== undefined);
  }
}

/** Records that the server is being sent the controls for which `isSent` returns true. Only a submission has a `receiptId`. */
export function recordSending(isSent: (control: Control) => boolean, receiptId: unknown): void {
  if (!isActive()) return;
  const fields = indexFields();
  capture(fields);
  const values: Record<string, string[]> = {};
  for (const [key, draft] of Object.entries(page.fields)) {
    const field = fields.get(key);
    const isInRequest = field && isSent(field[0]);
    if (isInRequest && !conflicts.has(key)) draft.sent.push(draft.values);
    if (field) values[key] = isInRequest ? draft.values : getRenderedFieldValues(field);
  }
  if (receiptId) store.pending = { url: page.url, receiptId: receiptId as string, keys: [...fields.keys()], values };
  saveStore();
}

export function recordRequest({ body, sentValues, isRecovery, isSubmission }: FormRequest): void {
  if (body && !isRecovery) recordSending((control) => sentValues.has(control), isSubmission && body.get(RECEIPT_FIELD));
}

/** Ends the draft of `source`, except for input that the pending submission did not include. */
function endDraft(source: PageDraft): void {
  const savedValues = store.pending?.values ?? {};
  removeDrafts(source, (key, draft) => {
    draft.original = savedValues[key] ?? draft.original;
    return draft.status === 'visible' && !isSame(draft.values, draft.original);
  });
  store.pending = undefined;
}

/** Returns the receipt, and drops the drafts of a user who has signed out or been replaced. */
function takeReceipt(): Receipt {
  const receipt = readReceipt();
  const hasEnded = receipt[0] === SESSION_ENDED;
  const previous = store;
  if (hasEnded || receipt[0] === store.pending?.receiptId) deleteReceipt();
  store = selectOwnStore(hasEnded ? createStore() : store);
  if (store !== previous) {
    page = { url: getEntryUrl(), fields: {} };
    editedControls.clear();
    removeNotice();
  }
  return receipt;
}

/** Call it before following the redirect of a live request to another page. */
export function completeRequest(): void {
  flushDraft();
  takeReceipt();
  // A redirect from `changed` has no pending submission.
  const values = Object.entries(page.fields).flatMap(([key, { sent }]) => sent.slice(-1).map((last) => [key, last]));
  store.pending ??= { url: page.url, receiptId: '', keys: [], values: Object.fromEntries(values) };
  endDraft(page);
  saveStore();
}

/** Call it after a live update, which `flushDraft` must precede. */
export function updateDraft({ body, isSubmission }: FormRequest): void {
  pageData = getScriptData();
  const receipt = takeReceipt();
  const { pending } = store;
  if (body && isSubmission && pending) {
    const fields = indexFields();
    if (isSaved(pending, page, fields, receipt)) {
      endDraft(page);
      // What is left was typed since, and is captured again over the new rendering.
      page.fields = Object.fromEntries(
        Object.entries(page.fields).filter(([key]) => conflicts.has(key) || !fields.has(key)),
      );
      if (conflicts.size === 0) removeNotice();
      for (const [key, draft] of Object.entries(page.fields))
        if (!conflicts.has(key) && !ROW_NAME.test(key)) addConflict(key, draft, false);
    }
    store.pending = undefined;
  }
  const drafts = Object.values(page.fields);
  for (const draft of drafts) draft.sent = [];
  if (drafts.some(({ status }) => status === 'deferred')) restoreFields(indexFields(), false);
  if (page.url !== getEntryUrl()) page.previousUrl = page.url;
  page.url = getEntryUrl();
  // The rest can wait until the update has been painted, unless a page without the script has replaced this one.
  if (pageData) scheduleCapture();
  else saveStore();
}

/** Returns the draft for the page that a plain submission from `source` has led to, without saving the input. */
function continueDraft(source: PageDraft, submittedValues: Record<string, string[]>): PageDraft {
  // The user has gone back from these entries, whose steps will come again.
  const abandoned = store.pages.slice(store.pages.indexOf(source) + 1).filter((other) => isOfPage(other, source));
  store.pages = store.pages.filter((other) => !abandoned.includes(other));
  const fields: PageDraft['fields'] = {};
  for (const owner of [...abandoned, source]) {
    for (const [key, draft] of Object.entries(structuredClone(owner.fields))) {
      const isSubmitted = isSame(draft.values, submittedValues[key]) || draft.status === 'hidden';
      const isDeferred = owner === source ? !isSubmitted : !store.pending?.keys.includes(key);
      if (owner === source && draft.status === 'deferred') fields[key] ??= draft;
      else if (owner === source || isDeferred)
        fields[key] = { ...draft, sent: isDeferred ? draft.sent : [], status: isDeferred ? 'deferred' : 'hidden' };
    }
  }
  return { url: getEntryUrl(), fields };
}

function findEntryDraft(): PageDraft | undefined {
  const isReload = (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming).type === 'reload';
  const url = getEntryUrl();
  return (
    store.pages.find((draft) => draft.url === url) ??
    store.pages.findLast((draft) => isReload && draft.previousUrl === url)
  );
}

/** Moves into `page` the drafts that its history entries had in an earlier session. It starts again at the first step. */
function resumeDrafts(): void {
  const resumed = store.pages.filter((other) => other.isResumed && isOfPage(other, page));
  store.pages = store.pages.filter((other) => !resumed.includes(other));
  for (const { fields } of resumed.sort((left, right) => (left.capturedAt as number) - (right.capturedAt as number))) {
    for (const [key, draft] of Object.entries(fields)) {
      // A row that the user had added does not come back by itself, so its input is shown to copy.
      if (draft.status === 'hidden' || !ROW_NAME.test(key)) draft.status = 'deferred';
      page.fields[key] = draft;
    }
  }
}

/** Call it when a page has been loaded. */
export function loadDraft(): void {
  pageData = getScriptData();
  store = readStore();
  conflicts.clear();
  removeNotice();
  const edits = [...editedControls];
  const receipt = takeReceipt();
  const [receiptId, versionId] = receipt;
  for (const control of edits) editedControls.add(control);
  page = { url: getEntryUrl(), fields: {} };
  const isForeign = (other: PageDraft): boolean =>
    isOfPage(other, page) && other.credentials !== getScriptData()?.credentials && !(other.isResumed && store.account);
  if (isActive()) store.pages = store.pages.filter((other) => !isForeign(other));
  const { pending } = store;
  const source = store.pages.find(({ url }) => url === pending?.url);
  const fields = indexFields();

  // After Reload during a submission, the page is not the version that resulted from it.
  const hasResult = source && pending?.receiptId === receiptId && (!versionId || versionId === getVersionId());
  if (hasResult && pending) {
    const isSamePage = isOfPage(page, source);
    const hasSaved = !isSamePage || isSaved(pending, source, fields, receipt);
    if (hasSaved) endDraft(source);
    if (isSamePage) page = continueDraft(source, hasSaved ? {} : pending.values);
    if (hasSaved && isSamePage) removeDrafts(source, () => false);
    store.pending = undefined;
  } else page = findEntryDraft() ?? page;

  if (page === source && pending && !pending.isQueried && getScriptData()?.posted === undefined) {
    pending.isQueried = true;
    pageData = undefined;
    replacePage(
      `${getPageUrl()}&${VERSION_KEY}=${getVersionId(page.url) ?? ''}${RECEIPT_SEPARATOR}${pending.receiptId}${location.hash}`,
    );
  }
  if (isActive()) {
    resumeDrafts();
    restoreFields(fields, !hasResult, !hasResult && source && isOfPage(source, page));
    capture(fields);
  } else writeStore(store);
}

export function trackDrafts(): void {
  // An edit resolves its field's conflict. If that waited for `focusout`, the page would move in the middle of a click.
  listen('input', () => conflicts.size > 0 && capture());
  listen('input change reset', scheduleCapture);
  listen('focusout pagehide visibilitychange', flushDraft);
}

// Finds out whether a submission was processed, and whether it saved the input or only moved on.
import { RECEIPT_COOKIE, type SaveResult } from '../../protocol.js';
import { isSame } from '../controls.js';
import { queryAll } from '../dom.js';
import { getScriptData } from '../page.js';
import { ROW_NAME } from '../rows.js';
import { type FieldIndex, getRenderedFieldValues } from './fields.js';
import type { PageDraft, PendingSubmission } from './store.js';

/** The parts of RECEIPT_COOKIE. */
export type Receipt = [receiptId?: string, versionId?: string, result?: SaveResult | ''];

export const readReceipt = (): Receipt =>
  (new RegExp(`(?:^| )${RECEIPT_COOKIE}=([^;]*)`).exec(document.cookie)?.[1]?.split('.') ?? []) as Receipt;

export function deleteReceipt(): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is asynchronous, and needs HTTPS
  document.cookie = `${RECEIPT_COOKIE}=;Path=/;Max-Age=0`;
}

/** Call it when the document shows the result of `submission`, on the page that `draft` belongs to. */
export function isSaved(
  submission: PendingSubmission,
  draft: PageDraft,
  fields: FieldIndex,
  [, , result]: Receipt,
): boolean {
  if (result === 'saved' || result === 'unsaved') return result === 'saved';
  const flash = getScriptData()?.flash;
  if (flash === 'error' || queryAll('[aria-invalid=true],[role=alert][tabindex]').length > 0) return false;
  if (flash) return true;
  if (queryAll('[role=alert]').some((alert) => alert.textContent.trim() && alert.checkVisibility())) return false;
  if (result === 'savedIfValid') return true;
  // Otherwise an action that changes the set of fields has added a row or gone to another step.
  if (fields.size === 0 ? !result || !getScriptData()?.user : isSame([...fields.keys()], submission.keys)) return true;
  // The exception is a wizard that has started again.
  return [...fields].some(([key, field]) => {
    const { status, original, values } = draft.fields[key] ?? {};
    const isReset = isSame(getRenderedFieldValues(field), original) && !isSame(values, original);
    return status === 'hidden' && isReset && !ROW_NAME.test(key);
  });
}

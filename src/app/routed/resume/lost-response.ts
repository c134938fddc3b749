// After Reload or Back from a submission whose response never arrived, the script asks for that response by its receipt id.
import { PAGE } from '../context.js';
import { getReceiptId, replayReceipt } from '../live/receipts.js';
import type { PageRequest } from '../page-request.js';
import { formatVersionUrl } from '../router/page-url.js';

/** Redirects to the submission's result, or else back to its form. The lock has waited for it, if it was running. */
export function respondToReceiptQuery({ ctx, cycle, session }: PageRequest): void {
  const { url } = ctx[PAGE];
  const { receiptId } = url;
  if (!receiptId || cycle.request.getMethod() === 'POST') return;
  if (!cycle.request.isCrossSite() && !cycle.isProbe) {
    if (replayReceipt(cycle, receiptId, session.branch)) return;
    // The user is about to submit the form again, so the first submission must not run if it is still in transit.
    session.revokeId(receiptId);
  }
  cycle.redirect(formatVersionUrl(url, url.versionId));
}

/** Returns whether the submission has arrived after the script was told that it had not. */
export function isAbandoned({ cycle, session }: PageRequest): boolean {
  const receiptId = getReceiptId(cycle.request);
  return receiptId !== undefined && session.isRevoked(receiptId);
}

// Prepares responses for the browser script.
import type { Reply } from '../../../http/reply.js';
import type { AppRequest } from '../../../http/request.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import type { Flash } from '../../sessions/flashes.js';
import { FLASHES_HEADER, LIVE_HEADER, LOCATION_HEADER, RECOVERY_HEADER, SESSION_ENDED } from './protocol.js';
import { createReceipt, getReceiptId, getRedirectTarget, sendReceiptCookie } from './receipts.js';

/** Proxies reject long headers. */
const MAX_ANNOUNCEMENT_LENGTH = 300;

export const isLive = (request: AppRequest): boolean => request.getHeader(LIVE_HEADER) !== undefined;

/** Call it for a submission that has not run before. Returns whether it is a recovery, whose action must not run. */
export function acceptRecovery({ request, reply }: RequestCycle): boolean {
  if (request.getHeader(RECOVERY_HEADER) === undefined) return false;
  reply.headers.set(RECOVERY_HEADER, 'skipped');
  return true;
}

/** Call it just before the response is sent. It changes nothing unless the script made or prepared the request. */
export function adaptResponse(cycle: RequestCycle, hasSignedOut: boolean): void {
  const { request, reply } = cycle;
  const [receiptId, isLiveRequest] = [getReceiptId(request), isLive(request)];
  if (!receiptId && !isLiveRequest) return;
  if (isLiveRequest) reply.headers.set(LIVE_HEADER, '1');
  const location = getRedirectTarget(cycle);
  if (location === undefined) return;
  if (receiptId) sendReceiptCookie(cycle, hasSignedOut ? SESSION_ENDED : createReceipt(cycle, receiptId, location));
  if (!isLiveRequest) return;
  reply.status = 204;
  reply.headers.delete('Location');
  reply.headers.set(LOCATION_HEADER, location);
}

export function announceFlashes(reply: Reply, flashes: readonly Flash[]): void {
  const text = flashes.map(({ message }) => message).join(' ');
  reply.headers.set(FLASHES_HEADER, text.slice(0, MAX_ANNOUNCEMENT_LENGTH).replaceAll('%', '%25'));
}

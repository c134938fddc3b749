// A receipt tells the browser script that a submission was processed, and whether it saved. It is sent as a cookie, and
// kept as a branch of the session in case the response is lost. That is a stored format: the JSON [1, URL, result, flashes].
import { formatCookie } from '../../../http/cookies.js';
import { RECEIPT_FIELD } from '../../../http/record-field.js';
import type { AppRequest } from '../../../http/request.js';
import type { BranchUpdate } from '../../../session/branch-list.js';
import { nodeCrypto } from '../../../session/random.js';
import type { RequestCycle } from '../../core/request-cycle.js';
import { addFlash, type Flash } from '../../sessions/flashes.js';
import { cookieDefaults } from '../../sessions/session-cookie.js';
import { VERSION_KEY } from '../router/version-key.js';
import { RECEIPT_COOKIE, type SaveResult } from './protocol.js';

const FORMAT_VERSION = 1;
const MAX_RECEIPT_COUNT = 20;
/** Holds the `SaveResult` until the response is sent, so that a repeat of the submission gets it too. */
const RESULT_HEADER = 'Albatross-Result';
/** The script deletes the cookie on the next page, unless that is on another site. */
const COOKIE_OPTIONS = { path: '/', httpOnly: false, maxAge: 3600 };
const VERSION_IN_URL = new RegExp(`[?&]${VERSION_KEY}=(\\w+)`);
const SAVE_NAME = /^(?:[sS]ave|[sS]tore)(?![a-z])/;
const STEP_NAME = /^(?:[nN]ext|[cC]ontinue|[bB]ack|[pP]revious|[rR]eview|[pP]review)(?![a-z])/;

type StoredReceipt = [version: number, location: string, result: SaveResult | null, flashes: Flash[]];

/** Returns the id that the script has given to the submission, if any. */
export const getReceiptId = (request: AppRequest): string | undefined =>
  /^\w{1,64}$/.exec(String(request.fieldValue(RECEIPT_FIELD) ?? ''))?.[0];

export const getReceiptBranchId = (receiptId: string): string => nodeCrypto().hash('sha256', receiptId).slice(0, 32);

export function setSaveResult({ request, reply }: RequestCycle, result: SaveResult): void {
  if (request.hasField(RECEIPT_FIELD) && !reply.headers.isSealed) reply.headers.set(RESULT_HEADER, result);
}

/** Sets the result that an action has unless it reports another. */
export function setDefaultSaveResult(cycle: RequestCycle, actionName: string): void {
  if (SAVE_NAME.test(actionName)) setSaveResult(cycle, 'savedIfValid');
  else if (STEP_NAME.test(actionName)) setSaveResult(cycle, 'step');
}

/** Returns the target of a redirect that ends a submission. A browser repeats the request by itself on 307 and 308. */
export const getRedirectTarget = ({ reply }: RequestCycle): string | undefined =>
  reply.status >= 301 && reply.status <= 303 ? reply.headers.get('Location')?.[0] : undefined;

function getSaveResult({ request, reply }: RequestCycle, location: string): SaveResult | undefined {
  const isOtherPage = URL.parse(location, `http://host.invalid${request.path}`)?.pathname !== request.path;
  return isOtherPage ? 'saved' : (reply.headers.get(RESULT_HEADER)?.[0] as SaveResult | undefined);
}

export function sendReceiptCookie({ request, reply, settings }: RequestCycle, value: string): void {
  reply.headers.add(
    'Set-Cookie',
    formatCookie(RECEIPT_COOKIE, value, cookieDefaults(settings, request), COOKIE_OPTIONS),
  );
}

const formatReceipt = (receiptId: string, location: string, result: SaveResult | null | undefined): string =>
  [receiptId, VERSION_IN_URL.exec(location)?.[1], result].join('.');

/** Returns the value of RECEIPT_COOKIE for the redirect to `location`. */
export const createReceipt = (cycle: RequestCycle, receiptId: string, location: string): string =>
  formatReceipt(receiptId, location, getSaveResult(cycle, location));

/** Returns undefined unless the script has asked for a receipt, and the response is a redirect. */
export function createReceiptBranch(cycle: RequestCycle): BranchUpdate | undefined {
  const [receiptId, location] = [getReceiptId(cycle.request), getRedirectTarget(cycle)];
  if (!receiptId || location === undefined) return undefined;
  const stored: StoredReceipt = [FORMAT_VERSION, location, getSaveResult(cycle, location) ?? null, cycle.flashes];
  return { id: getReceiptBranchId(receiptId), data: JSON.stringify(stored), kind: 'receipt', limit: MAX_RECEIPT_COUNT };
}

/** Repeats the response that `branch` records, with its flashes. Returns false if `branch` is not a receipt. */
export function replayReceipt(cycle: RequestCycle, receiptId: string, branch: string | undefined): boolean {
  if (!branch?.startsWith(`[${FORMAT_VERSION},`)) return false;
  const [, location, result, flashes] = JSON.parse(branch) as StoredReceipt;
  for (const flash of flashes) {
    if (!cycle.flashes.some(({ message }) => message === flash.message)) addFlash(cycle.flashes, flash);
  }
  sendReceiptCookie(cycle, formatReceipt(receiptId, location, result));
  cycle.redirect(location);
  return true;
}

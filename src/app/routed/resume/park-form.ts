// Stores a stale form while its user signs in, and replays it at their first page request afterwards.
import { AlbatrossError } from '../../../errors/classes.js';
import { RECORD_FIELD } from '../../../http/record-field.js';
import type { AppRequest } from '../../../http/request.js';
import { FIELDS, REPLAY } from '../../../http/request.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import { digest } from '../../binding/digest.js';
import { getPasswordNames } from '../../binding/entered-texts.js';
import type { FormRecord } from '../../binding/form-record.js';
import { getOwner } from '../../sessions/find-session.js';
import { LockRequired } from '../../sessions/session-errors.js';
import { captureFields, restoreFields } from '../captured-fields.js';
import { PAGE } from '../context.js';
import { DISABLED_FIELD, REVIEW_FIELD } from '../live/protocol.js';
import { isLive } from '../live/server.js';
import type { PageRequest } from '../page-request.js';
import { canonicalizeUrl } from '../router/page-url.js';
import { getSubmittedButtonFields } from '../submitted-action.js';
import type { ParkedPointer } from './parked-pointers.js';
import {
  deletePointer,
  getPointerName,
  MAX_POINTER_COUNT,
  POINTER_INFIX,
  readPointers,
  writePointer,
} from './parked-pointers.js';
import type { ParkedForm } from './parked-store.js';

/** The pointer whose form a restarted request submits. */
const replayedPointers = new WeakMap<AppRequest, ParkedPointer>();

const getUrlDigest = ({ ctx }: PageRequest): string => digest(canonicalizeUrl(ctx.currentUrl()));

/** Returns false if the form is too large to park. */
export async function parkForm(run: PageRequest, record: FormRecord): Promise<boolean> {
  const { ctx, cycle, session } = run;
  const { parkedStore, uploads } = ctx[PAGE].environment;
  const { manifest, origin } = record;
  // A field that the manifest lacks cannot be bound, and may be a password.
  const names = new Set([
    RECORD_FIELD,
    DISABLED_FIELD,
    ...manifest.fields.map((field) => field.slice(1)),
    ...getSubmittedButtonFields(cycle.request, record),
  ]).difference(new Set(getPasswordNames(manifest)));
  let id: string;
  try {
    id = await parkedStore.add({
      url: ctx.currentUrl(),
      fields: await captureFields(cycle.request, [...names], uploads),
    });
  } catch (error) {
    if (error instanceof AlbatrossError && error.code === 'limit-exceeded') return false;
    throw error;
  }
  // The forms of one page share a nonce.
  const cookieName = getPointerName(ctx, [origin.nonce, ...manifest.fields].join());
  const pointers = readPointers(ctx);
  const replaced = pointers.find((pointer) => pointer.cookieName === cookieName);
  if (replaced) await parkedStore.remove(replaced.id);
  for (const evicted of pointers.filter((pointer) => pointer !== replaced).slice(MAX_POINTER_COUNT - 1)) {
    deletePointer(ctx, evicted);
    await parkedStore.remove(evicted.id);
  }
  // A guard that redirects a signed-in user, as to a second factor, must not be sent back here at once.
  const seenBy = session.userId ? getOwner(session.id) : '';
  const userId = origin.userId as string;
  writePointer(ctx, { cookieName, id, userId, urlDigest: getUrlDigest(run), parkedAt: Date.now(), seenBy });
  return true;
}

/** Replays a form that was parked at this URL. After a sign-in that led elsewhere, redirects to the newest one. */
export function resumeParkedForm(run: PageRequest): MaybePromise {
  const { ctx, cycle, session } = run;
  const { request } = cycle;
  if (!request.getHeader('cookie')?.includes(POINTER_INFIX) || !session.userId) return;
  const pointers = readPointers(ctx).filter(({ userId }) => userId === session.userId);
  const replayed = replayedPointers.get(request);
  if (replayed) return markSeen(run, pointers, replayed);
  const isNavigation = request.getHeader('accept')?.includes('text/html') ?? true;
  if (request.getMethod() === 'GET' && isNavigation && !cycle.isProbe && !isLive(request) && !cycle.needsLock)
    return findParkedForm(run, pointers);
}

async function findParkedForm(run: PageRequest, pointers: readonly ParkedPointer[]): Promise<void> {
  const { ctx, cycle, session } = run;
  const { parkedStore } = ctx[PAGE].environment;
  // A URL that names a version of this session shows other input.
  const local = session.version ? [] : pointers.filter(({ urlDigest }) => urlDigest === getUrlDigest(run));
  const unseen = pointers.filter(({ seenBy }) => seenBy !== getOwner(session.id));
  const remaining = new Set(pointers);
  for (const pointer of new Set([...local, ...unseen])) {
    const form = await parkedStore.read(pointer.id);
    if (form && !local.includes(pointer)) {
      markSeen(run, [...remaining], undefined);
      return cycle.redirect(form.url);
    }
    if (form && (await parkedStore.remove(pointer.id))) return replayForm(run, form, pointer);
    deletePointer(ctx, pointer);
    remaining.delete(pointer);
  }
}

/** Restarts the request as the form's submission, for review only. */
async function replayForm({ ctx, cycle }: PageRequest, form: ParkedForm, pointer: ParkedPointer): Promise<never> {
  const { request } = cycle;
  request[REPLAY]();
  await restoreFields(request, form.fields, ctx[PAGE].environment.uploads);
  request[FIELDS].texts.set(REVIEW_FIELD, '');
  replayedPointers.set(request, pointer);
  throw new LockRequired();
}

/** One sign-in leads to one parked form. The others wait until their own URLs are opened. */
function markSeen(
  { ctx, session }: PageRequest,
  pointers: readonly ParkedPointer[],
  replayed: ParkedPointer | undefined,
): void {
  for (const pointer of pointers) {
    if (pointer.id === replayed?.id) deletePointer(ctx, pointer);
    else writePointer(ctx, { ...pointer, seenBy: getOwner(session.id) });
  }
}

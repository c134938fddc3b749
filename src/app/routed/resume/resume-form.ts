// The steps of the pipeline for a stale form. It is bound and rendered again, and its action does not run.
import { Redirect } from '../../../http/redirect.js';
import { FIELDS } from '../../../http/request.js';
import { createMessage } from '../../../i18n/create-message.js';
import type { MaybePromise } from '../../../text/maybe-promise.js';
import type { FormRecord } from '../../binding/form-record.js';
import { createTranslator } from '../../core/translator.js';
import { computeSubmissionId } from '../../sessions/submission-id.js';
import { openStoredFile } from '../captured-fields.js';
import { PAGE } from '../context.js';
import { isLiveChange, OTHER_USER_HEADER, REVIEW_FIELD, SIGN_IN_HEADER } from '../live/protocol.js';
import { isLive } from '../live/server.js';
import type { PageRequest } from '../page-request.js';
import { isResponse } from '../responses.js';
import { removeSubmittedButtons } from '../submitted-action.js';
import { parkForm } from './park-form.js';
import { adoptSessionAction } from './session-actions.js';
import type { StaleForm } from './stale-form.js';

/** The tag local that carries the notice through the redirect. */
const RESUMED = '__resumed__';

/** Rejects a stale form that neither can be resumed nor signs in or out. */
export function checkStaleForm(run: PageRequest): void {
  const { ctx, cycle } = run;
  const { staleForm } = run.session;
  if (!staleForm) return;
  if (adoptSessionAction(run, cycle.record as FormRecord)) return;
  if (staleForm.relation === 'otherUser' && isLive(cycle.request))
    respondToScript(run, OTHER_USER_HEADER, ctx.currentUrl(), 'resume.otherUser');
  else if (staleForm.relation === 'otherUser' || staleForm.relation === 'unknown') throw staleForm.error;
  else run.staleForm = staleForm;
}

function respondToScript(
  { ctx, cycle }: PageRequest,
  header: string,
  url: string,
  key: 'resume.otherUser' | 'resume.signIn',
): void {
  cycle.reply.status = 403;
  ctx.setHeader(header, url);
  ctx.setHeader('Content-Type', 'text/plain; charset=utf-8');
  cycle.body = createTranslator(cycle.settings.languages, ctx).translate(createMessage(key));
  cycle.hasResponse = true;
}

/** Runs the guard of a form that a signed-in user opened. A redirect is taken to lead to sign-in. */
export async function guardStaleForm(run: PageRequest, staleForm: StaleForm, guard: () => unknown): Promise<void> {
  const result = await Promise.try(guard).catch((error) => {
    if (error instanceof Redirect) return error;
    throw error;
  });
  const location = result instanceof Redirect ? result.loc : isResponse(result) && result.headers.get('location');
  if (!location) {
    if (staleForm.relation === 'signedOut' || isResponse(result)) throw staleForm.error;
    run.ctx.access = run.acceptNames('guard', result);
  } else if (isLive(run.cycle.request)) respondToScript(run, SIGN_IN_HEADER, location, 'resume.signIn');
  else if (await parkForm(run, run.record as FormRecord)) throw new Redirect(location);
  else throw staleForm.error;
}

/** Call it when the state has been restored, before the form is bound. */
export function prepareResumedState(run: PageRequest): MaybePromise {
  const { tagLocals } = run.state;
  if (RESUMED in tagLocals) {
    if (run.record || run.isCarriedOver) delete tagLocals[RESUMED];
    else run.reviewReason ??= 'resumed';
  }
  if (run.staleForm) return adoptForm(run, run.record as FormRecord);
}

async function adoptForm(run: PageRequest, record: FormRecord): Promise<void> {
  const { ctx, cycle, session, state } = run;
  const { request } = cycle;
  const { uploadPrefix, nonce } = record.origin;
  const storage = ctx[PAGE].environment.uploads;
  if (uploadPrefix) await session.uploads.adoptFiles((id, file) => openStoredFile(storage, uploadPrefix + id, file));
  if (isLiveChange(request)) return;
  request[FIELDS].texts.delete(REVIEW_FIELD);
  // The ended session may have processed this submission, so sending it again keeps its `submissionId`.
  const submissionId = state.retry?.[0] ?? (await computeSubmissionId(request, nonce));
  state.retry = [submissionId, await computeSubmissionId(request, '')];
  removeSubmittedButtons(request, record);
  run.reviewReason ??= request.getHeader('cookie') === undefined ? 'cookieMissing' : 'resumed';
}

/** Call it when the form has been bound. Redirects to a version of the page, which survives Reload. */
export function redirectToResumedState(run: PageRequest): void {
  const { cycle, session, state, page } = run;
  if (!run.staleForm || run.reviewReason !== 'resumed' || isLive(cycle.request)) return;
  // The browser may not send back the cookie of a session that this request creates.
  if (!session.exists || !page.definition.template) return;
  state.tagLocals[RESUMED] = true;
  cycle.redirect(run.views.saveVersion(state, run.encodeState()));
}

// A request to a page, from top to bottom. The core has matched it, and afterwards commits the session and sends.

import { UserError } from '../../errors/classes.js';
import { RECORD_FIELD } from '../../http/record-field.js';
import { Redirect } from '../../http/redirect.js';
import { FIELDS } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { andThen } from '../../render/awaiting.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { isPromise, settle } from '../../text/maybe-promise.js';
import type { FormRecord } from '../binding/form-record.js';
import { isInternalUrl } from '../core/destinations.js';
import type { Step } from '../core/request-cycle.js';
import { CYCLE } from '../core/request-cycle.js';
import { bindForm } from './bind-form.js';
import { requestConfirmation, restoreConfirmedFields } from './confirm.js';
import type { RoutedContext } from './context.js';
import { PAGE } from './context.js';
import { removeOversizedInput } from './oversized-input.js';
import type { PageEnvironment, RegisteredPage } from './page-request.js';
import { PageRequest } from './page-request.js';
import { processForm } from './process-form.js';
import { isControlQuery } from './query-field.js';
import { renderPage } from './render-page.js';
import { isResponse } from './responses.js';
import { restoreState, trackQueryReads } from './restore-state.js';
import { respondToReceiptQuery } from './resume/lost-response.js';
import { resumeParkedForm } from './resume/park-form.js';
import { checkStaleForm, guardStaleForm, prepareResumedState, redirectToResumedState } from './resume/resume-form.js';
import { canonicalizeUrl, getUrlPath } from './router/page-url.js';
import { checkedQuery, plainQuery } from './router/query.js';
import { MethodNotAllowed } from './router/router.js';
import { ViewStore } from './view-state/view-store.js';

type StepFunction = Step<PageRequest>[1];

/** Joins functions into one traced step. */
function runInOrder(...functions: StepFunction[]): StepFunction {
  const runFrom = (run: PageRequest, startIndex = 0): MaybePromise => {
    const { cycle } = run;
    for (let index = startIndex; index < functions.length && !cycle.hasResponse; index++) {
      const result = (functions[index] as StepFunction)(run);
      if (isPromise(result) || cycle.tasks.isBusy) return cycle.finishStep(result).then(() => runFrom(run, index + 1));
    }
  };
  return runFrom;
}

/** A step that decides the response, as by a redirect or by replaying an earlier one, ends the list. */
const STEPS: readonly Step<PageRequest>[] = [
  [
    'loadSession',
    runInOrder(
      ({ ctx }) => restoreConfirmedFields(ctx),
      ({ ctx }) => loadSession(ctx),
      respondToReceiptQuery,
      resumeParkedForm,
      checkStaleForm,
    ),
  ],
  ['validateRequest', validateRequest],
  ['runGuard', runInOrder(runGuard, removeOversizedInput, requestConfirmation)],
  ['loadPage', runInOrder(restoreState, prepareResumedState)],
  ['mergeRequest', runInOrder(bindForm, redirectToResumedState)],
  ['processRequest', processForm],
  ['displayResponse', renderPage],
];

export function handlePageRequest(
  ctx: RoutedContext,
  page: RegisteredPage,
  environment: PageEnvironment,
): MaybePromise {
  const cycle = ctx[CYCLE];
  ctx[PAGE].plugins = environment.plugins;
  ctx[PAGE].labelCache = page.labelCache;
  const runSteps = (): MaybePromise => cycle.runSteps(STEPS, new PageRequest(ctx, page, environment));
  return settle(
    () => cycle.receive(false),
    runSteps,
    (error) => {
      // A form that is too large has been read to its end, and `removeOversizedInput` reports that.
      if (!cycle.request[FIELDS].isComplete || !cycle.request.hasField(RECORD_FIELD)) throw error;
      return runSteps();
    },
  ) as MaybePromise;
}

/** Reads the session, with the lock for a POST, and its user. A repeated submission gets its first response here. */
export function loadSession(ctx: RoutedContext): MaybePromise {
  const cycle = ctx[CYCLE];
  const { session, url } = ctx[PAGE];
  return andThen(session.load(cycle.readRecord(), url), () => {
    if (cycle.hasResponse) return;
    cycle.rejectCrossSite();
    return andThen(ctx.loadUser(), () => session.checkForm());
  }) as MaybePromise;
}

/** Checks that a form was rendered for this page, and that the query fits the page's schema. */
function validateRequest(run: PageRequest): MaybePromise<unknown> {
  const { ctx, cycle, page } = run;
  const { request } = cycle;
  const ownRecord = request.getMethod() === 'POST' ? acceptForm(run) : undefined;
  if (ownRecord) applyRequestedUrl(run);
  const { url } = ctx[PAGE];
  run.views = new ViewStore(cycle, run.session, url, ownRecord, run.environment.instanceId);
  if (run.views.previousVersion) run.hookContext = trackQueryReads(run);
  // A schema is the application's code, which must not run before sign-in.
  if (ctx.getSignInGuard(page.definition)) return;
  const isSafeNext = (next: string): boolean => next !== '' && isInternalUrl(next, request, cycle.basePath);
  const schema = page.definition.query;
  return andThen(schema ? checkedQuery(url.query, isSafeNext, schema) : plainQuery(url.query, isSafeNext), (query) => {
    ctx.query = query;
  });
}

/** Returns the form's record if this page rendered it. */
function acceptForm(run: PageRequest): FormRecord | undefined {
  const { record, request } = run.cycle;
  const { actions, state } = run.page.definition;
  if (!record && !actions && !state) throw new MethodNotAllowed('POST', ['GET', 'HEAD']);
  if (!record || !(record.origin.targets ?? [record.origin.page]).includes(canonicalizeUrl(run.ctx.currentUrl()))) {
    throw new UserError('bad-request', createMessage('error.unknownForm'));
  }
  const isOwn =
    getUrlPath(String(record.origin.page)) === request.path &&
    (record.state ?? record.origin.stateDigest) !== undefined;
  run.record = record;
  if (isControlQuery(request)) return isOwn ? record : undefined;
  // Another page's form was rendered over other values, so all that it sends is new here.
  run.manifest = isOwn ? record.manifest : { ...record.manifest, pristineDigests: [] };
  return isOwn ? record : undefined;
}

/** The schema and the guard then check the new query. */
function applyRequestedUrl({ ctx, cycle, environment }: PageRequest): void {
  for (const plugin of environment.plugins) {
    const url = plugin.getRequestedUrl?.(ctx);
    if (url !== undefined)
      ctx[PAGE].url = { url, query: url.slice(cycle.request.path.length + 1), versionId: undefined };
  }
}

/** A guard's redirect is not followed if that would discard input. */
function runGuard(run: PageRequest): MaybePromise {
  const { definition } = run.page;
  const guard = run.ctx.getSignInGuard(definition) ?? definition.guard;
  if (run.staleForm && run.record?.origin.userId)
    return guardStaleForm(run, run.staleForm, () => guard?.(run.hookContext));
  if (!guard) return;
  const onResult = (result: unknown): void => {
    if (isResponse(result) && hasUnsavedInput(run)) throw createGuardError();
    run.ctx.access = run.acceptNames('guard', result);
  };
  return settle(
    () => guard(run.hookContext),
    onResult,
    (error) => {
      throw error instanceof Redirect && hasUnsavedInput(run) ? createGuardError() : error;
    },
  );
}

const createGuardError = (): UserError =>
  new UserError('forbidden', createMessage('error.accessRevoked'), { status: 403 });

const hasUnsavedInput = ({ ctx, record, sessionAction }: PageRequest): boolean =>
  record !== undefined && !sessionAction && ctx.getUnsavedInput().length > 0;

// Runs the action of a submitted form and redirects to the new state, or runs `changed` for a live form.

import { UserError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { Redirect } from '../../http/redirect.js';
import { createMessage } from '../../i18n/create-message.js';
import { andThen } from '../../render/awaiting.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { settle } from '../../text/maybe-promise.js';
import type { FormRecord } from '../binding/form-record.js';
import { getSubmittedTexts } from '../binding/manifest.js';
import { runAction } from '../core/run-action.js';
import { computeSubmissionId } from '../sessions/submission-id.js';
import { respondToQuery } from './control-query.js';
import { CHANGED_FIELD } from './live/protocol.js';
import { setDefaultSaveResult, setSaveResult } from './live/receipts.js';
import { acceptRecovery } from './live/server.js';
import type { PageRequest } from './page-request.js';
import { isControlQuery } from './query-field.js';
import { recordCorrection } from './resume/corrections.js';
import { isAbandoned } from './resume/lost-response.js';
import { isolateSignIn } from './resume/session-actions.js';
import { getSubmittedActions, rejectUnrenderedActions } from './submitted-action.js';
import { encodeViewState } from './view-state/format.js';

export function processForm(run: PageRequest): MaybePromise {
  const { cycle, record } = run;
  if (!record) return;
  if (isControlQuery(cycle.request)) return respondToQuery(run);
  checkStateSize(run);
  const changedNames = getSubmittedTexts(cycle.request, CHANGED_FIELD);
  if (changedNames.length > 0) run.ctx.changedPath = '';
  return andThen(completeBinding(run), () =>
    changedNames.length > 0 ? runChanged(run, changedNames) : processSubmission(run, record),
  ) as MaybePromise;
}

function completeBinding(run: PageRequest, pluginIndex = 0): MaybePromise {
  const plugin = run.environment.plugins[pluginIndex];
  if (!plugin) return;
  const completing = plugin.completeBinding?.(run.state.values, run.ctx);
  return andThen(completing, () => completeBinding(run, pluginIndex + 1)) as MaybePromise;
}

function processSubmission(run: PageRequest, record: FormRecord): MaybePromise {
  const { cycle, session, state } = run;
  const action = findAction(run, record);
  if (action && session.isResponseEvicted) run.reviewReason = 'alreadyProcessed';
  if (action && session.isOutcomeUnknown) {
    run.reviewReason = 'outcomeUnknown';
    return andThen(computeSubmissionId(cycle.request, ''), (contentId) => {
      state.retry = [state.retry?.[0] ?? (session.submissionId as string), contentId];
    });
  }
  if (run.reviewReason) return;
  if (acceptRecovery(cycle) || isAbandoned(run)) {
    setSaveResult(cycle, 'unsaved');
    return runAndRedirect(run, undefined);
  }
  if (!action) return runAndRedirect(run, undefined);
  recordCorrection(run);
  const isolated = run.sessionAction === 'in' ? isolateSignIn(run, action) : action;
  const { retry } = state;
  if (!retry) return runAndRedirect(run, isolated);
  return andThen(computeSubmissionId(cycle.request, ''), (contentId) => {
    if (retry[1] === contentId) session.retriedSubmissionId = retry[0];
    state.retry = undefined;
    return runAndRedirect(run, isolated);
  }) as MaybePromise;
}

/** Runs `action` and the tasks that it starts, and redirects to the new state unless they have responded. */
function runAndRedirect(run: PageRequest, action: (() => unknown) | undefined): MaybePromise {
  const { cycle, session, state, views } = run;
  const finishTasks = (result: unknown): MaybePromise => {
    run.acceptResponse(result);
    if (cycle.tasks.isBusy) return cycle.tasks.finish();
  };
  return settle(
    () =>
      andThen(
        run.uploads.runUnlessRejected(() => action && runAction(cycle, action)),
        finishTasks,
      ),
    () => {
      if (cycle.hasResponse) return;
      cycle.redirect(session.isRemoved ? run.ctx.currentUrl() : views.saveVersion(state, run.encodeState()));
    },
    (error) => {
      if (error instanceof Redirect && !session.isRemoved) views.retireSource();
      throw error;
    },
  );
}

/** Input that makes the state too large to store is rejected before anything runs. */
function checkStateSize(run: PageRequest): void {
  const { request } = run.cycle;
  const { maxBytes } = run.session;
  const inputLength = request
    .fieldNames()
    .reduce((sum, name) => sum + String(request.fieldValue(name) ?? '').length, 0);
  // JSON takes at most six bytes for a character.
  if ((run.views.storedState?.length ?? 0) * 3 + inputLength * 6 < maxBytes / 2) return;
  const { hasPassword } = run.state;
  const byteCount = Buffer.byteLength(encodeViewState(run.state));
  if (byteCount * (hasPassword ? 4 / 3 : 1) + request.path.length + request.query.length + 200 <= maxBytes) return;
  throw new UserError('limit-exceeded', createMessage('error.formBytesLimit', { limit: maxBytes }), { status: 413 });
}

async function runChanged(run: PageRequest, changedNames: readonly string[]): Promise<void> {
  const { ctx, cycle, page, environment } = run;
  const renderedNames = new Set(run.manifest?.fields.map((field) => field.slice(1)));
  const getPath = (name: string): string =>
    environment.plugins
      .values()
      .map((plugin) => plugin.getControlPath?.(name, ctx))
      .find(Boolean) ?? name;
  for (const path of new Set(changedNames.filter((name) => renderedNames.has(name)).map(getPath))) {
    if (cycle.hasResponse) return;
    ctx.changedPath = path;
    run.acceptResponse(await page.definition.changed?.(ctx, path));
  }
}

/** Returns a call of the action whose button was submitted, if the page has one. */
function findAction({ ctx, cycle, page }: PageRequest, record: FormRecord): (() => unknown) | undefined {
  const { actions = {} } = page.definition;
  const isAction = (name: string): boolean => Object.hasOwn(actions, name);
  const submitted = getSubmittedActions(cycle.request, record.buttons ?? []);
  const action = submitted.find(({ name }) => isAction(name));
  if (action) {
    return () => {
      setDefaultSaveResult(cycle, action.name);
      return actions[action.name]?.(ctx, action.argument);
    };
  }
  rejectUnrenderedActions(cycle.request, record.manifest, isAction);
  const { development, log } = cycle.settings;
  const name = submitted[0]?.name ?? '';
  const hint = development && /^\w+$/.test(name) && didYouMean(name, Object.keys(actions));
  if (hint) log.warnOnce(`The page ${page.pattern} has no action for the button "${name}"${hint}`);
  return undefined;
}

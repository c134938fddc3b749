// Runs `data` and the template, and completes the page's forms.
import { ApplicationError, UserError } from '../../errors/classes.js';
import { TemplateError } from '../../errors/template-error.js';
import { FIELDS } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { FormOutline } from '../../languages/albatross/runtime/form-outline.js';
import { andThen } from '../../render/awaiting.js';
import type { Namespace } from '../../render/scope.js';
import { SCOPE } from '../../template/private-keys.js';
import { escapeHtml } from '../../text/escape-html.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { settle } from '../../text/maybe-promise.js';
import { normalizeText } from '../binding/browser-values.js';
import { createTranslator, getUserMessage } from '../core/translator.js';
import { appendUnsavedInput } from '../core/unsaved-input.js';
import { logFailure } from '../core/write-error-page.js';
import {
  createAlreadyProcessedError,
  createCookieMissingError,
  createUnknownOutcomeError,
} from '../sessions/session-errors.js';
import { bindForm } from './bind-form.js';
import { PAGE } from './context.js';
import { isLiveChange } from './live/protocol.js';
import { isLive } from './live/server.js';
import { insertNotices } from './notices.js';
import { insertFieldNotices } from './oversized-input.js';
import type { PageRequest } from './page-request.js';
import { rebuildState } from './restore-state.js';
import { isRejectedVersion } from './resume/corrections.js';
import { pruneEarlierInput } from './view-state/earlier-input.js';

export function renderPage(run: PageRequest): MaybePromise {
  const { ctx, cycle, page } = run;
  if (run.reviewReason && run.record && !page.definition.template)
    throw run.reviewReason === 'oversized' ? cycle.request[FIELDS].createSizeError() : createReviewError(run);
  return settle(
    () => runData(run),
    (isRendered) => {
      if (!isRendered) return;
      const send = ctx[PAGE].download?.send;
      return send ? send() : ctx.writeContent(finishPage(run, ctx.popContentTrap()));
    },
    (error) => {
      // The page cannot be rendered from a state that other code may have created, so it starts from a new one.
      const isForeignState = run.isRestored && !run.views.visitId.startsWith(run.environment.instanceId);
      if (!isForeignState || !(error instanceof TemplateError || error instanceof TypeError)) throw error;
      logFailure(cycle.settings, cycle.request, error);
      return renderRebuilt(run);
    },
  );
}

/** Runs `data`, and then the template unless `data` has responded. Returns whether the template ran. */
function runData(run: PageRequest): MaybePromise<boolean> {
  const { ctx, cycle, page } = run;
  return andThen(page.definition.data?.(ctx), (result) => {
    const dataNames = run.acceptNames('data', result);
    return andThen(
      cycle.tasks.isBusy ? cycle.tasks.finish() : undefined,
      () => !cycle.hasResponse && runTemplate(run, dataNames),
    );
  }) as MaybePromise<boolean>;
}

function runTemplate({ ctx, page, state }: PageRequest, dataNames: Namespace): MaybePromise<true> {
  const { template } = page.definition;
  if (!template)
    throw new ApplicationError(
      'misuse',
      `The page ${page.pattern} needs a template, since its data returned no response`,
    );
  return andThen(typeof template === 'string' ? template : template(ctx), (name) => {
    const names = ctx.createTemplateNames(!ctx[PAGE].download);
    ctx[SCOPE].locals = Object.assign(names, ctx.access, dataNames, state.tagLocals, ctx.state);
    // A form's record is written last, so nothing may be sent before the page is whole.
    ctx.pushContentTrap();
    return andThen(ctx.loadTemplate(String(name)).toHtmlEagerly(ctx, new FormOutline(ctx[SCOPE].output)), () => true);
  }) as MaybePromise<true>;
}

async function renderRebuilt(run: PageRequest): Promise<void> {
  const { ctx } = run;
  ctx.resetContent();
  ctx[PAGE].forms = undefined;
  await rebuildState(run);
  await bindForm(run);
  if (!run.cycle.hasResponse) await renderPage(run);
}

function createReviewError({ reviewReason }: PageRequest): UserError {
  if (reviewReason === 'outcomeUnknown') return createUnknownOutcomeError();
  if (reviewReason === 'cookieMissing') return createCookieMissingError();
  if (reviewReason === 'resumed')
    return new UserError('session-conflict', createMessage('resume.notice'), { status: 409 });
  if (reviewReason === 'oversized')
    return new UserError('limit-exceeded', createMessage('oversized.notice'), { status: 413 });
  if (reviewReason === 'alreadyProcessed') return createAlreadyProcessedError();
  return new UserError('session-conflict', createMessage('error.stateChanged'), { status: 409 });
}

function finishPage(run: PageRequest, rendered: string): string {
  const { ctx, cycle, state, views } = run;
  const { tagLocalNames, forms, shownFlashes } = ctx[PAGE];
  for (const name of tagLocalNames ?? []) if (!(name in state.values)) state.tagLocals[name] = ctx.locals[name];
  pruneEarlierInput(state, forms?.manifests ?? [], ctx);
  const takesFocus = !isLiveChange(cycle.request);
  let html = insertNotices(rendered, 'albatross-upload-notice', run.uploads.getNotices(), takesFocus);
  if (run.reviewReason && (run.record || run.reviewReason === 'resumed' || run.unboundInput.length > 0)) {
    const translator = createTranslator(cycle.settings.languages, ctx);
    const error = createReviewError(run);
    const [marked, otherMessages] = insertFieldNotices(run, html, translator);
    const messages = [translator.translate(getUserMessage(error)), ...otherMessages];
    html = insertNotices(marked, 'albatross-review-notice', messages, takesFocus);
    const missingInput = run.unboundInput.filter(({ text }) => !html.includes(escapeHtml(normalizeText(text))));
    if (run.oversizedText) missingInput.push(run.oversizedText);
    html = appendUnsavedInput(html, missingInput, translator);
    // The script of a live form would show an error status in a dialog.
    if (run.record && !isLive(cycle.request)) cycle.reply.status = error.status;
  }
  const { outline } = ctx[SCOPE];
  if (forms && html === rendered && outline?.isComplete()) forms.outline = outline;
  if (forms) forms.isRejected = isRejectedVersion(run, rendered, shownFlashes);
  const isDraft = run.record !== undefined || run.isCarriedOver;
  const page = ctx.finishForms(
    html,
    isDraft ? views.saveDraft(state, run.encodeState()) : views.linkRendered(state, () => run.encodeState()),
  );
  // No placeholder is left, so the response need not be searched again.
  ctx[PAGE].forms = undefined;
  return page;
}

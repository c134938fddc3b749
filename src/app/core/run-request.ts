// What surrounds `handleRequest` in every application: committing the session, sending the response, and failure.

import { SessionExpired, UserError } from '../../errors/classes.js';
import { ClientGone } from '../../http/exchange.js';
import { Redirect } from '../../http/redirect.js';
import type { AppRequest } from '../../http/request.js';
import { DISPOSE, EXCHANGE } from '../../http/request.js';
import { andThen } from '../../render/awaiting.js';
import { SCOPE } from '../../template/private-keys.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { LockRequired } from '../sessions/session-errors.js';
import type { RequestContext } from './context.js';
import { describeError } from './error-pages.js';
import { CYCLE } from './request-cycle.js';
import type { ErrorPageSource } from './write-error-page.js';
import { logFailure, writeErrorPage } from './write-error-page.js';

type Context = RequestContext<object>;

/** What this file calls of an application. */
export interface RequestHandler<Ctx extends Context> extends ErrorPageSource<Ctx> {
  createContext(): Ctx;
  createFallbackContext(): Ctx;
  handleRequest(ctx: Ctx): MaybePromise;
  saveSession(ctx: Ctx): MaybePromise;
  handleException(ctx: Ctx, request: AppRequest, error: unknown): MaybePromise;
  handleSessionExpired(ctx: Ctx, request: AppRequest, error: SessionExpired): MaybePromise;
}

/** Responds to a request, whatever goes wrong, and returns the status. */
export async function runRequest<Ctx extends Context>(
  app: RequestHandler<Ctx>,
  request: AppRequest,
  needsLock = false,
): Promise<number> {
  let ctx: Ctx | undefined;
  try {
    ctx = app.createContext();
    ctx.setRequest(request);
    const cycle = ctx[CYCLE];
    cycle.needsLock = needsLock;
    // V8 allocates a function literal that is assigned to a property in the old generation. It would keep the whole
    // request alive until the next full collection.
    cycle.reply.beforeStreaming = app.saveSession.bind(app, ctx);
    try {
      const handling = app.handleRequest(ctx);
      if (handling) await handling;
    } catch (error) {
      if (error instanceof UserError && error.status !== 404 && error.status !== 405) cycle.rejectCrossSite();
      if (!(error instanceof Redirect)) throw error;
      await applyRedirect(ctx, error);
    }
    const sending = commitAndSend(app, ctx);
    if (sending) await sending;
  } catch (error) {
    if (ctx && error instanceof LockRequired && !needsLock) return restartWithLock(app, ctx);
    ctx ??= createFallbackContext(app, request);
    await recover(app, ctx, error);
  }
  const { session, reply } = ctx[CYCLE];
  const releasing = session.release();
  const disposing = request[DISPOSE]();
  if (releasing || disposing) await Promise.all([releasing, disposing]);
  reply.end();
  return reply.status;
}

async function applyRedirect(ctx: Context, { loc, status }: Redirect): Promise<void> {
  const cycle = ctx[CYCLE];
  await cycle.tasks.finish();
  cycle.isRedirecting = true;
  cycle.body = undefined;
  ctx.sendRedirect(loc, status);
}

/** Saves the session, and only then hands over what remains of the response. */
function commitAndSend<Ctx extends Context>(app: RequestHandler<Ctx>, ctx: Ctx): MaybePromise {
  const cycle = ctx[CYCLE];
  const { reply } = cycle;
  if (reply.backlog) return reply.backlog.then(() => commitAndSend(app, ctx));
  reply.collect();
  cycle.isEnding = true;
  if (typeof cycle.body === 'string') cycle.body = ctx.finishForms(cycle.body);
  else if (!cycle.hasResponse) ctx.writeContent(ctx.finishForms(ctx[SCOPE].output.take()));
  return andThen(app.saveSession(ctx), () => {
    if (cycle.body !== undefined) reply.send(cycle.body);
    return andThen(cycle.hasResponse ? undefined : ctx.flushContent(), () => reply.backlog);
  }) as MaybePromise;
}

async function restartWithLock<Ctx extends Context>(app: RequestHandler<Ctx>, ctx: Ctx): Promise<number> {
  const { request, reply, session, tasks } = ctx[CYCLE];
  await tasks.abandon();
  await session.release();
  reply.restart();
  if (!request[EXCHANGE].isDisconnected) return runRequest(app, request, true);
  reply.abort();
  return reply.status;
}

function createFallbackContext<Ctx extends Context>(app: RequestHandler<Ctx>, request: AppRequest): Ctx {
  const ctx = app.createFallbackContext();
  ctx.setRequest(request);
  return ctx;
}

async function recover<Ctx extends Context>(app: RequestHandler<Ctx>, ctx: Ctx, error: unknown): Promise<void> {
  const cycle = ctx[CYCLE];
  const { request, reply } = cycle;
  const report = (failure: unknown): unknown => logFailure(cycle.settings, request, failure);
  await cycle.tasks.abandon();
  await reply.backlog?.catch(() => {});

  if (error instanceof ClientGone) {
    // The user may have left by submitting a form in the part that had arrived, so the session is still needed.
    const isSaved = cycle.isEnding;
    cycle.isEnding = true;
    if (!isSaved) await Promise.try(() => app.saveSession(ctx)).catch(report);
    return reply.abort();
  }
  await Promise.try(() => cycle.session.rollBack()).catch(report);
  if (reply.hasBegun) {
    report(error);
    return reply.abort();
  }
  await sendErrorResponse(app, ctx, error).catch(async (secondError) => {
    report(error);
    await cycle.tasks.abandon();
    const fallback = createFallbackContext(app, request);
    fallback[CYCLE].record = cycle.record;
    discardResponse(fallback, secondError);
    writeErrorPage(app, fallback, secondError, false);
    fallback.flushContent();
  });
}

async function sendErrorResponse<Ctx extends Context>(
  app: RequestHandler<Ctx>,
  ctx: Ctx,
  error: unknown,
): Promise<void> {
  const cycle = ctx[CYCLE];
  discardResponse(ctx, error);
  try {
    if (error instanceof Redirect) throw error;
    if (error instanceof SessionExpired) await app.handleSessionExpired(ctx, cycle.request, error);
    else await app.handleException(ctx, cycle.request, error);
    await cycle.tasks.finish();
  } catch (thrown) {
    if (!(thrown instanceof Redirect)) throw thrown;
    await applyRedirect(ctx, thrown);
  }
  // A handler may turn saving on again, to recover to a page of its choice.
  await (cycle.isSaving ? commitAndSend(app, ctx) : ctx.flushContent());
}

/** Drops the incomplete response. What is written from now on is sent whole, and stores nothing. */
function discardResponse(ctx: Context, error: unknown): void {
  const cycle = ctx[CYCLE];
  ctx.resetContent();
  cycle.reply.reset();
  cycle.request.setStatus(describeError(error).status);
  ctx.setSaveSession(false);
  cycle.isRedirecting = cycle.hasResponse = cycle.isDownload = false;
  cycle.body = undefined;
}

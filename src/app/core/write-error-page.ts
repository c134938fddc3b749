import { SecurityError, UserError } from '../../errors/classes.js';
import { summaryOf } from '../../http/logger.js';
import type { AppRequest } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { randomBytes } from '../../session/random.js';
import { SCOPE } from '../../template/private-keys.js';
import type { Template } from '../../template/template.js';
import type { RequestContext } from './context.js';
import { builtInErrorPage, describeError, formatException } from './error-pages.js';
import { CYCLE } from './request-cycle.js';
import type { Settings } from './settings.js';
import { createTranslator } from './translator.js';
import { appendUnsavedInput, isOwnSubmission } from './unsaved-input.js';

/** The methods of an application that an error page depends on, which a subclass may override. */
export interface ErrorPageSource<Ctx> {
  loadBadurlTemplate(ctx: Ctx): Template | undefined;
  formatException(error: unknown): [stack: string, template: string];
}

/** Logs a failed request. Returns the reference that the user is shown, or `''` if the request was the cause. */
export function logFailure({ log, operations }: Settings, request: AppRequest, error: unknown): string {
  const { status } = describeError(error);
  const { path, id: requestId } = request;
  const method = request.getMethod();
  const prefix = operations.showsIds ? `${requestId} ` : '';
  const summary = `${prefix}${method} ${path} ${status} ${summaryOf(error).split('\n', 1)[0]}`;
  if (error instanceof UserError) {
    const isNotable = error instanceof SecurityError || error.code === 'limit-exceeded';
    log.write(isNotable ? 'warn' : 'info', summary, { method, path, status, requestId, error });
    return '';
  }
  const reference = randomBytes(5).toString('hex');
  log.write('error', `[${reference}] ${summary}`, { method, path, status, reference, requestId, error });
  return reference;
}

export const loadOptionalTemplate = (ctx: RequestContext<object>, name: string): Template | undefined =>
  ctx[CYCLE].settings.resources.hasTemplate(name) ? ctx.loadTemplate(name) : undefined;

/** Returns the attributes that the built-in page's `<style>` needs, or undefined if the policy forbids it. */
export function getStyleAttributes(ctx: RequestContext<object>): string | undefined {
  const policy = ctx.getHeader('Content-Security-Policy')?.join(';') ?? '';
  const sources = /style-src [^;]*/.exec(policy)?.[0] ?? /default-src [^;]*/.exec(policy)?.[0];
  if (sources === undefined) return '';
  const { nonce } = ctx[CYCLE];
  if (sources.includes(nonce)) return ` nonce="${nonce}"`;
  return sources.includes("'unsafe-inline'") ? '' : undefined;
}

/** Logs a failure and writes its page, with what the user typed: the application's own template if that works. */
export function writeErrorPage<Ctx extends RequestContext<object>>(
  app: ErrorPageSource<Ctx>,
  ctx: Ctx,
  error: unknown,
  mayUseTemplate = true,
): void {
  const cycle = ctx[CYCLE];
  const { settings, request } = cycle;
  const description = describeError(error);
  const { status } = description;
  const translator = createTranslator(settings.languages, ctx, description.title);
  const isProcessed = cycle.hasActionReturned && status >= 500 && status !== 503;
  const message = [description.message, ...(isProcessed ? [createMessage('errorPage.alreadyProcessed')] : [])]
    .map(translator.translate)
    .join(' ');
  const reference = logFailure(settings, request, error);
  const [stack, position] = settings.development && reference ? app.formatException(error) : ['', ''];
  request.setStatus(status);
  if (status === 503) ctx.setHeader('Retry-After', 5);
  if (status === 408) ctx.setHeader('Connection', 'close');

  const details = [position, stack];
  let html: string | undefined;
  try {
    ctx.prepareErrorPage(error);
    const template =
      mayUseTemplate &&
      (status === 404 ? app.loadBadurlTemplate(ctx) : loadOptionalTemplate(ctx, description.template));
    if (template) {
      Object.assign(ctx.locals, { status, message, reference, python_exc: stack, html_exc: position });
      template.toHtml(ctx);
      html = ctx.finishForms(ctx[SCOPE].output.take());
    }
  } catch (secondError) {
    logFailure(settings, request, secondError);
    ctx.resetContent();
    if (settings.development) details.push(formatException(secondError)[0]);
  }
  const link = status === 404 ? ctx.redirectUrl('') : ctx.currentUrl();
  html ??= builtInErrorPage(
    { title: translator.translate(description.title), message },
    { translator, reference, link, details, styleAttributes: getStyleAttributes(ctx) ?? null },
  );
  ctx.writeContent(isOwnSubmission(cycle) ? appendUnsavedInput(html, ctx.getUnsavedInput(), translator) : html);
}

import { AlbatrossError, SessionExpired, UserError } from '../../errors/classes.js';
import type { KeyedMessage } from '../../errors/keyed-message.js';
import { TemplateError } from '../../errors/template-error.js';
import { traceOf } from '../../http/logger.js';
import { createMessage } from '../../i18n/create-message.js';
import { escapeHtml } from '../../text/escape-html.js';
import { ENGLISH_TRANSLATOR, getUserMessage, type Translator } from './translator.js';

/** The content of the error page for a failed request. */
export interface ErrorDescription {
  readonly status: number;
  readonly title: KeyedMessage;
  readonly message: string | KeyedMessage;
  /** The application's own template for it. */
  readonly template: string;
}

export const NOT_FOUND_TEMPLATE = 'not_found.html';

export const notFound = (): UserError =>
  new UserError('unknown-page', createMessage('error.notFound'), { status: 404 });

/** The browser discards this response, and repeats the request if the user follows the link. */
export const prefetchDeclined = (): UserError =>
  new UserError('bad-request', createMessage('error.prefetchDeclined'), { status: 412 });

export const isErrorTemplate = (name: string): boolean =>
  /^(?:not_found|session_expired|request_error|uncaught_exception|confirmation_page)$/i.test(name);

export function describeError(error: unknown): ErrorDescription {
  if (error instanceof UserError) {
    const message = getUserMessage(error);
    const status = Number.isInteger(error.status) && error.status >= 400 && error.status <= 599 ? error.status : 400;
    if (error instanceof SessionExpired)
      return { status, message, title: createMessage('errorPage.expiredTitle'), template: 'session_expired.html' };
    if (status === 404)
      return { status, message, title: createMessage('errorPage.notFoundTitle'), template: NOT_FOUND_TEMPLATE };
    return { status, message, title: createMessage('errorPage.rejectedTitle'), template: 'request_error.html' };
  }
  const template = 'uncaught_exception.html';
  if (error instanceof AlbatrossError && error.code === 'store-unavailable') {
    const message = createMessage('error.unavailable');
    return { status: 503, title: createMessage('errorPage.unavailableTitle'), message, template };
  }
  return {
    status: 500,
    title: createMessage('errorPage.failedTitle'),
    message: createMessage('error.internal'),
    template,
  };
}

/** The JavaScript stack, then the template's position and chain of callers if the error has one. */
export function formatException(error: unknown): [stack: string, template: string] {
  return [traceOf(error), error instanceof TemplateError ? error.message : ''];
}

const BUILT_IN_CSS = `:root{color-scheme:light dark}
body{font:1rem/1.5 system-ui,sans-serif;max-width:60rem;margin:4rem auto;padding:0 1rem}
h1{font-size:1.5rem}button{font:inherit;padding:.5rem 1rem;margin:0 .5rem .5rem 0}pre{overflow:auto;padding:1rem;background:#8882;border-radius:.4rem}`;

export interface ErrorPageParts {
  readonly translator?: Translator;
  /** Null leaves the style out. */
  readonly styleAttributes?: string | null;
  readonly reference: string;
  /** The URL of the "Continue" link. */
  readonly link: string | undefined;
  /** Empty texts are left out. */
  readonly details: readonly string[];
}

/** The page for applications that have no template of their own, or whose template has failed. */
export function builtInErrorPage(
  translated: { readonly title: string; readonly message: string },
  { translator = ENGLISH_TRANSLATOR, reference, link, details, styleAttributes = '' }: ErrorPageParts,
): string {
  const translate = (message: KeyedMessage): string => escapeHtml(translator.translate(message));
  const content = [
    `<p>${escapeHtml(translated.message)}</p>`,
    reference && `<p>${translate(createMessage('errorPage.reference'))} <code>${reference}</code></p>`,
    link && `<p><a href="${escapeHtml(link)}">${translate(createMessage('errorPage.continue'))}</a></p>`,
    ...details.map((text) => text && `<pre tabindex="0">${escapeHtml(text)}</pre>`),
  ];
  return renderBuiltInPage(translated.title, content, translator.language, styleAttributes);
}

/** `content` is lines of HTML, of which the empty ones are left out. A null `styleAttributes` leaves the style out. */
export function renderBuiltInPage(
  title: string,
  content: readonly (string | undefined)[],
  language: string,
  styleAttributes: string | null,
): string {
  const style = styleAttributes === null ? '' : `<style${styleAttributes}>${BUILT_IN_CSS}</style>`;
  const lines = [
    `<!doctype html>\n<html lang="${escapeHtml(language)}">\n<meta charset="utf-8">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeHtml(title)}</title>\n${style}\n<main>\n<h1>${escapeHtml(title)}</h1>`,
    ...content,
    '</main>\n</html>\n',
  ];
  return lines.filter(Boolean).join('\n');
}

// The error and confirmation pages of a themed application. They read the names that such templates get.
import { CYCLE } from '../app/core/request-cycle.js';
import { createTranslator } from '../app/core/translator.js';
import { type Content, tags } from '../html/index.js';
import { createMessage } from '../i18n/create-message.js';
import type { PartContext } from './parts.js';

const { a, code, p, pre } = tags;

interface ErrorNames {
  readonly status: number;
  readonly message: string;
  readonly reference: string;
  readonly python_exc: string;
  readonly html_exc: string;
}

const TITLE_KEYS = {
  403: 'theme.forbiddenTitle',
  404: 'errorPage.notFoundTitle',
  500: 'errorPage.failedTitle',
  503: 'errorPage.unavailableTitle',
} as const;

function renderErrorDetails({ ctx, translate }: PartContext): Content {
  const { status, message, reference, html_exc, python_exc } = ctx.locals as unknown as ErrorNames;
  // Requesting a missing or forbidden page again would fail again.
  const href = status === 403 || status === 404 ? ctx.url('/') : ctx.currentUrl();
  return [
    p(message),
    reference && p({ class: 'muted' }, translate(createMessage('errorPage.reference')), ' ', code(reference)),
    [html_exc, python_exc].map((text) => text && pre({ tabindex: 0, dir: 'ltr' }, text)),
    p(a({ class: 'button primary', href }, translate(createMessage('errorPage.continue')))),
  ];
}

/** Assigns `title` and `pageLanguage`. An error page has no names of the application's that these could replace. */
function assignErrorNames({ ctx }: PartContext): undefined {
  const { locals } = ctx;
  const key = TITLE_KEYS[locals.status as keyof typeof TITLE_KEYS] ?? 'errorPage.rejectedTitle';
  const title = createMessage(locals.isExpired ? 'errorPage.expiredTitle' : key);
  const { language, translate } = createTranslator(ctx[CYCLE].settings.languages, ctx, title);
  Object.assign(locals, { title: translate(title), pageLanguage: language });
}

export const ERROR_PARTS = { 'error-names': assignErrorNames, 'error-details': renderErrorDetails };

const ERROR_TEMPLATE = `<al-include name="theme/layout.html"><alx-theme part="error-names">
<al-expand name="themePanel" titleargexpr="title"><alx-theme part="error-details"></al-expand>`;

const CONFIRMATION_TEMPLATE = `<al-include name="theme/layout.html">
<al-expand name="themePanel" titleargexpr="title"><p><al-value expr="message"></p><al-value expr="form"></al-expand>`;

export const ERROR_TEMPLATES: Readonly<Record<string, string>> = {
  'confirmation_page.html': CONFIRMATION_TEMPLATE,
  'not_found.html': ERROR_TEMPLATE,
  'request_error.html': ERROR_TEMPLATE,
  'uncaught_exception.html': ERROR_TEMPLATE,
  'session_expired.html': `<al-exec expr="isExpired = True">${ERROR_TEMPLATE}`,
};

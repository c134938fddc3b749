// The confirmation page for a button with `confirm`, when no script has asked first. It binds and runs nothing: its form
// submits the same fields again, with the button or without it.
import { RECORD_FIELD } from '../../http/record-field.js';
import { FIELDS } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { SCOPE } from '../../template/private-keys.js';
import { escapeHtml } from '../../text/escape-html.js';
import { markup } from '../../text/markup.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { getPasswordNames } from '../binding/entered-texts.js';
import type { FormRecord } from '../binding/form-record.js';
import { getHiddenValue } from '../binding/form-record.js';
import { getSubmittedTexts } from '../binding/manifest.js';
import { renderBuiltInPage } from '../core/error-pages.js';
import { CYCLE } from '../core/request-cycle.js';
import type { Translator } from '../core/translator.js';
import { createTranslator } from '../core/translator.js';
import { getStyleAttributes, loadOptionalTemplate } from '../core/write-error-page.js';
import { captureFields, restoreFields } from './captured-fields.js';
import type { RoutedContext } from './context.js';
import { PAGE } from './context.js';
import { CONFIRMED_FIELD } from './live/protocol.js';
import type { PageRequest } from './page-request.js';
import { canonicalizeUrl } from './router/page-url.js';
import { getSubmittedButtonFields } from './submitted-action.js';

/** A stored format: the sealed JSON [1, the fields that the page must not show, the button's fields]. */
const CAPTURED_FIELD = '__albcaptured__';
const VERSION = 1;
const SEAL_SCOPE = { purpose: 'confirmation' };
const TEMPLATE = 'confirmation_page.html';

function findQuestion({ cycle: { request } }: PageRequest, { confirmations }: FormRecord): string | undefined {
  return confirmations?.find(([, name, value]) =>
    value === undefined
      ? request.hasField(name) || request.hasField(`${name}.x`)
      : getSubmittedTexts(request, name).includes(value),
  )?.[0];
}

/** Responds with the confirmation page, if the submitted button needs one. */
export function requestConfirmation(run: PageRequest): MaybePromise {
  const { record, cycle } = run;
  if (!record?.confirmations || run.staleForm || cycle.request.hasField(CONFIRMED_FIELD)) return;
  const question = findQuestion(run, record);
  if (question !== undefined) return writeConfirmationPage(run, record, question);
}

async function renderForm(run: PageRequest, record: FormRecord, { translate }: Translator): Promise<string> {
  const { ctx, cycle, session } = run;
  const { request, settings } = cycle;
  const { uploads } = ctx[PAGE].environment;
  const buttonNames = getSubmittedButtonFields(request, record);
  const visibleNames = new Set(record.manifest.fields.map((field) => field.slice(1)))
    .difference(new Set(getPasswordNames(record.manifest)))
    .add(RECORD_FIELD);
  const { visible = [], sealed = [] } = Object.groupBy(
    request.fieldNames().filter((name) => !buttonNames.includes(name)),
    (name) => (visibleNames.has(name) && request.fieldFile(name).length === 0 ? 'visible' : 'sealed'),
  );
  const captured = [await captureFields(request, sealed, uploads), await captureFields(request, buttonNames, uploads)];
  const inputs = [
    ...visible.flatMap((name) => getSubmittedTexts(request, name).map((text) => [name, text] as const)),
    [CAPTURED_FIELD, settings.sealer.seal(JSON.stringify([VERSION, ...captured]), SEAL_SCOPE, session.formAge)],
  ].map(([name, text]) => `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(text)}">\n`);

  const [accept, cancel] = (['confirm.accept', 'confirm.cancel'] as const).map((key) =>
    escapeHtml(translate(createMessage(key))),
  );
  const { page, targets = [page] } = record.origin;
  const pageUrl = escapeHtml(String(page));
  // Only the page that rendered the form can show its input again.
  const cancelControl = targets.includes(canonicalizeUrl(String(page)))
    ? `<button formaction="${pageUrl}">${cancel}</button>`
    : `<a href="${pageUrl}">${cancel}</a>`;
  const start = `<form class="albatross-confirmation" method="post" action="${escapeHtml(ctx.currentUrl())}" enctype="multipart/form-data">`;
  return `${start}\n${inputs.join('')}<button name="${CONFIRMED_FIELD}">${accept}</button>\n${cancelControl}\n</form>`;
}

async function writeConfirmationPage(run: PageRequest, record: FormRecord, question: string): Promise<void> {
  const { ctx, cycle } = run;
  const titleMessage = createMessage('confirm.title');
  const translator = createTranslator(cycle.settings.languages, ctx, titleMessage);
  const title = translator.translate(titleMessage);
  const form = await renderForm(run, record, translator);
  const template = loadOptionalTemplate(ctx, TEMPLATE);
  if (template) {
    ctx[SCOPE].locals = Object.assign(ctx.createTemplateNames(), { title, message: question, form: markup(form) });
    ctx.pushContentTrap();
    await template.toHtmlAsync(ctx);
    cycle.body = ctx.popContentTrap();
  } else {
    const content = [`<p>${escapeHtml(question)}</p>`, form];
    cycle.body = renderBuiltInPage(title, content, translator.language, getStyleAttributes(ctx) ?? null);
  }
  cycle.hasResponse = true;
}

/** Turns a submission of the confirmation page into that of the original form. Call it before the record is read. */
export function restoreConfirmedFields(ctx: RoutedContext): MaybePromise {
  const { request, settings } = ctx[CYCLE];
  const sealed = getHiddenValue(request, CAPTURED_FIELD);
  if (sealed === undefined || request.getMethod() !== 'POST') return;
  request[FIELDS].texts.delete(CAPTURED_FIELD);
  const [, fields, buttonFields] = JSON.parse(settings.sealer.open(sealed, SEAL_SCOPE));
  const { uploads } = ctx[PAGE].environment;
  return restoreFields(request, fields, uploads).then(() =>
    request.hasField(CONFIRMED_FIELD) ? restoreFields(request, buttonFields, uploads) : undefined,
  );
}

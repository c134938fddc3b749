// A form with a file or a text that is too large is rendered again without it, with a message at its field.
import type { KeyedMessage } from '../../errors/keyed-message.js';
import type { RejectedFile } from '../../http/fields.js';
import { FIELDS } from '../../http/request.js';
import { createMessage } from '../../i18n/create-message.js';
import { getLanguageCode } from '../../i18n/language-tag.js';
import { formatByteLimit } from '../../text/byte-limit.js';
import { escapeHtml } from '../../text/escape-html.js';
import type { FieldText } from '../binding/entered-texts.js';
import { getEnteredTexts } from '../binding/entered-texts.js';
import type { FormRecord } from '../binding/form-record.js';
import { parseAttributes, removeAttribute } from '../binding/html/attributes.js';
import { createAttributesPattern } from '../binding/html/scanner.js';
import type { Translator } from '../core/translator.js';
import type { PageRequest } from './page-request.js';
import { removeSubmittedButtons } from './submitted-action.js';

/** The tag name, the attributes, and the content and end tag of a textarea. */
const CONTROL = new RegExp(String.raw`<(input|textarea)(?=\s)(${createAttributesPattern()})>([^<]*</textarea>)?`, 'gi');

/** The most text that one submission can both carry and store. */
const getMaxTextBytes = ({ cycle, session }: PageRequest): number =>
  Math.min(cycle.settings.limits.bodyBytes, session.maxBytes);

/** Returns the longest text, if the form exceeds the limit and that text is most of it. */
function findOversizedText(run: PageRequest, { manifest }: FormRecord): FieldText | undefined {
  const { request } = run.cycle;
  const { excessTextBytes, texts } = request[FIELDS];
  const maxBytes = getMaxTextBytes(run);
  let length = 0;
  for (const value of texts.values()) length += typeof value === 'string' ? value.length : value.join('').length;
  // UTF-8 takes at most three bytes for a code unit.
  if (excessTextBytes === 0 && length * 3 <= maxBytes) return undefined;
  const input = getEnteredTexts(manifest, request);
  const sizes = input.map(({ text }) => Buffer.byteLength(text));
  const totalSize = sizes.reduce((sum, size) => sum + size, 0);
  if (excessTextBytes === 0 && totalSize <= maxBytes) return undefined;
  const largestSize = sizes.reduce((largest, size) => Math.max(largest, size), 0);
  // Percent-encoding takes at most three bytes for one.
  const isCause = largestSize * 3 >= excessTextBytes && totalSize - largestSize <= Math.min(largestSize, maxBytes);
  return isCause ? input[sizes.indexOf(largestSize)] : undefined;
}

/** Removes the input that is too large from the request, and keeps the action from running. */
export function removeOversizedInput(run: PageRequest): void {
  const { record, cycle } = run;
  if (!record) return;
  const fields = cycle.request[FIELDS];
  run.oversizedText = findOversizedText(run, record);
  if (run.oversizedText) fields.texts.delete(run.oversizedText.name);
  else if (fields.excessTextBytes > 0) throw fields.createSizeError();
  if (!run.oversizedText && fields.rejectedFiles.length === 0) return;
  const textLimit = fields.excessTextBytes > 0 ? 'limits.bodyBytes' : 'maxBytes';
  const cause = run.oversizedText ? `a text over ${textLimit}` : 'a file over limits.uploadBytes, or an expired one';
  cycle.settings.log.write('warn', `POST ${cycle.request.path} had ${cause}`);
  run.reviewReason = 'oversized';
  removeSubmittedButtons(cycle.request, record);
}

function describeFile(run: PageRequest, [, filename, size]: RejectedFile, fieldLimit: number): KeyedMessage {
  if (size === 'expired') return createMessage('form.fileGone', { filename });
  const { uploadBytes } = run.cycle.settings.limits;
  const limit = Math.min(uploadBytes, fieldLimit);
  const max = formatLimit(run, size > limit ? limit : uploadBytes);
  return createMessage(size > limit ? 'oversized.file' : 'oversized.files', { filename, max });
}

const formatLimit = ({ ctx }: PageRequest, byteCount: number): string =>
  formatByteLimit(byteCount, getLanguageCode(ctx.language ?? 'en'));

/** Returns `html` with a message after each control whose input was removed, and the messages that have no control. */
export function insertFieldNotices(
  run: PageRequest,
  html: string,
  { translate }: Translator,
): [html: string, otherMessages: string[]] {
  const { rejectedFiles } = run.cycle.request[FIELDS];
  const names = new Set([
    ...rejectedFiles.map(([name]) => name),
    ...(run.oversizedText ? [run.oversizedText.name] : []),
  ]);
  if (names.size === 0) return [html, []];
  const getMessage = (name: string, fieldLimit = Number.POSITIVE_INFINITY): string =>
    name === run.oversizedText?.name
      ? translate(createMessage('oversized.text', { max: formatLimit(run, getMaxTextBytes(run)) }))
      : rejectedFiles
          .filter((file) => file[0] === name)
          .map((file) => translate(describeFile(run, file, fieldLimit)))
          .join(' ');
  const result = html.replace(CONTROL, (control, tagName: string, source: string, rest?: string) => {
    const attributes = parseAttributes(source);
    const { name = '', 'data-max-bytes': maxBytes, 'aria-describedby': describedBy = '' } = attributes;
    if (!names.delete(name)) return control;
    const id = `albatross-field-notice-${names.size}`;
    const message = escapeHtml(getMessage(name, maxBytes ? Number(maxBytes) : undefined));
    const added = `aria-invalid="true" aria-describedby="${escapeHtml(`${id} ${describedBy}`.trim())}"`;
    const others = removeAttribute(removeAttribute(source, 'aria-invalid'), 'aria-describedby');
    return `<${tagName} ${added}${others}>${rest ?? ''} <strong class="albatross-field-notice" id="${id}">${message}</strong>`;
  });
  return [result, Array.from(names, (name) => getMessage(name))];
}

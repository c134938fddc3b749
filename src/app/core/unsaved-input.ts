// Returns to the user what they typed into a form that could not be processed.

import { PASSWORDS_FIELD, RECORD_FIELD } from '../../http/record-field.js';
import { createMessage } from '../../i18n/create-message.js';
import { escapeHtml } from '../../text/escape-html.js';
import { labelFor } from '../../text/label.js';
import type { FieldText } from '../binding/entered-texts.js';
import { getEnteredTexts, getPasswordNames } from '../binding/entered-texts.js';
import { renderHiddenInput } from '../binding/form-record.js';
import type { FormManifest } from '../binding/manifest.js';
import { getSubmittedTexts } from '../binding/manifest.js';
import type { RequestCycle } from './request-cycle.js';
import type { Translator } from './translator.js';

const MAX_ROW_COUNT = 12;

export function renderPasswordNames(manifest: FormManifest): string {
  const names = getPasswordNames(manifest);
  return names.length === 0 ? '' : renderHiddenInput(PASSWORDS_FIELD, escapeHtml(JSON.stringify(names)));
}

/** Returns whether the request is a form of this application, so that another site cannot put text on its pages. */
export const isOwnSubmission = ({ request, record }: RequestCycle): boolean =>
  (request.getMethod() === 'POST' || record !== undefined) && !request.isCrossSite() && request.hasField(RECORD_FIELD);

/** Pristine fields count too, since an earlier request may have brought their text. */
export function getSubmittedInput({ request, record, settings }: RequestCycle): FieldText[] {
  const manifest = record?.manifest ?? settings.formRecords.readFields(request);
  if (manifest) return getEnteredTexts(manifest, request);
  // The record cannot be read, as after the secret has changed.
  const passwords = getSubmittedTexts(request, PASSWORDS_FIELD).join();
  return request.fieldNames().flatMap((name) => {
    if (/^__alb|pass|secret|pin$/i.test(name) || passwords.includes(JSON.stringify(name))) return [];
    return getSubmittedTexts(request, name).flatMap((text) => (text === '' ? [] : [{ name, text }]));
  });
}

/** `claim.lines[0].unitPrice` is "Claim lines 1 unit price". A form object's rows have ids, so they are numbered here. */
function createLabeller(): (name: string) => string {
  const rowsByTable = new Map<string, Map<string, number>>();
  return (name) => {
    const key = /\.inputs\.(\w+)$/.exec(name)?.[1];
    if (!key) return labelFor(name.replace(/\[(\d{1,9})\]/g, (_, index) => ` ${Number(index) + 1}`));
    const numbered = key.replace(/(?<=_)\d+(?=_)/g, (id, offset) => {
      const table = name.slice(0, offset - key.length);
      const rows = rowsByTable.get(table) ?? new Map<string, number>();
      if (!rows.has(id)) rowsByTable.set(table, rows.set(id, rows.size + 1));
      return String(rows.get(id));
    });
    return labelFor(numbered.replace(/__\w+$/, ''));
  };
}

function renderTextBox(label: string, text: string): string {
  const rowCount = Math.min(Math.max(text.split('\n').length, Math.ceil(text.length / 36)), MAX_ROW_COUNT);
  const textarea = `<textarea readonly rows="${rowCount}" cols="36">\n${escapeHtml(text)}</textarea>`;
  return `<p><label>${escapeHtml(label)}<br>${textarea}</label></p>\n`;
}

/** Puts `input` at the end of a page's main content, ready to copy. */
export function appendUnsavedInput(html: string, input: readonly FieldText[], { translate }: Translator): string {
  if (input.length === 0) return html;
  const getLabel = createLabeller();
  const boxes = input.map(({ name, text, label }) => {
    // The rows of a table usually share their labels.
    const index = label && !/\d/.test(label) && /\[(\d{1,9})\][^[]*$/.exec(name)?.[1];
    const rowLabel = index && translate(createMessage('form.cell', { label, row: Number(index) + 1 }));
    return renderTextBox(rowLabel || label || getLabel(name), text);
  });
  const heading = escapeHtml(translate(createMessage('unsavedInput.heading')));
  const hint = escapeHtml(translate(createMessage('unsavedInput.hint')));
  const section = `<section class="albatross-unsent">\n<h2>${heading}</h2>\n<p>${hint}</p>\n${boxes.join('')}</section>\n`;
  const offset = ['</main>', '</body>'].map((tag) => html.lastIndexOf(tag)).find((index) => index >= 0) ?? html.length;
  return html.slice(0, offset) + section + html.slice(offset);
}

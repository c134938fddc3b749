// Rejects a file or a text that the server would, before it is uploaded.
import { formatByteLimit } from '../../../../text/byte-limit.js';
import { listen, queryAll, setAttribute } from './dom.js';
import { createOwnElement } from './notices.js';
import { getScriptData, messages } from './page.js';

type Field = HTMLInputElement | HTMLTextAreaElement;

const notices = new Map<Field, HTMLElement>();
/** An input that has had a file removed since the last submission, which must not go on as if it had the file. */
let emptiedInput: Field | undefined;

const getLimits = (): number[] => (getScriptData()?.limits ?? '').split(' ').map(Number);

const getFields = (form: EventTarget | null, selector: string): HTMLInputElement[] =>
  queryAll<HTMLInputElement>(`${selector}[name]:enabled`).filter((field) => field.form === form);

const formatMessage = (text: string, byteCount: number, filename = ''): string =>
  text.replace('{max}', formatByteLimit(byteCount, messages.language)).replace('{filename}', () => filename);

function showNotice(field: Field, notice: HTMLElement | undefined): void {
  setAttribute(field, 'aria-invalid', notice ? 'true' : null);
  setAttribute(field, 'aria-description', notice?.textContent ?? null);
  if (notice && field.nextSibling !== notice) field.after(notice);
}

/** An empty `message` removes the notice. */
function setNotice(field: Field, message: string): void {
  if (!message && !notices.has(field)) return;
  notices.get(field)?.remove();
  if (message) notices.set(field, Object.assign(createOwnElement('div', 'field-notice', message), { role: 'alert' }));
  else notices.delete(field);
  showNotice(field, notices.get(field));
}

/** A live update knows nothing of the notices, and resets the attributes of their fields. */
function restoreNotices(): void {
  for (const [field, notice] of notices) {
    if (field.isConnected) showNotice(field, notice);
    else setNotice(field, '');
  }
}

function checkFiles(event: Event): void {
  const input = event.target as HTMLInputElement;
  const [, uploadBytes] = getLimits();
  if (input.type !== 'file' || !uploadBytes || !getFields(input.form, '[type=hidden][name^=__alb]')[0]) return;
  // The browser fires both events, and `input` has removed what `change` would find.
  if (event.type === 'change' && emptiedInput === input && !input.value) {
    event.stopImmediatePropagation();
    return;
  }
  const maxBytes = Math.min(uploadBytes, Number(input.dataset.maxBytes ?? uploadBytes));
  const otherFiles = getFields(input.form, '[type=file]').flatMap((other) =>
    other === input ? [] : [...(other.files ?? [])],
  );
  let totalBytes = otherFiles.reduce((sum, { size }) => sum + size, 0);
  const accepted = new DataTransfer();
  const errors: string[] = [];
  for (const file of input.files ?? []) {
    if (file.size > maxBytes) errors.push(formatMessage(messages.file, maxBytes, file.name));
    else if (totalBytes + file.size > uploadBytes) errors.push(formatMessage(messages.files, uploadBytes, file.name));
    else {
      totalBytes += file.size;
      accepted.items.add(file);
    }
  }
  if (errors.length > 0) [input.files, emptiedInput] = [accepted.files, input];
  else if (event.type === 'change') return;
  else if (emptiedInput === input) emptiedInput = undefined;
  setNotice(input, errors.join(' '));
}

/** Returns the field with the longest text, if the texts of `form` together exceed `maxBytes`. */
function findOversizedText(form: EventTarget | null, maxBytes: number): Field | undefined {
  const fields = getFields(form, ':is(textarea,input:not([type=hidden]))');
  if (new Blob(fields.map(({ value }) => value)).size > maxBytes)
    return fields.sort((left, right) => right.value.length - left.value.length)[0];
}

function checkSubmission(event: SubmitEvent): void {
  const [textBytes] = getLimits();
  const form = event.target;
  if (!textBytes || !getFields(form, '[type=hidden][name^=__alb]')[0]) return;
  const oversized = findOversizedText(form, textBytes);
  const field = oversized ?? (emptiedInput?.form === form ? emptiedInput : undefined);
  if (oversized) setNotice(oversized, formatMessage(messages.text, textBytes));
  else emptiedInput = undefined;
  if (!field) {
    for (const other of notices.keys()) setNotice(other, '');
    return;
  }
  event.preventDefault();
  event.stopImmediatePropagation();
  field.focus();
}

export function enforceSizeLimits(): void {
  listen('input change', checkFiles);
  listen('submit', checkSubmission);
  listen('albatross:updated', restoreNotices);
}

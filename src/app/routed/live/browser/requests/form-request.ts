// Builds the request that the browser would send for a form.
import { RECEIPT_FIELD, RECORD_FIELD } from '../../../../../http/record-field.js';
import { type Button, type Control, getValues, indexControls, isSame } from '../controls.js';
import { getAttribute } from '../dom.js';

export interface LiveRequest {
  readonly url: string;
  /** Without one, the request is a GET. */
  readonly body?: FormData | undefined;
  /** Whether it follows a redirect, and so must not continue from the version that the page shows. */
  readonly isRedirect?: boolean;
  /** See RECOVERY_HEADER. */
  readonly isRecovery?: boolean;
}

export interface FormRequest extends LiveRequest {
  /** The form's controls, with their values when the request was built. */
  readonly sentValues: ReadonlyMap<Control, string[]>;
  /** False for a change. */
  readonly isSubmission: boolean;
  readonly submitter: Button | undefined;
  /** Set when the response to a recovery says that the action has not run. */
  wasSkipped?: boolean;
}

/** Whether this script, and not the browser, is building a form's data. */
export let isBuildingRequest = false;

export const getFormSetting = (name: string, form: HTMLFormElement, button?: Button): string =>
  button?.getAttribute(`form${name}`) ?? getAttribute(form, name) ?? '';

export const getMethod = (form: HTMLFormElement, button?: Button): string =>
  getFormSetting('method', form, button).toLowerCase();

export const getActionUrl = (form: HTMLFormElement, button?: Button): URL =>
  new URL(getFormSetting('action', form, button) || location.href, document.baseURI);

export const getFiles = ({ body }: LiveRequest): File[] =>
  [...(body?.values() ?? [])].filter((value) => value instanceof File);

export const toUrlEncoded = (data: FormData): URLSearchParams =>
  new URLSearchParams(
    Array.from(data, ([name, value]) => [name, value instanceof File ? value.name : value.replace(/\r?\n/g, '\r\n')]),
  );

export function createRequest(form: HTMLFormElement, isSubmission: boolean, submitter?: Button): FormRequest {
  isBuildingRequest = true;
  const entries = new FormData(form, submitter);
  isBuildingRequest = false;
  const body = new FormData();
  for (const [name, value] of entries) if (typeof value === 'string' || value.name) body.append(name, value);
  const url = getActionUrl(form, submitter);
  const isPost = getMethod(form, submitter) === 'post';
  if (!isPost) url.search = String(toUrlEncoded(body));
  if (!isSubmission) url.hash = location.hash;
  const controls = [...indexControls().values()].filter((control) => control.form === form);
  const sentValues = new Map(controls.map((control) => [control, getValues(control)]));
  return { url: url.href, body: isPost ? body : undefined, sentValues, isSubmission, submitter };
}

/** Returns a text that is equal for two requests with the same button, values and files. */
export function getContentKey(request: LiveRequest): string {
  if (!request.body) return request.url;
  const fields = toUrlEncoded(request.body);
  fields.delete(RECORD_FIELD);
  fields.delete(RECEIPT_FIELD);
  return `${fields} ${getFiles(request).map(({ size, lastModified }) => [size, lastModified])}`;
}

export const hasNewerInput = ({ sentValues }: FormRequest): boolean =>
  [...sentValues].some(([control, values]) => !isSame(getValues(control), values));

/** A file that has changed on disk since it was selected cannot be read, and fails any request that includes it. */
export async function hasUnreadableFile(request: LiveRequest): Promise<boolean> {
  const results = await Promise.allSettled(getFiles(request).map((file) => file.slice(0, 1).arrayBuffer()));
  return results.some(({ status }) => status === 'rejected');
}

import { ApplicationError } from '../../errors/classes.js';
import type { RequestLimits } from '../../http/limits.js';
import type { ScannedForm } from './form-scan.js';
import { getPristineTexts } from './html/controls.js';
import { scanHtml } from './html/scanner.js';
import type { FormManifest } from './manifest.js';

/** The record, the button, and the other hidden fields of the toolkit. */
const OWN_FIELD_COUNT = 4;
/** Percent-encoding makes a byte up to this many. */
const MAX_ENCODING_FACTOR = 3;
const UNSUBMITTED_TYPE = /^(?:submit|image|button|reset|file)$/;

/** The size of what a form submits unedited. */
interface PristineSize {
  readonly fieldCount: number;
  readonly byteCount: number;
}

function measureEntries(entries: [name: string, text: string][], isMultipart: boolean): PristineSize {
  const byteCount = isMultipart
    ? Buffer.byteLength(entries.flat().join(''))
    : new URLSearchParams(entries).toString().length;
  return { fieldCount: entries.length, byteCount };
}

function measureHtml(formHtml: string): PristineSize {
  const [form] = scanHtml(formHtml, 'values').forms;
  const controls = form?.controls.filter(({ type, attributes }) => attributes.name && !UNSUBMITTED_TYPE.test(type));
  const entries = [...Map.groupBy(controls ?? [], ({ attributes }) => attributes.name as string)].flatMap(
    ([name, group]) => getPristineTexts(group).map((text): [string, string] => [name, text.replaceAll('\n', '\r\n')]),
  );
  return measureEntries(entries, form?.attributes.enctype?.toLowerCase() === 'multipart/form-data');
}

/** For a form that is streamed. Its values are unknown, and so is whether its boxes are checked. */
function measureManifest({ fields, types = '' }: FormManifest): PristineSize {
  const textFields = fields.filter((_, index) => !'cobf'.includes((types[index] ?? 'u').toLowerCase()));
  return measureEntries(
    textFields.map((field) => [field.slice(1), '']),
    false,
  );
}

/** Returns the part of `html` that is `form`, or `''` if it is not all there. */
export const getFormHtml = (html: string, form: ScannedForm | undefined): string =>
  form?.end === undefined ? '' : html.slice(form.start - '<form'.length, form.end);

/** Throws if a form could not be submitted even unedited. `recordLength` is that of its hidden fields. */
export function checkFormLimits(
  manifest: FormManifest,
  formHtml: string,
  recordLength: number,
  limits: RequestLimits,
): void {
  const fieldCount = manifest.fields.length;
  const maxByteCount = formHtml ? Buffer.byteLength(formHtml) * MAX_ENCODING_FACTOR : fieldCount * 200;
  if (fieldCount + OWN_FIELD_COUNT <= limits.fields && recordLength + maxByteCount <= limits.bodyBytes) return;
  const pristine = formHtml ? measureHtml(formHtml) : measureManifest(manifest);
  const sizes = { fields: pristine.fieldCount + OWN_FIELD_COUNT, bodyBytes: pristine.byteCount + recordLength };
  for (const name of ['fields', 'bodyBytes'] as const) {
    if (sizes[name] <= limits[name]) continue;
    const size = `${sizes[name]} ${name === 'fields' ? 'fields' : 'bytes'}`;
    const fix = 'render less input on one page, or raise the limit';
    throw new ApplicationError(
      'limit-exceeded',
      `A form would submit ${size}, and limits.${name} is ${limits[name]}; ${fix}`,
    );
  }
}

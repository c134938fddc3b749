// Finds the fields that drafts cover, and reads and writes them.
import { PASSWORDS_FIELD, RECORD_FIELD } from '../../../../../http/record-field.js';
import {
  type Control,
  editedControls,
  getRenderedValues,
  getValues,
  isButton,
  isCheckable,
  isSame,
  setValues,
} from '../controls.js';
import { getAttribute, queryAll } from '../dom.js';
import { getMethod } from '../requests/form-request.js';
import { getCellTexts, ROW_NAME } from '../rows.js';

/** One control, or the checkboxes or radio buttons of a form that share a name. */
export type Field = [Control, ...Control[]];
export type FieldIndex = ReadonlyMap<string, Field>;

const SECRET_AUTOCOMPLETE = /password|cc-|one-time-code/i;
const SECRET_NAME = /passw|passphrase|passcode|pwd|card.?n(?:um|o\b)|cvv|cvc|(?:\b|_)(?:t?otp|pin)(?:\b|_)/i;

/** A "show password" button changes the type of its control. */
const passwordControls = new WeakSet<Control>();

/** Returns the hidden inputs that have the name `name`, by form. */
export const getHiddenValues = (name: string): Map<unknown, string> =>
  new Map(queryAll<HTMLInputElement>(`input[name=${name}]`).map(({ form, value }) => [form, value]));

/** Returns the fields of the page's POST forms. A key is a name and its occurrence. */
export function indexFields(): FieldIndex {
  const [records, passwordNames] = [getHiddenValues(RECORD_FIELD), getHiddenValues(PASSWORDS_FIELD)];
  const fields = new Map<string, Field>();
  const counts = new Map<string, number>();
  for (const control of queryAll<Control>('input[name]:not([type=hidden]),select[name],textarea[name]')) {
    const { form, name, type } = control;
    if (type === 'password') passwordControls.add(control);
    if (!form || !records.has(form) || getMethod(form) === 'get' || isButton(control)) continue;
    const isSecret =
      passwordControls.has(control) ||
      passwordNames.get(form)?.includes(JSON.stringify(name)) ||
      SECRET_AUTOCOMPLETE.test(getAttribute(control, 'autocomplete') ?? '') ||
      SECRET_NAME.test(name);
    if (isSecret || getAttribute(control.closest('[draft]') ?? form, 'draft') === 'off') continue;
    const count = counts.get(name) ?? 0;
    const group = fields.get(`${name} ${count - 1}`);
    if (group?.[0].form === form && isCheckable(control) && isCheckable(group[0])) group.push(control);
    else {
      fields.set(`${name} ${count}`, [control]);
      counts.set(name, count + 1);
    }
  }
  return fields;
}

export const getFieldValues = (field: Field): string[] => field.flatMap(getValues);

export const getRenderedFieldValues = (field: Field): string[] => field.flatMap(getRenderedValues);

/** Sets the controls that the user could. Their events fire later, so that a live change includes all fields of a draft. */
export function setFieldValues(field: Field, values: readonly string[]): void {
  for (const control of field) {
    const oldValues = getValues(control);
    if (!control.matches(':disabled,[readonly]')) setValues(control, values);
    if (isSame(getValues(control), oldValues)) continue;
    editedControls.add(control);
    queueMicrotask(() => {
      for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
    });
  }
}

/**
 * Returns a function that computes a digest of a field as rendered. A field that is known only by its position also
 * includes its row, so that a draft is not applied to another record.
 */
export function createDigester(fields: FieldIndex): (field: Field) => number {
  const getRowName = ([{ name }]: Field): string => ROW_NAME.exec(name)?.slice(1, 3).join() ?? name;
  const rows = Map.groupBy(fields.values(), getRowName);
  return (field) => {
    const [control] = field;
    const row = rows.get(getRowName(field)) ?? [];
    const parts: unknown[] = [getRenderedFieldValues(field)];
    if (row.length > 1 || ROW_NAME.test(control.name))
      parts.push(row.map(getRenderedFieldValues), getCellTexts(control));
    if (row.some(([{ form }]) => form !== control.form)) {
      const form = control.form as HTMLFormElement;
      const identifiers = queryAll<Control>('button,[type=submit],[type=hidden]:not([name^=__alb])');
      parts.push(
        getAttribute(form, 'action'),
        identifiers.flatMap((other) => (other.form === form ? other.name + other.value : [])),
      );
    }
    let digest = 0;
    for (const character of JSON.stringify(parts)) digest = (digest * 65_599 + character.charCodeAt(0)) % 2 ** 36;
    return digest;
  };
}

function getLabelText(label: Element | null | undefined): string {
  const copy = label?.cloneNode(true) as Element | undefined;
  for (const control of copy ? queryAll('select,textarea,button,[aria-hidden]', copy) : []) control.remove();
  return copy?.textContent.trim() ?? '';
}

export function getFieldLabel([control, second]: Field): string {
  const legend = second && control.closest('fieldset')?.querySelector('legend');
  return control.ariaLabel || getLabelText(legend ?? control.labels?.[0]) || control.name;
}

/** Returns `values` as the user reads them: the labels of options, and otherwise the text. */
export function formatValues(field: Field, values: readonly string[]): string {
  const [control] = field;
  const formatValue = (value: string): string => {
    if (control instanceof HTMLSelectElement)
      return [...control.options].find((option) => option.value === value)?.label ?? value;
    if (!isCheckable(control)) return value;
    return `☑ ${getLabelText(field.find((other) => other.value === value)?.labels?.[0]) || value}`;
  };
  return values.map(formatValue).join(', ');
}

/** Returns whether edits of `field` are something to save, as those of a search or sign-in form are not. */
export function needsSaving([control]: Field): boolean {
  const getControls = (selector: string): Control[] =>
    queryAll<Control>(selector).filter(({ form }) => form === control.form);
  const isSignIn =
    getControls('[type=password]').length === 1 &&
    getControls('input:not([type=hidden],[type=checkbox],[type=submit]),select,textarea').length === 2;
  const canSubmit = getControls('button,[type=submit],[type=image]').length > 0;
  return canSubmit && !isSignIn && !control.closest('[type=search],search,[role=search]');
}

import { sanitizeValue } from '../../app/binding/browser-values.js';
import { ApplicationError } from '../../errors/classes.js';
import { collapseSpace } from '../../languages/albatross/runtime/choices.js';
import { all, closest, type Element, has, ownText, type Parent, rawText, shownText, tidy } from './document.js';

/** Text for a box; a value or label to choose, or several; whether a checkbox is ticked; or files to attach. */
export type FieldValue = string | number | boolean | File | readonly (string | number | File)[];

const BUTTON_TYPES = new Set(['submit', 'image', 'reset', 'button']);

/** What these cannot take cannot be typed into them. */
const FORMATS: Readonly<Record<string, string>> = {
  number: '1.5',
  date: '2030-01-31',
  month: '2030-01',
  week: '2030-W05',
  time: '14:30',
  'datetime-local': '2030-01-31T14:30',
};

function isInDisabledFieldset(element: Element): boolean {
  const fieldset = closest(element, (outer) => outer.name === 'fieldset' && has(outer, 'disabled'));
  if (!fieldset) return false;
  const legend = fieldset.children.find((child) => 'name' in child && child.name === 'legend');
  return closest(element, (outer) => outer === legend) === undefined || isInDisabledFieldset(fieldset);
}

const isOptionDisabled = (option: Element): boolean =>
  has(option, 'disabled') ||
  closest(option, (outer) => outer.name === 'optgroup' && has(outer, 'disabled')) !== undefined;

/** A control of a form, with what has been typed or chosen in it. */
export class Control {
  readonly element: Element;
  readonly name: string;
  /** An input's or button's type, `select` or `textarea`. */
  readonly type: string;
  readonly form: Element | undefined;
  readonly labels: string[];
  /** What it would submit. */
  entries: (string | File)[];

  constructor(element: Element, document: Parent, labels: readonly Element[]) {
    const { attribs, name: tag } = element;
    this.element = element;
    this.name = attribs.name ?? '';
    this.type =
      tag === 'select' || tag === 'textarea'
        ? tag
        : (attribs.type?.toLowerCase() ?? (tag === 'button' ? 'submit' : 'text'));
    this.form = has(element, 'form')
      ? all('form', document).find((form) => form.attribs.id === attribs.form)
      : closest(element, ({ name }) => name === 'form');
    const isMine = (label: Element): boolean =>
      has(label, 'for')
        ? label.attribs.for === attribs.id
        : closest(element, (ancestor) => ancestor === label) !== undefined;
    const texts = labels
      .filter(isMine)
      .map((label) => rawText(label, (inner) => inner === element || inner.attribs['aria-hidden'] === 'true'));
    const caption = !this.isButton ? undefined : tag === 'button' ? shownText(element) : (attribs.alt ?? attribs.value);
    this.labels = [...texts, attribs['aria-label'], caption].flatMap((text) => (text ? tidy(text) : []));
    this.entries = this.#initialEntries();
  }

  get isButton(): boolean {
    return BUTTON_TYPES.has(this.type);
  }

  get isChoice(): boolean {
    return this.type === 'checkbox' || this.type === 'radio';
  }

  get isDisabled(): boolean {
    return has(this.element, 'disabled') || isInDisabledFieldset(this.element);
  }

  /** What a checkbox or radio button sends when it is chosen. */
  get choiceValue(): string {
    return this.element.attribs.value ?? 'on';
  }

  get #options(): { value: string; label: string; element: Element }[] {
    return all('option', this.element).map((element) => {
      const text = collapseSpace(ownText(element));
      return { value: element.attribs.value ?? text, label: element.attribs.label || tidy(text), element };
    });
  }

  /** Fills a control that is no checkbox or radio button. */
  fill(values: readonly (string | File)[]): void {
    const takesSeveral = has(this.element, 'multiple') && (this.type === 'select' || this.type === 'file');
    if (values.length > 1 && !takesSeveral) this.#refuse('takes one value');
    if (has(this.element, 'readonly') && !['select', 'range', 'color', 'file'].includes(this.type))
      this.#refuse('is read-only');
    if (values.some((value) => (typeof value === 'string' ? this.type === 'file' : this.type !== 'file'))) {
      this.#refuse(this.type === 'file' ? 'takes a File' : 'takes no File');
    }
    if (this.type === 'select') {
      const chosen = values.map((value) => this.#optionFor(value as string));
      this.entries = [...new Set(this.#options.map(({ value }) => value))].filter((value) => chosen.includes(value));
    } else this.entries = values.map((value) => (typeof value === 'string' ? this.#typed(value) : value));
  }

  #typed(text: string): string {
    const value = sanitizeValue(this.type, text, this.element.attribs);
    const example = FORMATS[this.type];
    return example && value === '' && text !== ''
      ? this.#refuse(`takes text such as "${example}", not "${text}"`)
      : value;
  }

  #optionFor(wanted: string): string {
    const options = this.#options.filter(({ element }) => !isOptionDisabled(element));
    const option = options.find(({ value }) => value === wanted) ?? options.find(({ label }) => label === wanted);
    return (
      option?.value ??
      this.#refuse(`has no option "${wanted}"; it has ${options.map(({ label }) => `"${label}"`).join(', ')}`)
    );
  }

  #initialEntries(): string[] {
    const { element, type } = this;
    if (this.isButton || type === 'file') return [];
    if (this.isChoice) return has(element, 'checked') ? [this.choiceValue] : [];
    if (type === 'textarea') return [ownText(element)];
    if (type !== 'select') return [sanitizeValue(type, element.attribs.value ?? '', element.attribs)];
    const options = this.#options;
    let chosen = options.filter((option) => has(option.element, 'selected'));
    if (!has(element, 'multiple')) chosen = chosen.slice(-1);
    const isDropDown = !has(element, 'multiple') && !(Number(element.attribs.size) > 1);
    const enabled = (chosen.length === 0 && isDropDown ? options : chosen).filter(
      (option) => !isOptionDisabled(option.element),
    );
    return (has(element, 'multiple') ? enabled : enabled.slice(0, 1)).map(({ value }) => value);
  }

  #refuse(problem: string): never {
    throw new ApplicationError('bad-argument', `The field "${this.labels[0] ?? this.name}" ${problem}`);
  }
}

import { ApplicationError } from '../../errors/classes.js';
import { didYouMean } from '../../errors/suggest.js';
import { Control, type FieldValue } from './controls.js';
import { all, closest, has, type Parent, parseDocument, shownText } from './document.js';
import { submission } from './submission.js';

/** An element of a page. */
export interface FoundElement {
  readonly text: string;
  readonly attributes: Readonly<Record<string, string>>;
}

/** @internal Sends the requests that a page causes. */
export interface Tab {
  go(request: Request): Promise<TestPage>;
  goTwice(request: Request): Promise<TestPage>;
  goLive(request: Request): Promise<TestPage>;
  reload(): Promise<TestPage>;
}

function missing(kind: string, wanted: string, known: readonly string[]): Error {
  const names = [...new Set(known)].filter((name) => name !== '' && !name.startsWith('__'));
  const advice = didYouMean(wanted, names) || `; it has ${names.map((name) => `"${name}"`).join(', ') || 'none'}`;
  return new ApplicationError('bad-argument', `The page has no ${kind} "${wanted}"${advice}`);
}

/** A page as it was received. It stays usable after the next one has come, as after Back or in a second tab. */
export class TestPage {
  /** After any redirects. */
  readonly url: URL;
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;
  readonly html: string;
  readonly #document: Parent;
  readonly #controls: Control[];
  readonly #tab: Tab;
  readonly #editedControls = new Set<Control>();

  /** @internal */
  constructor(url: URL, response: Response, bytes: Uint8Array, tab: Tab) {
    this.url = url;
    this.status = response.status;
    this.headers = response.headers;
    this.bytes = bytes;
    this.html = new TextDecoder().decode(bytes);
    this.#tab = tab;
    this.#document = parseDocument(/html/i.test(response.headers.get('content-type') ?? '') ? this.html : '');
    const labels = all('label', this.#document);
    this.#controls = all('input, select, textarea, button', this.#document).map(
      (element) => new Control(element, this.#document, labels),
    );
    // Of radio buttons that are all marked as checked, the last stays so.
    for (const radio of this.#controls.filter(({ type, entries }) => type === 'radio' && entries.length > 0))
      this.#tick(radio);
  }

  get title(): string {
    return this.find('title')[0]?.text ?? '';
  }

  /** What a reader sees, with each run of white space as one space. */
  get text(): string {
    return shownText(this.#document);
  }

  /** The elements that match a CSS selector. */
  find(selector: string): FoundElement[] {
    return all(selector, this.#document).map((element) => ({
      text: shownText(element),
      attributes: { ...element.attribs },
    }));
  }

  /** What the fields with this name or label would submit. */
  values(field: string): string[] {
    return this.#fields(field).flatMap(({ entries }) =>
      entries.map((entry) => (typeof entry === 'string' ? entry : entry.name)),
    );
  }

  /**
   * Types into fields and makes choices. Each key is a field's name or label.
   *
   * @example page.fill({ Title: 'Review', room: 'Oak', 'Send a reminder': true })
   */
  fill(values: Readonly<Record<string, FieldValue>>): this {
    for (const [field, value] of Object.entries(values)) {
      const controls = this.#fields(field).filter((control) => !control.isDisabled);
      const [first] = controls;
      if (!first) throw new ApplicationError('bad-argument', `The field "${field}" is disabled`);
      for (const control of controls) this.#editedControls.add(control);
      const given = [value].flat().map((each) => (each instanceof File ? each : String(each)));
      if (first.isChoice) this.#choose(field, controls, typeof value === 'boolean' ? value : (given as string[]));
      else if (controls.length === 1) first.fill(given);
      else if (given.length === controls.length)
        for (const [index, control] of controls.entries()) control.fill(given.slice(index, index + 1));
      else
        throw new ApplicationError(
          'bad-argument',
          `${controls.length} fields are called "${field}"; give a value for each, or use a name`,
        );
    }
    return this;
  }

  /** Presses the first submit button with this name or caption, and gives the page that comes back. */
  async press(button: string): Promise<TestPage> {
    return this.#tab.go(this.#submission(button));
  }

  /** Presses a button twice, as in a double click. The requests overlap, and the first answer is lost with its cookies. */
  async doublePress(button: string): Promise<TestPage> {
    return this.#tab.goTwice(this.#submission(button));
  }

  /** Fills in controls that are `live`, and gives the page as it is drawn again. No action runs. */
  async change(values: Readonly<Record<string, FieldValue>>): Promise<TestPage> {
    this.fill(values);
    const changed = Object.keys(values).map((field) => {
      const control = this.#fields(field)[0] as Control;
      const { element } = control;
      const holder = has(element, 'live') ? element : closest(element, (each) => has(each, 'live'));
      const isAutomatic = holder?.attribs.live === '' && has(element, 'live-auto');
      if (control.form && (isAutomatic || /^(?:input|change|blur)$/.test(holder?.attribs.live ?? ''))) return control;
      throw new ApplicationError('bad-argument', `The field "${field}" is not live, so a browser would send nothing`);
    });
    const form = changed[0]?.form;
    if (!form) throw new ApplicationError('bad-argument', 'change needs a field and its new value');
    const names = changed.map(({ name }) => name);
    const page = await this.#tab.goLive(submission(form, this.#controls, undefined, this.url, names));
    if (page.url.pathname === this.url.pathname) this.#copyUnsentEdits(page, form);
    return page;
  }

  /** Repeats the request that this page answered, after any redirects. If that was a POST, its body is sent again. */
  reload(): Promise<TestPage> {
    return this.#tab.reload();
  }

  /** The body, read as JSON. */
  json<Body = unknown>(): Body {
    try {
      return JSON.parse(this.html);
    } catch (cause) {
      const start = (this.text || this.html).slice(0, 200);
      throw new ApplicationError(
        'bad-data',
        `The answer from ${this.url}, with status ${this.status}, is not JSON: ${start}`,
        { cause },
      );
    }
  }

  /** Copies what was filled in outside `sentForm` to the updated `page`, as the browser's script does. */
  #copyUnsentEdits(page: TestPage, sentForm: Control['form']): void {
    for (const control of this.#editedControls) {
      if (control.form === sentForm) continue;
      const isEquivalent = ({ name, type, choiceValue }: Control): boolean =>
        name === control.name && type === control.type && (!control.isChoice || choiceValue === control.choiceValue);
      const successor = page.#controls.filter(isEquivalent)[this.#controls.filter(isEquivalent).indexOf(control)];
      if (!successor) continue;
      successor.entries = control.entries;
      page.#editedControls.add(successor);
    }
  }

  #submission(button: string): Request {
    const buttons = this.#controls.filter(({ type, form }) => (type === 'submit' || type === 'image') && form);
    const matching = matches(buttons, button);
    const pressed = matching.find(({ isDisabled }) => !isDisabled);
    if (pressed?.form) return submission(pressed.form, this.#controls, pressed, this.url);
    if (matching.length > 0) throw new ApplicationError('bad-argument', `The button "${button}" is disabled`);
    throw missing(
      'button',
      button,
      buttons.flatMap(({ name, labels }) => [...labels, name]),
    );
  }

  /** Follows the first link with this text. */
  async follow(text: string): Promise<TestPage> {
    const links = this.find('a[href]').map(({ text, attributes }) => ({
      text: attributes['aria-label'] ?? text,
      href: attributes.href ?? '',
    }));
    const link = links.find((each) => each.text === text);
    if (!link)
      throw missing(
        'link',
        text,
        links.map((each) => each.text),
      );
    return this.#tab.go(new Request(new URL(link.href, this.url)));
  }

  #fields(field: string): Control[] {
    const fields = this.#controls.filter(({ isButton }) => !isButton);
    const found = matches(fields, field);
    if (found.length > 0) return found;
    throw missing(
      'field',
      field,
      fields.flatMap(({ name, labels }) => [...labels, name]),
    );
  }

  #choose(field: string, controls: Control[], wanted: boolean | string[]): void {
    const named = (choice: string): Control => {
      const control =
        controls.find(({ choiceValue }) => choiceValue === choice) ??
        controls.find(({ labels }) => labels.includes(choice));
      if (control) return control;
      throw missing(
        `choice for "${field}" called`,
        choice,
        controls.flatMap(({ choiceValue, labels }) => [...labels, choiceValue]),
      );
    };
    const chosen = typeof wanted === 'boolean' ? controls.filter(() => wanted) : wanted.map(named);
    for (const control of controls) control.entries = [];
    for (const control of chosen) this.#tick(control);
  }

  #tick(control: Control): void {
    const isRival = ({ type, name, form }: Control): boolean =>
      type === 'radio' && control.type === 'radio' && name === control.name && form === control.form;
    for (const rival of this.#controls.filter(isRival)) rival.entries = [];
    control.entries = [control.choiceValue];
  }
}

/** A name comes before a label. */
function matches(controls: readonly Control[], wanted: string): Control[] {
  const byName = controls.filter(({ name }) => name === wanted);
  return byName.length > 0 ? byName : controls.filter(({ labels }) => labels.includes(wanted));
}

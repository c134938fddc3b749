type Purpose = 'url' | 'script' | 'style';

/** Text that the program vouches for in one kind of place. Anywhere else it is escaped like any string. */
export class Trusted {
  readonly #text: string;
  readonly #purpose: Purpose;

  /** @internal */
  constructor(text: string, purpose: Purpose) {
    this.#text = String(text);
    this.#purpose = purpose;
  }

  /** @internal */
  static isFor(purpose: Purpose, value: unknown): value is Trusted {
    return value instanceof Trusted && value.#purpose === purpose;
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/**
 * Marks a URL, or a part of one, as trusted: it may have any scheme and is not percent-encoded.
 *
 * @example page.render({ call: trustedUrl('skype:harbour?call') })
 */
export const trustedUrl = (url: string): Trusted => new Trusted(url, 'url');

/** Marks JavaScript as trusted: where a script expects a value, it is written as code and not as a string. */
export const trustedScript = (code: string): Trusted => new Trusted(code, 'script');

/** Marks CSS as trusted: outside a string or `url(…)` it is written without being checked. */
export const trustedStyle = (css: string): Trusted => new Trusted(css, 'style');

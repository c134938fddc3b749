import { readFileSync } from 'node:fs';
import { type CatalogueEntries, getMessageKey } from './catalogue-entries.js';
import { createPluralSelector } from './plural-forms.js';
import { isMoFile, readMo } from './read-mo.js';
import { readPo } from './read-po.js';
import type { Translations } from './translations.js';

/**
 * The messages of a gettext catalogue, for the `translations` option.
 *
 * @example new Template({ file: 'page.tmpl', translations: Catalogue.load('locale/de.po') })
 */
export class Catalogue implements Translations {
  #entries: CatalogueEntries;
  #selectForm: (count: number) => number;
  #fallbacks: readonly Translations[] = [];

  /** Takes the content of a .po or .mo file. With none, every message stays as it is. */
  constructor(content: string | Uint8Array = '', filename = 'the catalogue') {
    const data = typeof content === 'string' ? content : Buffer.from(content);
    this.#entries = typeof data !== 'string' && isMoFile(data) ? readMo(data, filename) : readPo(data, filename);
    this.#selectForm = createPluralSelector(this.#entries.get('')?.[0] ?? '', filename);
    this.#entries.delete('');
  }

  /** Reads a .po or .mo file. */
  static load(file: string | URL): Catalogue {
    return new Catalogue(readFileSync(file), String(file));
  }

  /** Returns a catalogue that looks up in `fallback` the messages that this one lacks, as `pt_BR` does in `pt`. */
  orElse(fallback: Translations): Catalogue {
    const chained = new Catalogue();
    chained.#entries = this.#entries;
    chained.#selectForm = this.#selectForm;
    chained.#fallbacks = [...this.#fallbacks, fallback, ...(fallback instanceof Catalogue ? fallback.#fallbacks : [])];
    return chained;
  }

  gettext(message: string, context?: string): string {
    const key = getMessageKey(message, context);
    return (
      this.#getForm(key) ?? this.#searchFallbacks(key, undefined, message, (other) => other.gettext(message, context))
    );
  }

  ngettext(singular: string, plural: string, count: number, context?: string): string {
    const key = getMessageKey(singular, context);
    const translate = (other: Translations): string => other.ngettext(singular, plural, count, context);
    return this.#getForm(key, count) ?? this.#searchFallbacks(key, count, count === 1 ? singular : plural, translate);
  }

  /** As in GNU gettext, an entry with too few forms supplies its first. An empty form is untranslated. */
  #getForm(key: string, count?: number): string | undefined {
    const forms = this.#entries.get(key);
    return (forms?.[count === undefined ? 0 : this.#selectForm(count)] ?? forms?.[0]) || undefined;
  }

  /** A Catalogue's translation may equal `source`. Any other object reports a missing message by returning `source`. */
  #searchFallbacks(
    key: string,
    count: number | undefined,
    source: string,
    translate: (other: Translations) => string,
  ): string {
    for (const fallback of this.#fallbacks) {
      const isCatalogue = fallback.constructor === Catalogue;
      const text = isCatalogue ? (fallback as Catalogue).#getForm(key, count) : translate(fallback);
      if (text !== undefined && (isCatalogue || text !== source)) return text;
    }
    return source;
  }
}

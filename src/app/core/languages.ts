// Chooses the language and the catalogue of a request.

import { chainCatalogues, loadCatalogues, selectCatalogueNames } from '../../i18n/catalogue-lookup.js';
import { type Translations, UNTRANSLATED } from '../../i18n/translations.js';
import { modulo, str } from '../../python/values/index.js';
import { BoundedCache } from '../../text/bounded-cache.js';

export interface TranslationOptions<Context> {
  /** The language of the toolkit's own messages and of `catalogues`, such as `'de'`. Default English. */
  readonly language?: string | ((ctx: Context) => string | undefined) | undefined;
  /** Translations by language, or a directory that contains `de.po`, `de.mo` or `de/LC_MESSAGES/` for each. */
  readonly catalogues?: string | Readonly<Record<string, Translations>> | undefined;
}

/** A language tag can come from the client, so the cache is bounded. */
const MAX_CACHED_LANGUAGE_COUNT = 200;

export class Languages {
  /** Whether the catalogue can differ from one request to the next. */
  readonly varies: boolean;
  readonly #language: TranslationOptions<never>['language'];
  readonly #catalogues: Readonly<Record<string, Translations>>;
  readonly #fallback: Translations;
  readonly #chosen = new BoundedCache<string, Translations>(MAX_CACHED_LANGUAGE_COUNT);
  /** By the tags that serve a language, so that `de-AT` and `de-CH` share one catalogue. */
  readonly #chains = new Map<string, Translations>();

  constructor({ language, catalogues }: TranslationOptions<never>, fallback = UNTRANSLATED) {
    this.varies = catalogues !== undefined;
    this.#language = language;
    this.#catalogues = typeof catalogues === 'string' ? loadCatalogues(catalogues) : (catalogues ?? {});
    this.#fallback = fallback;
  }

  languageOf(ctx: object): string | undefined {
    return typeof this.#language === 'function' ? this.#language(ctx as never) : this.#language;
  }

  translationsOf(ctx: object): Translations {
    return this.varies ? this.translationsIn(this.languageOf(ctx)) : this.#fallback;
  }

  translationsIn(language: string | undefined): Translations {
    const requested = language || 'en';
    const chosen =
      this.#chosen.get(requested) ?? this.#chainFor(selectCatalogueNames(requested, Object.keys(this.#catalogues)));
    this.#chosen.set(requested, chosen);
    return chosen;
  }

  #chainFor(tags: string[]): Translations {
    const catalogues = tags.map((tag) => this.#catalogues[tag] as Translations);
    const chain = this.#chains.get(tags.join()) ?? chainCatalogues([...catalogues, this.#fallback]);
    this.#chains.set(tags.join(), chain);
    return chain;
  }
}

/** What fills `%(name)s` in a message. */
export type MessageValues = Readonly<Record<string, unknown>>;

/** A translation whose placeholders are wrong gives way to the source text. */
export function filled(translation: string, source: string, values: MessageValues | undefined): string {
  if (values === undefined) return translation;
  try {
    return str(modulo(translation, values));
  } catch {
    return str(modulo(source, values));
  }
}

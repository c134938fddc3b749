// Selects the catalogues of a language as GNU gettext does: from its full name to its bare language, never another region.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ApplicationError } from '../errors/classes.js';
import { Catalogue } from './catalogue.js';
import { type LanguageTag, parseLanguageTag } from './language-tag.js';
import type { Translations } from './translations.js';

/** Returns whether every subtag of `catalogue` is also one of `requested`. */
function isGeneralization(catalogue: LanguageTag, requested: LanguageTag): boolean {
  const { language, script, region } = catalogue.locale;
  // Gettext names a script by its region: `zh-Hant` is `zh_TW`.
  const requestedRegion = (requested.locale.script ? requested.locale.maximize() : requested.locale).region;
  return (
    language === requested.locale.language &&
    (!script || script === requested.likelyScript) &&
    (!region || region === requestedRegion) &&
    catalogue.qualifiers.every((qualifier) => requested.qualifiers.includes(qualifier))
  );
}

/** A modifier ranks above a region, so `sr@latin` precedes `sr_RS`. A script that the region implies ranks below it. */
function getSpecificity({ locale, qualifiers }: LanguageTag, requested: LanguageTag): number {
  const { language, region } = requested.locale;
  const impliedScript = parseLanguageTag(region ? `${language}-${region}` : language)?.likelyScript;
  const scriptRank = locale.script === undefined ? 0 : locale.script === impliedScript ? 1 : 4;
  return 8 * qualifiers.length + scriptRank + (locale.region ? 2 : 0);
}

/** Returns the entries of `names` in which a message in `language` is looked up, in lookup order. */
export function selectCatalogueNames(language: string, names: readonly string[]): string[] {
  const requested = parseLanguageTag(language);
  if (!requested) return names.filter((name) => name === language);
  return names
    .flatMap((name) => {
      const tag = parseLanguageTag(name);
      return tag && isGeneralization(tag, requested) ? { name, specificity: getSpecificity(tag, requested) } : [];
    })
    .sort((a, b) => b.specificity - a.specificity)
    .map(({ name }) => name);
}

/** Returns the directory names to try for a POSIX locale name, in lookup order: `de_AT.UTF-8`, `de_AT`, `de.UTF-8`, `de`. */
export function expandLocaleName(name: string): string[] {
  const [, language, territory, codeset, modifier] = /^([^_.@]*)(_[^.@]*)?(\.[^@]*)?(@.*)?$/s.exec(name) ?? [];
  const withAndWithout = (part: string | undefined): string[] => (part ? [part, ''] : ['']);
  return withAndWithout(modifier).flatMap((suffix) =>
    withAndWithout(territory).flatMap((region) =>
      withAndWithout(codeset).map((encoding) => `${language}${region}${encoding}${suffix}`),
    ),
  );
}

/** Only a Catalogue can report a missing message, so any other object ends the chain. */
export const chainCatalogues = (catalogues: readonly Translations[]): Translations =>
  catalogues.reduceRight((rest, first) => (first instanceof Catalogue ? first.orElse(rest) : first));

/** `de.mo` is skipped if there is a `de.po`, which is the file that translators edit. */
function listCatalogueFiles(directory: string): string[] {
  const names = existsSync(directory) ? readdirSync(directory).sort() : [];
  const isCompiledCopy = (name: string): boolean => name.endsWith('.mo') && names.includes(`${name.slice(0, -3)}.po`);
  return names.filter((name) => /^[^.].*\.[pm]o$/.test(name) && !isCompiledCopy(name));
}

/** Reads `LANGUAGE.po`, `LANGUAGE.mo` and every domain in `LANGUAGE/LC_MESSAGES/`, and returns them by language. */
export function loadCatalogues(directory: string): Record<string, Translations> {
  if (!existsSync(directory)) {
    throw new ApplicationError('bad-argument', `The option "catalogues" names ${directory}, which does not exist`);
  }
  const flatFiles = listCatalogueFiles(directory).map((path) => ({ language: path.slice(0, -3), path }));
  const nestedFiles = readdirSync(directory).flatMap((language) => {
    const subdirectory = join(language, 'LC_MESSAGES');
    const names = listCatalogueFiles(join(directory, subdirectory));
    return names.map((name) => ({ language, path: join(subdirectory, name) }));
  });
  const filesByLanguage = Map.groupBy([...flatFiles, ...nestedFiles], ({ language }) => language);
  return Object.fromEntries(
    Array.from(filesByLanguage, ([language, files]) => [
      language,
      chainCatalogues(files.map(({ path }) => Catalogue.load(join(directory, path)))),
    ]),
  );
}

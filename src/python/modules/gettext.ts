import { Catalogue } from '../../i18n/catalogue.js';
import { expandLocaleName } from '../../i18n/catalogue-lookup.js';
import { type Translations, UNTRANSLATED } from '../../i18n/translations.js';
import {
  asText,
  createException,
  defineType,
  FileNotFoundError,
  isNone,
  markNative,
  native,
  natives,
  str,
  toArray,
  translators,
  truthy,
} from '../values/index.js';
import { PyModule, refuseWithoutSystem } from './module.js';
import { statsOf } from './os/file-system.js';
import { asPath } from './os/path-text.js';
import { RenderVariable } from './render-state.js';

const SYSTEM_FOLDER = '/usr/share/locale';
const NAMES = ['gettext', 'ngettext', 'pgettext', 'npgettext'] as const;

const currentDomain = new RenderVariable<string>();
const boundDirectories = new RenderVariable<ReadonlyMap<string, string>>();

const getDomain = (): string => currentDomain.get() ?? 'messages';
const getDirectories = (): ReadonlyMap<string, string> => boundDirectories.get() ?? new Map();

/** What `gettext.translation` gives. */
class TranslationsObject {
  constructor(translations: Translations) {
    const functions = translators(translations);
    for (const name of NAMES) Object.assign(this, { [name]: functions[name] });
    Object.assign(this, { ugettext: functions.gettext, ungettext: functions.ngettext });
  }
}

const nullType = defineType('gettext.NullTranslations', {
  instances: TranslationsObject,
  construct: native('NullTranslations()', () => new TranslationsObject(UNTRANSLATED)),
});

function languagesOfEnvironment(): string[] {
  const { LANGUAGE, LC_ALL, LC_MESSAGES, LANG } = process.env;
  return (LANGUAGE || LC_ALL || LC_MESSAGES || LANG || 'C').split(':');
}

/** The files for these languages, best first. `de_AT.UTF-8` is also looked for as `de_AT` and `de`. */
function filesFor(domain: string, folder: unknown, given: unknown): string[] {
  const languages = isNone(given) ? languagesOfEnvironment() : toArray(given).map(str);
  const names = languages.flatMap(expandLocaleName);
  const directoryNames = new Set(names.includes('C') ? names.slice(0, names.indexOf('C')) : names);
  const root = isNone(folder) ? SYSTEM_FOLDER : asPath(folder);
  return Array.from(directoryNames, (name) => `${root}/${name}/LC_MESSAGES/${domain}.mo`).filter(statsOf);
}

/** `own` is the `translations` option, which serves every domain that the template has not bound to a folder. */
export function gettextModule(system: boolean, own: Translations = UNTRANSLATED): PyModule {
  const loaded = new Map<string, Translations>();

  function find(domain: unknown, folder: unknown, languages: unknown): string[] {
    if (!system) refuseWithoutSystem('reading a gettext catalogue');
    return filesFor(asText(domain, 'the domain'), folder, languages);
  }

  function load(files: string[]): Translations {
    const key = files.join('\0');
    const chain = (): Catalogue =>
      files.reduceRight((fallback, file) => Catalogue.load(file).orElse(fallback), new Catalogue());
    if (!loaded.has(key)) loaded.set(key, chain());
    return loaded.get(key) as Translations;
  }

  const translate = (name: (typeof NAMES)[number], domain: string, args: unknown[]): unknown =>
    translators(getDirectories().has(domain) ? load(find(domain, getDirectories().get(domain), null)) : own)[name]?.(
      ...args,
    );

  const functions = NAMES.flatMap((name) => [
    [name, markNative(name, (...args: unknown[]) => translate(name, getDomain(), args))],
    [`d${name}`, markNative(`d${name}`, (domain: unknown, ...args: unknown[]) => translate(name, str(domain), args))],
  ]);

  return new PyModule(
    'gettext',
    Object.fromEntries(functions),
    { NullTranslations: nullType },
    natives({
      'textdomain(domain=)': (domain) => {
        if (!isNone(domain)) currentDomain.set(asText(domain, 'the domain'));
        return getDomain();
      },
      'bindtextdomain(domain, localedir=)': (domain, folder) => {
        if (!isNone(folder)) boundDirectories.set(new Map(getDirectories()).set(str(domain), asPath(folder)));
        return getDirectories().get(str(domain)) ?? SYSTEM_FOLDER;
      },
      'find(domain, localedir=, languages=, all=)': (domain, folder, languages, all) => {
        const files = find(domain, folder, languages);
        return truthy(all) ? files : (files[0] ?? null);
      },
      'translation(domain, localedir=, languages=, *, fallback=)': (domain, folder, languages, fallback) => {
        const files = find(domain, folder, languages);
        if (files.length > 0 || truthy(fallback)) return new TranslationsObject(load(files));
        throw createException(FileNotFoundError, [2, 'No translation file found for domain', domain]);
      },
    }),
  );
}

import type { Translations } from '../../i18n/translations.js';
import { asFloat } from './convert.js';
import { type NativeTable, natives } from './native.js';
import { str } from './repr.js';

const tables = new WeakMap<Translations, NativeTable>();

function tableFor(translations: Translations): NativeTable {
  const gettext = (message: unknown): string => translations.gettext(str(message));
  return natives({
    '_(message)': gettext,
    'gettext(message)': gettext,
    'N_(message)': (message: unknown) => message,
    'pgettext(context, message)': (context, message) => translations.gettext(str(message), str(context)),
    'ngettext(singular, plural, n)': (singular, plural, count) =>
      translations.ngettext(str(singular), str(plural), asFloat(count)),
    'npgettext(context, singular, plural, n)': (context, singular, plural, count) =>
      translations.ngettext(str(singular), str(plural), asFloat(count), str(context)),
  });
}

/** The functions that templates call to translate, by name. */
export function translators(translations: Translations): NativeTable {
  if (!tables.has(translations)) tables.set(translations, tableFor(translations));
  return tables.get(translations) as NativeTable;
}

/** A message catalogue. A message that it lacks comes back as it is. */
export interface Translations {
  gettext(message: string, context?: string): string;
  ngettext(singular: string, plural: string, count: number, context?: string): string;
}

export const UNTRANSLATED: Translations = {
  gettext: (message) => message,
  ngettext: (singular, plural, count) => (count === 1 ? singular : plural),
};

// The admin's own messages, in the language of a request.
import type { Messages } from '../i18n/messages/en.js';
import { ENGLISH } from '../i18n/messages/en.js';
import { selectMessages } from '../i18n/select-messages.js';
import { fillPlaceholders } from '../text/placeholders.js';
import type { AdminContext } from './options.js';

type Section = Extract<keyof Messages, `admin${string}` | 'auth' | 'form'>;

export type Translate<Name extends Section> = (
  key: keyof Messages[Name] & string,
  parameters?: Readonly<Record<string, string | number>>,
) => string;

/** Returns a function for one section of the catalogue. The application's gettext catalogue takes precedence. */
export function createTranslate<Name extends Section>(ctx: AdminContext, section: Name): Translate<Name> {
  const builtIn = selectMessages(ctx.language)[section] as Readonly<Record<string, string>>;
  const english = ENGLISH[section] as Readonly<Record<string, string>>;
  return (key, parameters) => {
    const messageId = english[key] as string;
    const translation = ctx._(messageId);
    const pattern = translation === messageId ? (builtIn[key] as string) : translation;
    return parameters ? fillPlaceholders(pattern, parameters) : pattern;
  };
}

// Translates the messages of error pages and notices into the language of a request.
import type { UserError } from '../../errors/classes.js';
import type { KeyedMessage } from '../../errors/keyed-message.js';
import { getMessagePattern } from '../../i18n/create-message.js';
import { getLanguageCode, parseLanguageTag } from '../../i18n/language-tag.js';
import { ENGLISH } from '../../i18n/messages/en.js';
import { BUILT_IN_MESSAGES, selectMessages } from '../../i18n/select-messages.js';
import { fillPlaceholders } from '../../text/placeholders.js';
import type { Languages } from './languages.js';

export interface Translator {
  /** The value of the page's `lang` attribute. */
  readonly language: string;
  /** A string is the application's own message, so it is looked up only in the application's catalogue. */
  translate(message: string | KeyedMessage): string;
}

export const ENGLISH_TRANSLATOR: Translator = {
  language: 'en',
  translate: (message) => (typeof message === 'string' ? message : message.text),
};

/** Returns the keyed message of `error`, unless it has none or the application has reassigned `error.message`. */
export const getUserMessage = ({ keyedMessage, message }: UserError): string | KeyedMessage =>
  keyedMessage?.text === message ? keyedMessage : message;

/**
 * The application's catalogue takes precedence over the built-in one. For a language with no built-in catalogue,
 * `language` is English unless `title` is translated.
 */
export function createTranslator(languages: Languages, ctx: object, title?: KeyedMessage): Translator {
  let tag: string;
  try {
    tag = languages.languageOf(ctx) ?? 'en';
  } catch {
    // The `language` option may be the cause of the error, or may need a session that failed to load.
    return ENGLISH_TRANSLATOR;
  }
  const catalogue = languages.translationsIn(tag);

  function findTranslation(messageId: string | undefined): string | undefined {
    const translation = messageId && catalogue.gettext(messageId);
    return translation === messageId ? undefined : translation;
  }

  function translate(message: string | KeyedMessage): string {
    if (typeof message === 'string') return findTranslation(message) ?? message;
    const { key, parameters, text } = message;
    const pattern = findTranslation(getMessagePattern(ENGLISH, key)) ?? getMessagePattern(selectMessages(tag), key);
    return findTranslation(text) ?? (pattern === undefined ? text : fillPlaceholders(pattern, parameters));
  }

  const code = getLanguageCode(tag);
  if (BUILT_IN_MESSAGES.has(code)) return { language: code, translate };
  const catalogueTag = findTranslation(title?.text) && parseLanguageTag(tag)?.locale.baseName;
  return { language: catalogueTag || 'en', translate };
}

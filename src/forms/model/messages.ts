import { ENGLISH, type Messages } from '../../i18n/messages/en.js';
import { selectMessages } from '../../i18n/select-messages.js';
import { fillPlaceholders } from '../../text/placeholders.js';

/** The built-in messages of a form. `{name}` is a placeholder. */
export type FormMessages = Record<keyof Messages['form'], string>;
export type MessageName = keyof FormMessages;
export type MessageValues = Readonly<Record<string, string | number>>;

/** The language settings of a form, shared by all its fields. */
export interface Language {
  readonly locale: string;
  /** Absent until a request has a zone other than the server's. */
  readonly timeZone?: string;
  /** The language of the built-in texts. */
  readonly tag?: string;
  readonly messages?: Partial<FormMessages>;
}

/** Not the server's own locale, so that number parsing is the same on every machine. */
export const DEFAULT_LANGUAGE: Language = { locale: 'en-US' };

export const isEnglish = (language: Language): boolean => selectMessages(language.tag) === ENGLISH;

export function formatMessage(language: Language, name: MessageName, values: MessageValues = {}): string {
  return fillPlaceholders(language.messages?.[name] ?? selectMessages(language.tag).form[name], values);
}

export const MESSAGE_NAMES: readonly string[] = Object.keys(ENGLISH.form);

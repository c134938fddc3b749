/** A message of the built-in catalogues, which can be translated by its key. */
export interface KeyedMessage {
  /** The section and name of the catalogue entry, such as `error.notFound`. */
  readonly key: string;
  /** The values of the entry's placeholders. */
  readonly parameters: Readonly<Record<string, string | number>>;
  /** The English text, with its placeholders filled. */
  readonly text: string;
}

/** The default of `SessionExpired`. It is defined here because the error classes are a layer below the catalogues. */
export const SESSION_EXPIRED_MESSAGE = {
  key: 'error.sessionExpired',
  parameters: {},
  text: 'Your session has expired.',
} as const satisfies KeyedMessage;

/** The translated forms of each message of a .po or .mo file, by `getMessageKey`. The key of the header is empty. */
export type CatalogueEntries = Map<string, readonly string[]>;

/** Returns gettext's key for a message. An empty `context` is a context, and differs from none. */
export const getMessageKey = (message: string, context: string | undefined): string =>
  context === undefined ? message : `${context}\x04${message}`;

/** Returns the charset that `header` declares. A .pot file has the placeholder `CHARSET`. */
export function getDeclaredCharset(header: string): string | undefined {
  const charset = /Content-Type:.*?charset=([-\w]+)/i.exec(header)?.[1];
  return charset === 'CHARSET' ? undefined : charset;
}

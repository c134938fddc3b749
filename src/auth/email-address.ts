import { domainToUnicode } from 'node:url';

const MAX_EMAIL_LENGTH = 254;
/** Excludes control characters, and the characters that would add a recipient or a header to a message. */
const EMAIL = /^([^\s\p{C}@<>(),;:"\\[\]]+)@([\p{L}\p{M}\p{N}-]+(?:\.[\p{L}\p{M}\p{N}-]+)*)$/u;

/**
 * Returns the form in which an address is stored and compared, or undefined if `text` is not an address. Letter case,
 * surrounding spaces, Unicode composition and Punycode are ignored; dots and `+tags` are significant.
 */
export function normalizeEmail(text: unknown): string | undefined {
  if (typeof text !== 'string' || text.trim().length > MAX_EMAIL_LENGTH) return undefined;
  const [, localPart, domain] = EMAIL.exec(text.trim().toLowerCase().normalize('NFC')) ?? [];
  const unicodeDomain = domain && domainToUnicode(domain);
  return unicodeDomain ? `${localPart}@${unicodeDomain}` : undefined;
}

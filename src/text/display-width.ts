import { onDemand } from './on-demand.js';

const stringWidth = onDemand<typeof import('string-width')>(() => require('string-width'));
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Terminal columns that `text` fills, by whole graphemes. Characters of ambiguous width count as one. */
export function displayWidth(text: string): number {
  return PRINTABLE_ASCII.test(text) ? text.length : stringWidth().default(text);
}

import type { Language } from './language.js';
import { url } from './url.js';

/** After a URL, where its width or density stands. The other states are those of a URL. */
const DESCRIPTOR = 'descriptor';

function scan(start: string, text: string): string {
  let state = start;
  for (const [piece] of text.matchAll(/[\t\n\f\r ]+|,|[^\t\n\f\r ,]+/g)) {
    if (piece.trim() === '') state = state === url.start ? state : DESCRIPTOR;
    else if (state === DESCRIPTOR) state = piece === ',' ? url.start : state;
    else state = url.scan(state, piece);
  }
  return /,[\t\n\f\r ]+$/.test(text) ? url.start : state;
}

/** A `srcset`: URLs, each with an optional descriptor, and commas between them. */
export const urlList: Language = {
  description: 'a list of URLs',
  start: url.start,
  scan,

  steps(state, next) {
    if (state === DESCRIPTOR) return ['url-query'];
    // A value that the author does not go on from may be the whole list.
    const isWhole = (state === url.start || state === 'open') && /^(?:$|["'>])/.test(next);
    return isWhole ? url.steps(state, next) : [...url.steps(state, next), 'url-in-list'];
  },

  after: (state, next) => (state === DESCRIPTOR ? [state] : url.after(state, next)),
  fits: url.fits,
};

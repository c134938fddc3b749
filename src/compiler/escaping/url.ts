import { type Language, Refusal } from './language.js';
import { script } from './script.js';

// The states:
//   start       nothing yet
//   open        a value came first, so the scheme may not be over
//   word=TEXT   the author's letters, which could grow into a scheme that runs code
//   part        a value came after such letters
//   slash       a single `/`, which a second would turn into a host
//   host, path, query (which includes the fragment)
//   fields      in the query, straight after a `?` or `&`
//   js=STATE    the script of a `javascript:` URL that the author wrote

const CODE_SCHEMES = ['javascript', 'vbscript', 'data'];
const SCHEME_LETTERS = /^[a-z\d+.\-\t\n\r]*/i;
const REST_OF_SCHEME = /^[a-z\d+.\-\t\n\r ]*(?=:)/i;

const isScript = (state: string): boolean => state.startsWith('js=');
const scriptOf = (state: string): string => state.slice('js='.length);
const isWord = (state: string): boolean => state.startsWith('word=');

const decodePercents = (text: string): string =>
  text.replace(/%([0-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

function scanAfterScheme(state: string, text: string): string {
  if (/[?&]$/.test(text)) return 'fields';
  if (state === 'query' || state === 'fields' || /[?#&=]/.test(text)) return 'query';
  if (state === 'start' && text === '/') return 'slash';
  if (state === 'start') return /^\/\/[^/]*$/.test(text) ? 'host' : 'path';
  return state === 'host' && !text.includes('/') ? 'host' : 'path';
}

function scan(state: string, text: string): string {
  if (text === '') return state;
  if (isScript(state)) return `js=${script.scan(scriptOf(state), decodePercents(text).replace(/[\t\n\r]/g, ''))}`;
  const followsValue = state === 'open' || state === 'part';
  if (!followsValue && state !== 'start' && !isWord(state)) return scanAfterScheme(state, text);

  const rest = state === 'start' || state === 'open' ? text.replace(/^[^!-\uffff]+/, '') : text;
  const letters = SCHEME_LETTERS.exec(rest)?.[0] ?? '';
  const word = (isWord(state) ? state.slice('word='.length) : '') + letters.replace(/\s/g, '').toLowerCase();
  if (letters === rest) {
    if (followsValue || word === '') return state;
    return CODE_SCHEMES.some((scheme) => scheme.startsWith(word)) ? `word=${word}` : 'path';
  }
  if (rest[letters.length] !== ':') return scanAfterScheme(state, rest);
  if (followsValue) {
    throw new Refusal(
      'a colon here could turn what is written before it into the scheme of the URL; ' +
        'write the whole URL as one value, or start it with "./"',
    );
  }
  const afterColon = rest.slice(letters.length + 1);
  return word === 'javascript' ? scan(`js=${script.start}`, afterColon) : scanAfterScheme('start', afterColon);
}

/** A URL in an attribute or a style sheet. */
export const url: Language = {
  description: 'a URL',
  start: 'start',
  scan,

  steps(state, next) {
    if (isScript(state)) return [...script.steps(scriptOf(state), next), 'percent'];
    if (state === 'start' || state === 'open') {
      const rest = REST_OF_SCHEME.exec(next)?.[0];
      return [rest === undefined ? 'url' : `url-scheme:${encodeURIComponent(rest)}`];
    }
    if (state === 'host') return ['url-encoded'];
    if (state === 'path') return ['url-path'];
    if (state === 'fields') return ['url-fields'];
    return [state === 'query' ? 'url-query' : 'url-first-segment'];
  },

  after(state, next) {
    if (isScript(state)) return script.after(scriptOf(state), next).map((each) => `js=${each}`);
    if (state === 'start' || state === 'open') return [REST_OF_SCHEME.test(next) ? 'path' : 'open'];
    if (state === 'slash') return ['path', state];
    return [isWord(state) ? 'part' : state];
  },

  fits(start, end) {
    return isScript(start) ? isScript(end) && script.fits(scriptOf(start), scriptOf(end)) : !isScript(end);
  },
};

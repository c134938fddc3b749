// Python 2's `cgi` and `urllib`, over `urllib.parse`.
import { asText, call, contains, natives, str, textIfBytes, truthy } from '../../values/index.js';

type Members = Readonly<Record<string, unknown>>;

function escapeMarkup(value: unknown, quotes: unknown): string {
  const text = asText(textIfBytes(value), 'escape() argument');
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return truthy(quotes) ? escaped.replaceAll('"', '&quot;') : escaped;
}

export const cgiFunctions = ({ parse_qs, parse_qsl }: Members): Members => ({
  parse_qs,
  parse_qsl,
  ...natives({ 'escape(s, quote=)': escapeMarkup }),
});

/** Python 3 leaves a tilde as it is. */
const withTildes = (quoted: unknown, safe: unknown = ''): string =>
  contains(safe, '~') ? str(quoted) : str(quoted).replaceAll('~', '%7E');

export function urllibFunctions(parse: Members): Members {
  const quote = (text: unknown, safe: unknown = '/'): string => withTildes(call(parse.quote, text, safe), safe);
  return {
    unquote: parse.unquote,
    unquote_plus: parse.unquote_plus,
    url2pathname: parse.unquote,
    basejoin: parse.urljoin,
    ...natives({
      'quote(s, safe=)': quote,
      'pathname2url(pathname)': quote,
      'quote_plus(s, safe=)': (text, safe = '') => withTildes(call(parse.quote_plus, text, safe), safe),
      'urlencode(query, doseq=)': (query, expands = false) => withTildes(call(parse.urlencode, query, expands)),
    }),
  };
}

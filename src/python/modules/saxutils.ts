import { asText, callMethod, dictEntries, natives, str } from '../values/index.js';
import { PyModule } from './module.js';

type Replacements = readonly (readonly [unknown, unknown])[];

const replaced = (text: unknown, replacements: Replacements): string =>
  replacements.reduce((result, [from, to]) => str(callMethod(result, 'replace', from, to)), asText(text, 'the data'));

const escapeXml = (text: unknown, entities: Replacements): string =>
  replaced(text, [['&', '&amp;'], ['>', '&gt;'], ['<', '&lt;'], ...entities]);

function quoteAttribute(text: unknown, entities: unknown = {}): string {
  const spaces = Object.entries({ '\n': '&#10;', '\r': '&#13;', '\t': '&#9;' });
  const escaped = escapeXml(text, [...new Map([...dictEntries(entities), ...spaces])]);
  return escaped.includes('"') && !escaped.includes("'") ? `'${escaped}'` : `"${escaped.replaceAll('"', '&quot;')}"`;
}

export function saxutilsModule(): PyModule {
  return new PyModule(
    'xml.sax.saxutils',
    natives({
      'escape(data, entities=)': (text, entities = {}) => escapeXml(text, dictEntries(entities)),
      'unescape(data, entities=)': (text, entities = {}) =>
        replaced(text, [['&lt;', '<'], ['&gt;', '>'], ...dictEntries(entities), ['&amp;', '&']]),
      'quoteattr(data, entities=)': quoteAttribute,
    }),
  );
}

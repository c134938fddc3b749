import { onDemand } from '../../text/on-demand.js';
import { asText, natives, truthy } from '../values/index.js';
import { PyModule } from './module.js';

const entities = onDemand<typeof import('entities/decode')>(() => require('entities/decode'));

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#x27;',
};

/** Python drops references to noncharacters and to most control characters, which browsers keep. */
function isDropped(code: number): boolean {
  if (code < 0x20) return code > 0 && ![9, 10, 12, 13].includes(code);
  return code === 0x7f || (code >= 0xfdd0 && code <= 0xfdef) || (code <= 0x10ffff && (code & 0xfffe) === 0xfffe);
}

function unescapeText(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|[a-z\d]+);?/gi, (reference, digits?: string) =>
    digits !== undefined && isDropped(Number(`0${digits}`)) ? '' : entities().decodeHTML(reference),
  );
}

export function htmlModule(): PyModule {
  return new PyModule(
    'html',
    natives({
      'escape(s, quote=)': (text, quote = true) =>
        asText(text, 'escape() argument').replace(
          truthy(quote) ? /[&<>"']/g : /[&<>]/g,
          (found) => REFERENCES[found] as string,
        ),
      'unescape(s)': (text) => unescapeText(asText(text, 'unescape() argument')),
    }),
  );
}

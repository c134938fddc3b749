import {
  asText,
  callMethod,
  contains,
  type Dict,
  defineType,
  getItem,
  isNone,
  lengthOf,
  native,
  nativeMethods,
  natives,
  str,
  toList,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';

/** The last, empty alternative finds a `$` that starts nothing. */
const PLACEHOLDER = /\$(?:\$|([_a-z]\w*)|\{([_a-z]\w*)\}|)/gi;

/** `string.Template`. */
class Template {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  get template(): string {
    return this.#text;
  }

  substitute(mapping: unknown, keywords: Dict): string {
    return this.#fill(mapping, keywords, false);
  }

  safe_substitute(mapping: unknown, keywords: Dict): string {
    return this.#fill(mapping, keywords, true);
  }

  is_valid(): boolean {
    return [...this.#text.matchAll(PLACEHOLDER)].every(([written]) => written !== '$');
  }

  get_identifiers(): string[] {
    return [...new Set([...this.#text.matchAll(PLACEHOLDER)].flatMap(([, bare, braced]) => bare ?? braced ?? []))];
  }

  #fill(mapping: unknown, keywords: Dict, keepsUnknown: boolean): string {
    return this.#text.replace(
      PLACEHOLDER,
      (written, bare: string | undefined, braced: string | undefined, offset: number) => {
        if (written === '$' && !keepsUnknown) {
          const lines = this.#text.slice(0, offset + 1).split(/\r\n?|\n/);
          throw new ValueError(
            `Invalid placeholder in string: line ${lines.length}, col ${lengthOf(lines.at(-1) as string)}`,
          );
        }
        const name = bare ?? braced;
        if (name === undefined) return '$';
        const source = keywords.has(name) || mapping === undefined ? keywords : mapping;
        return keepsUnknown && !contains(source, name) ? written : str(getItem(source, name));
      },
    );
  }
}

function capwords(text: unknown, separator: unknown = null): string {
  const words = toList(callMethod(asText(text, 'capwords() argument'), 'split', separator));
  return words.map((word) => callMethod(word, 'capitalize')).join(isNone(separator) ? ' ' : str(separator));
}

export function stringModule(): PyModule {
  nativeMethods(Template.prototype, 'substitute(__mapping=, **keywords)', 'safe_substitute(__mapping=, **keywords)');
  const ascii_lowercase = 'abcdefghijklmnopqrstuvwxyz';
  const ascii_uppercase = ascii_lowercase.toUpperCase();
  const ascii_letters = ascii_lowercase + ascii_uppercase;
  const digits = '0123456789';
  const punctuation = '!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~';
  const whitespace = ' \t\n\r\v\f';
  return new PyModule(
    'string',
    { ascii_letters, ascii_lowercase, ascii_uppercase, digits, punctuation, whitespace },
    {
      hexdigits: `${digits}abcdefABCDEF`,
      octdigits: '01234567',
      printable: digits + ascii_letters + punctuation + whitespace,
    },
    {
      Template: defineType('string.Template', {
        instances: Template,
        construct: native('Template(template)', (text) => new Template(asText(text, 'the template'))),
      }),
    },
    natives({ 'capwords(s, sep=)': capwords }),
  );
}

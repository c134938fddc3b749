// Reads GNU gettext's text catalogue format, with the result that msgfmt compiles from it.
import { ApplicationError } from '../errors/classes.js';
import { CONTROL_ESCAPES } from '../text/control-escapes.js';
import { decodeText, stripByteOrderMark } from '../text/decode.js';
import { type CatalogueEntries, getDeclaredCharset, getMessageKey } from './catalogue-entries.js';

const TOKEN = /(?<comment>#[^\n]*)|(?<keyword>[a-z_]+(?:\s*\[\s*\d+\s*\])?)|"(?<string>(?:[^"\\\n]|\\[\s\S])*)"|\S/g;
const STRING_CHUNK =
  /\\(?:(?<octal>[0-7]{1,3})|x(?<hex>[\da-fA-F]+)|(?<character>[\s\S]))|(?<nonAscii>\P{ASCII}+)|[^\\\P{ASCII}]+/gu;
const FUZZY_FLAG = /^#[,!](?:.*[\s,])?fuzzy(?:[\s,]|$)/;

/** A keyword and the strings that follow it. */
interface Field {
  readonly keyword: string;
  readonly offset: number;
  readonly isFuzzy: boolean;
  /** The contents of the strings, with their escape sequences. */
  readonly strings: string[];
}

class PoReader {
  readonly #text: string;
  readonly #filename: string;
  readonly #fields: Field[] = [];
  #fieldIndex = 0;
  #encoding: string | undefined;

  constructor(text: string, filename: string) {
    this.#text = text.replace(/\r\n?/g, '\n');
    this.#filename = filename;
  }

  readEntries(): CatalogueEntries {
    this.#tokenize();
    const entries: CatalogueEntries = new Map();
    const definitions = new Map<string, string>();
    for (let first = this.#peekField(); first; first = this.#peekField()) {
      if (this.#readOptionalField('domain') !== undefined) continue;
      const context = this.#readOptionalField('msgctxt');
      const message = this.#readField('msgid');
      const key = getMessageKey(message, context);
      if (key === '') this.#encoding = getDeclaredCharset(this.#peekField()?.strings.join('') ?? '');
      const forms = this.#readForms();
      const definition = forms.join('\0');
      if ((definitions.get(key) ?? definition) !== definition) {
        this.#fail(first.offset, `msgid "${message}" is defined twice with different translations; delete one`);
      }
      definitions.set(key, definition);
      // The header applies even when it is marked as fuzzy.
      if (forms[0] !== '' && (!first.isFuzzy || key === '')) entries.set(key, forms);
    }
    return entries;
  }

  #tokenize(): void {
    let isFuzzy = false;
    for (const { 0: token, groups = {}, index: offset } of this.#text.matchAll(TOKEN)) {
      const { comment, keyword, string } = groups;
      const field = this.#fields.at(-1);
      if (comment) {
        // The flags before an obsolete entry belong to that entry.
        isFuzzy = !comment.startsWith('#~') && (isFuzzy || FUZZY_FLAG.test(comment));
      } else if (keyword) {
        this.#fields.push({ keyword: keyword.replace(/\s/g, ''), offset, isFuzzy, strings: [] });
        isFuzzy = false;
      } else if (string !== undefined && field) field.strings.push(string);
      else this.#fail(offset, token === '"' ? 'unterminated string' : `expected a keyword, found ${token}`);
    }
  }

  #peekField(): Field | undefined {
    return this.#fields[this.#fieldIndex];
  }

  #readField(keyword: string): string {
    const field = this.#peekField();
    if (field?.keyword !== keyword) {
      const offset = field?.offset ?? this.#text.trimEnd().length;
      this.#fail(offset, `expected ${keyword}, found ${field?.keyword ?? 'the end of the file'}`);
    }
    if (field.strings.length === 0) this.#fail(field.offset, `expected a string in double quotes after ${keyword}`);
    this.#fieldIndex++;
    return this.#decodeField(field);
  }

  #readOptionalField(keyword: string): string | undefined {
    return this.#peekField()?.keyword === keyword ? this.#readField(keyword) : undefined;
  }

  #readForms(): string[] {
    if (this.#readOptionalField('msgid_plural') === undefined) return [this.#readField('msgstr')];
    const forms: string[] = [];
    do forms.push(this.#readField(`msgstr[${forms.length}]`));
    while (this.#peekField()?.keyword.startsWith('msgstr['));
    return forms;
  }

  /** Numeric escapes are bytes in the file's charset, and one character's bytes may span two strings. */
  #decodeField({ strings, offset }: Field): string {
    let text = '';
    let bytes = '';
    for (const { 0: chunk, groups = {} } of strings.flatMap((string) => [...string.matchAll(STRING_CHUNK)])) {
      if (groups.nonAscii) {
        text += this.#decodeBytes(bytes, offset) + chunk;
        bytes = '';
      } else bytes += chunk.startsWith('\\') ? this.#decodeEscape(groups, offset) : chunk;
    }
    return (text + this.#decodeBytes(bytes, offset)).split('\0', 1)[0] as string;
  }

  #decodeEscape({ octal, hex, character = '' }: Record<string, string>, offset: number): string {
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8) & 0xff);
    if (hex) return String.fromCharCode(Number.parseInt(hex.slice(-2), 16));
    if (character === '\n') return '';
    if (`\\"'?`.includes(character)) return character;
    return (
      CONTROL_ESCAPES[character] ?? this.#fail(offset, 'invalid escape sequence; write a literal backslash as \\\\')
    );
  }

  /** `bytes` has one character for each byte. */
  #decodeBytes(bytes: string, offset: number): string {
    if (!/\P{ASCII}/u.test(bytes)) return bytes;
    const encoding = this.#encoding ?? 'UTF-8';
    try {
      // The space prevents the first bytes from being read as a byte order mark.
      return decodeText(Buffer.from(` ${bytes}`, 'latin1'), { encoding }).slice(1);
    } catch {
      return this.#fail(offset, `the escaped bytes are not valid ${encoding}`);
    }
  }

  #fail(offset: number, reason: string): never {
    const line = this.#text.slice(0, offset).split('\n').length;
    throw new ApplicationError('bad-data', `${this.#filename} is not a .po or .mo catalogue: line ${line}: ${reason}`);
  }
}

export function readPo(content: string | Buffer, filename: string): CatalogueEntries {
  if (typeof content === 'string') return new PoReader(stripByteOrderMark(content), filename).readEntries();
  // The header's strings are joined first, since a line may wrap inside the declaration.
  const encoding = getDeclaredCharset(content.toString('latin1').replace(/^#.*/gm, '').replace(/"\s+"/g, ''));
  const optionName = 'the charset of its Content-Type header';
  return new PoReader(decodeText(content, { filename, encoding, optionName }), filename).readEntries();
}

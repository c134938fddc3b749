// Rendered text as the bytes to write, which must not contradict what a page says of its own encoding.
import { AlbatrossError } from '../errors/classes.js';
import { type Codec, findCodec, findHtmlCodec, UTF8 } from './codec.js';
import { findDeclaration } from './declared-encoding.js';
import { getLineNumber } from './decode.js';

const BEYOND_ASCII = /[^\0-\x7f]/gu;
/** The parts of a document in which a character reference means nothing, and the text between them. */
const HTML_PARTS = /<!--.*?-->|<(script|style)\b[^>]*>.*?<\/\1|[^<]+/gis;
const XML_PARTS = /<!\[(CDATA)\[.*?\]\]>|[^<]+/gs;

const hex = (code: number): string => code.toString(16).padStart(4, '0');
const reference = (character: string): string => `&#${character.codePointAt(0)};`;
const ESCAPES: Readonly<Record<string, (character: string) => string>> = {
  script: (character) => character.replace(/./gs, (unit) => `\\u${hex(unit.charCodeAt(0))}`),
  style: (character) => `\\${hex(character.codePointAt(0) as number)} `,
  cdata: (character) => `]]>${reference(character)}<![CDATA[`,
};

export interface EncodeOptions {
  /** Names the output in errors. */
  readonly filename: string;
  /** By default what the page declares, or else UTF-8. */
  readonly encoding?: string | undefined;
}

/** The first codec writes the output. A character is written literally only if all of them can encode it. */
type OutputCodecs = readonly [Codec, ...Codec[]];

function findDeclaredCodecs(page: string): OutputCodecs | undefined {
  const declaration = findDeclaration(page);
  if (!declaration) return undefined;
  const namedCodec = findCodec(declaration.label);
  const htmlCodec = findHtmlCodec(declaration.label);
  // ASCII and character references are valid in whatever an unsupported label names.
  const codec = (declaration.isHtml ? (htmlCodec ?? namedCodec) : (namedCodec ?? htmlCodec)) ?? findCodec('ascii');
  if (!codec || codec === UTF8) return undefined;
  // Browsers read ISO-8859-1 as Windows-1252, and other programs do not. A reference is correct for both.
  return [codec, namedCodec ?? codec];
}

function getStatedCodecs(encoding: string): OutputCodecs {
  const codec = findCodec(encoding);
  if (!codec) throw new AlbatrossError('bad-encoding', `unknown encoding "${encoding}"`);
  return [codec];
}

/** In a page, a character that the encoding lacks is written as a reference or an escape. In other text it is an error. */
export function encodeOutput(text: string, { filename, encoding }: EncodeOptions): string | Buffer {
  // A program or manual that only quotes a page does not start with a tag.
  const isPage = /^\s*</.test(text);
  const codecs = encoding !== undefined ? getStatedCodecs(encoding) : isPage ? findDeclaredCodecs(text) : undefined;
  if (!codecs) return text;
  const [codec] = codecs;
  const canEncode = (character: string): boolean => codecs.every((each) => each.canEncode(character));
  const unencodable = isPage ? undefined : text.match(BEYOND_ASCII)?.find((character) => !canEncode(character));
  if (unencodable) {
    const line = getLineNumber(text, text.indexOf(unencodable));
    throw new AlbatrossError(
      'bad-encoding',
      `${filename}: line ${line} of the output has "${unencodable}", which ${encoding} lacks`,
    );
  }
  const parts = /^\s*<\?xml\s/.test(text) ? XML_PARTS : HTML_PARTS;
  const escaped = text.replace(parts, (part, kind: string | undefined) => {
    const escapeCharacter = ESCAPES[kind?.toLowerCase() ?? ''] ?? reference;
    return part.replace(BEYOND_ASCII, (character) => (canEncode(character) ? character : escapeCharacter(character)));
  });
  return codec.encode(codec.byteOrderMark + escaped);
}

import { AlbatrossError } from '../errors/classes.js';
import { findCodec } from '../text/codec.js';
import { shown } from './checks.js';

/** Encodes `text`. `replace` supplies ASCII for each character that the encoding lacks, or throws. */
export function encode(text: string, encoding: string, replace: (character: string) => string): Buffer {
  const codec = findCodec(encoding);
  if (!codec) {
    throw new AlbatrossError(
      'bad-encoding',
      `unknown encoding ${shown(encoding)}; must be a name such as "utf-8", "utf-16", "latin-1" or "shift_jis"`,
    );
  }
  const encodable = text.replace(/[^\0-\x7f]/gu, (character) =>
    codec.canEncode(character) ? character : replace(character),
  );
  return codec.encode(codec.byteOrderMark + encodable);
}

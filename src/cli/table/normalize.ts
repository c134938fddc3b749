import { AlbatrossError } from '../../errors/classes.js';
import { normalizeMarkdown } from '../../tables/index.js';
import { decodeInput, getDecodeOptions } from '../../tables/read/decode.js';
import { getMarkedEncoding, selectCodec } from '../../text/decode.js';
import type { Flags } from './flags.js';
import type { Input } from './input.js';

/** The document with its tables lined up, in the encoding it came in and with its byte order mark if it had one. */
export function normalizeBytes({ filename, bytes }: Input, flags: Flags): Buffer {
  const options = { compact: flags.compact, multimarkdown: flags.to === 'multimarkdown' };
  const readOptions = { ...flags, filename };
  const text = decodeInput(bytes, readOptions);
  const codec = selectCodec(bytes, getDecodeOptions(readOptions));
  const mark = getMarkedEncoding(bytes) ? '\ufeff' : '';
  if (codec.encode(mark + text).equals(bytes)) return codec.encode(mark + normalizeMarkdown(text, options));
  throw new AlbatrossError('bad-encoding', `${filename}: cannot be written back byte for byte; save it as UTF-8 first`);
}

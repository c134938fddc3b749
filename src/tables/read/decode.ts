import { AlbatrossError } from '../../errors/classes.js';
import type { Codec, StreamDecoder } from '../../text/codec.js';
import {
  type DecodeOptions,
  decodeText,
  getMarkedEncoding,
  selectCodec,
  stripByteOrderMark,
} from '../../text/decode.js';
import { refuseTooLarge, SAMPLE_BYTES } from './delimited/too-large.js';
import { badData, nameOf, type ReadOptions } from './options.js';

const SAMPLE_LENGTH = 4096;

export function getDecodeOptions(options: ReadOptions): DecodeOptions {
  return { filename: nameOf(options), encoding: options.encoding, optionName: '--encoding' };
}

/** Refuses what is past a limit while it is still bytes, since the text alone may not fit in memory. */
export function checkSize(bytes: Buffer, isDelimited: (start: string) => boolean, options: ReadOptions): void {
  if (bytes.length < SAMPLE_BYTES) return;
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const codec = selectCodec(sample, getDecodeOptions(options));
  // The sample may end within a character. Invalid bytes are reported when the whole input is decoded.
  const start = codec.codeUnitLength > 1 ? codec.decode(sample, () => '') : sample.toString();
  if (isDelimited(start)) refuseTooLarge(bytes, start, codec.name, options);
}

export function decodeInput(bytes: Buffer, options: ReadOptions): string {
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const controlCount = sample.filter((byte) => byte > 0 && byte < 8).length;
  if ((getMarkedEncoding(bytes) ?? options.encoding) === undefined && controlCount > Math.max(1, sample.length / 100)) {
    const hint = 'export the table as CSV, or use --encoding if it is UTF-16 without a byte order mark';
    throw badData(options, `this is not text or an xlsx workbook; ${hint}`);
  }
  return decodeText(bytes, getDecodeOptions(options));
}

/** As `decodeText`, for a stream. The first chunk selects the codec. */
export async function* decodeChunks(chunks: AsyncIterable<Buffer>, options: DecodeOptions): AsyncGenerator<string> {
  let codec: Codec | undefined;
  let decoder: StreamDecoder | undefined;
  const decode = (chunk?: Buffer): string => {
    try {
      return (chunk ? decoder?.write(chunk) : decoder?.end()) ?? '';
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      const reason = `the text is not valid ${codec?.name.toUpperCase()}; save the file as UTF-8, or set "encoding"`;
      throw new AlbatrossError('bad-encoding', `${options.filename}: ${reason}`);
    }
  };
  for await (const chunk of chunks) {
    const isFirst = !codec;
    codec ??= selectCodec(chunk, options);
    decoder ??= codec.createDecoder();
    yield isFirst ? stripByteOrderMark(decode(chunk)) : decode(chunk);
  }
  yield decode();
}

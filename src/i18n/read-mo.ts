// Reads GNU gettext's binary catalogue format.
import { ApplicationError } from '../errors/classes.js';
import { decodeText } from '../text/decode.js';
import { type CatalogueEntries, getDeclaredCharset } from './catalogue-entries.js';

const MAGIC_NUMBER = 0x950412de;
/** Offsets of the header's fields. Each table holds a length and an offset for every message. */
const [MESSAGE_COUNT, SOURCE_TABLE, TRANSLATION_TABLE] = [8, 12, 16];

export const isMoFile = (bytes: Buffer): boolean =>
  bytes.length >= 4 && [bytes.readUInt32LE(), bytes.readUInt32BE()].includes(MAGIC_NUMBER);

export function readMo(bytes: Buffer, filename: string): CatalogueEntries {
  const isLittleEndian = bytes.readUInt32LE() === MAGIC_NUMBER;

  function readBytes(offset: number, length: number): Buffer {
    if (offset + length <= bytes.length) return bytes.subarray(offset, offset + length);
    const reason = `it is truncated: expected at least ${offset + length} bytes, found ${bytes.length}`;
    throw new ApplicationError('bad-data', `${filename} is not a .po or .mo catalogue: ${reason}`);
  }

  const readInteger = (offset: number): number =>
    readBytes(offset, 4)[isLittleEndian ? 'readUInt32LE' : 'readUInt32BE']();

  function readString(table: number, index: number): Buffer {
    const offset = readInteger(table) + 8 * index;
    return readBytes(readInteger(offset + 4), readInteger(offset));
  }

  const entries: CatalogueEntries = new Map();
  let encoding: string | undefined;
  // Plural forms are separated by NUL, and are decoded one by one.
  const decodeForms = (string: Buffer): string[] =>
    string
      .toString('latin1')
      .split('\0')
      .map((form) => decodeText(Buffer.from(form, 'latin1'), { filename, encoding }));
  // Messages are sorted, so the header comes first.
  for (let index = 0; index < readInteger(MESSAGE_COUNT); index++) {
    const [source, translation] = [readString(SOURCE_TABLE, index), readString(TRANSLATION_TABLE, index)];
    if (source.length === 0) encoding = getDeclaredCharset(translation.toString('latin1'));
    entries.set(decodeForms(source)[0] as string, decodeForms(translation));
  }
  return entries;
}

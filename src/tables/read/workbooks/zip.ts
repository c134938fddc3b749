// The parts of a workbook. adm-zip verifies checksums, and stops inflating a part at the size that it declares.
import type AdmZip from 'adm-zip';
import { AlbatrossError } from '../../../errors/classes.js';
import { onDemand } from '../../../text/on-demand.js';
import { badData, nameOf, type ReadOptions } from '../options.js';

const admZip = onDemand<typeof AdmZip>(() => require('adm-zip'));
const zlib = onDemand<typeof import('node:zlib')>('node:zlib');

const DEFAULT_MEGABYTES = 256;
/** The length of a local file header, which the entry's name follows. */
const LOCAL_HEADER_LENGTH = 30;
const STORED_METHOD = 0;
const INFLATE_OPTIONS = { chunkSize: 2 ** 16 };
const CORRUPTION_MESSAGE = 'the workbook is damaged, cut short or larger than it declares; save it again';

function* splitBuffer(bytes: Buffer): Generator<Buffer> {
  const { chunkSize } = INFLATE_OPTIONS;
  for (let offset = 0; offset < bytes.length; offset += chunkSize) yield bytes.subarray(offset, offset + chunkSize);
}

/** Programs differ in the case and slashes of part names. */
const normalizeName = (name: string): string => name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();

function readEntries(bytes: Buffer): Map<string, AdmZip.IZipEntry> {
  const entries = new (admZip())(bytes).getEntries();
  // Names have no checksum, and a part with a corrupt name would be treated as absent.
  for (const { header, rawEntryName } of entries) {
    const start = header.offset + LOCAL_HEADER_LENGTH;
    const localName = bytes.toString('utf8', start, start + rawEntryName.length);
    if (normalizeName(localName) !== normalizeName(rawEntryName.toString())) throw new RangeError('names differ');
  }
  return new Map(entries.map((entry) => [normalizeName(entry.entryName), entry]));
}

export class Zip {
  readonly #options: ReadOptions;
  readonly #entries: Map<string, AdmZip.IZipEntry>;

  constructor(bytes: Buffer, options: ReadOptions) {
    this.#options = options;
    this.#entries = this.#reportCorruption(() => readEntries(bytes));
  }

  hasMatch(namePattern: RegExp): boolean {
    return this.#entries.keys().some((name) => namePattern.test(name));
  }

  has(name: string): boolean {
    return this.#entries.has(normalizeName(name));
  }

  /** Rejects an archive whose declared size exceeds `maxUnpacked`, before any part is inflated. */
  checkSize(): void {
    const limit = this.#options.maxUnpacked ?? DEFAULT_MEGABYTES;
    const megabytes = [...this.#entries.values()].reduce((sum, { header }) => sum + header.size, 0) / 2 ** 20;
    if (megabytes <= limit) return;
    throw new AlbatrossError(
      'limit-exceeded',
      `${nameOf(this.#options)}: the workbook unpacks to ${Math.ceil(megabytes)} MB, past the limit of ${limit} MB; ` +
        '--max-unpacked raises it',
    );
  }

  read(name: string): Buffer | undefined {
    const entry = this.#entries.get(normalizeName(name));
    return entry && this.#reportCorruption(() => entry.getData());
  }

  /** As `read`, in chunks. The part must exist. Its checksum is verified after the last chunk. */
  async *stream(name: string): AsyncGenerator<Buffer> {
    const entry = this.#entries.get(normalizeName(name)) as AdmZip.IZipEntry;
    const { crc32, createInflateRaw } = zlib();
    const { method, size, crc } = entry.header;
    let [byteCount, checksum] = [0, 0];
    try {
      const data = entry.getCompressedData();
      const chunks = method === STORED_METHOD ? splitBuffer(data) : createInflateRaw(INFLATE_OPTIONS).end(data);
      for await (const chunk of chunks) {
        byteCount += chunk.length;
        if (byteCount > size) break;
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch {
      throw badData(this.#options, CORRUPTION_MESSAGE);
    }
    if (byteCount !== size || checksum !== crc) throw badData(this.#options, CORRUPTION_MESSAGE);
  }

  #reportCorruption<Result>(read: () => Result): Result {
    try {
      return read();
    } catch {
      throw badData(this.#options, CORRUPTION_MESSAGE);
    }
  }
}

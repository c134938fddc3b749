import type { UserError } from '../errors/classes.js';
import { RECOVERY_FACTOR, type RequestLimits, tooMuch } from './limits.js';
import type { FileField } from './uploads.js';

/** URLSearchParams removes a leading "?", and garbles non-ASCII text that stands beside an invalid escape. */
function escapeAmbiguousCharacters(encoded: string): string {
  if (encoded[0] !== '?' && Buffer.byteLength(encoded) === encoded.length) return encoded;
  return encoded.toWellFormed().replace(/[?\x80-\uffff]+/g, encodeURIComponent);
}

/** A file whose content the request lacks: its size if it exceeded `uploadBytes`. It is a stored format. */
export type RejectedFile = readonly [name: string, filename: string, size: number | 'expired'];

/** The fields of one request, by name. */
export class Fields {
  readonly texts = new Map<string, string | string[]>();
  files: Map<string, FileField[]> | undefined;
  readonly rejectedFiles: RejectedFile[] = [];
  /** By how much the texts exceed `bodyBytes`. Like `rejectedFiles`, it does not stop the body from being read. */
  excessTextBytes = 0;
  /** Set when the whole body has been parsed. */
  isComplete = false;
  readonly #limits: RequestLimits;
  #count = 0;

  constructor(limits: RequestLimits) {
    this.#limits = limits;
  }

  addText(name: string, value: string, maxCount: number): void {
    if (++this.#count > maxCount) throw tooMuch(this.#limits, 'fields');
    const earlier = this.texts.get(name);
    if (earlier === undefined) this.texts.set(name, value);
    else if (typeof earlier === 'string') this.texts.set(name, [earlier, value]);
    else earlier.push(value);
  }

  addFile(name: string, file: FileField): void {
    this.files ??= new Map();
    const earlier = this.files.get(name);
    if (earlier) earlier.push(file);
    else this.files.set(name, [file]);
  }

  /** Adds a query string or an `application/x-www-form-urlencoded` body. */
  addEncoded(encoded: string): void {
    if (encoded === '') return;
    const maxCount = this.#limits.fields * RECOVERY_FACTOR;
    for (const [name, value] of new URLSearchParams(escapeAmbiguousCharacters(encoded)))
      this.addText(name, value, maxCount);
    this.checkCount();
  }

  /** Call it when the whole body has been parsed. Throws if it was too large. */
  complete(textBytes: number): void {
    this.isComplete = true;
    this.excessTextBytes = Math.max(textBytes - this.#limits.bodyBytes, 0);
    if (this.excessTextBytes > 0 || this.rejectedFiles.length > 0) throw this.createSizeError();
  }

  createSizeError(): UserError {
    return tooMuch(this.#limits, this.excessTextBytes > 0 ? 'bodyBytes' : 'uploadBytes');
  }

  checkCount(): void {
    if (this.#count > this.#limits.fields) throw tooMuch(this.#limits, 'fields');
  }
}

// A sealed text is "1." and then, in base64url: nonce (12 bytes), ciphertext, authentication tag (16 bytes).
// The plaintext is: 1 if deflated, else 0 (1 byte), expiry in milliseconds since 1970 (6 bytes), the text in UTF-8.

import type { CipherGCM, KeyObject } from 'node:crypto';
import { ApplicationError, SecurityError, SessionExpired, UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { onDemand } from '../text/on-demand.js';
import { positiveOption, tooLarge } from './limits.js';
import { nodeCrypto, randomBytes } from './random.js';

const zlib = onDemand<typeof import('node:zlib')>('node:zlib');

const PREFIX = '1.';
const CIPHER = 'aes-256-gcm';
const KEY_INFO = 'albatross-ts seal 1';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HEADER_BYTES = 7;
const LATEST_EXPIRY = 2 ** 48 - 1;
const MIN_SECRET_BYTES = 32;
/** Setting up zlib costs more than sending a shorter text as it is. */
const COMPRESS_FROM_BYTES = 2048;

/** Creating ciphers in a row is quicker, because OpenSSL's code and tables are then in the processor's cache. */
const MAX_CIPHER_BATCH_SIZE = 64;

interface UnusedCipher {
  readonly nonce: Buffer;
  readonly cipher: CipherGCM;
}

/** One secret of at least 32 bytes, or a list with the newest first: the first seals, and any of them opens. */
export type Secret = string | Uint8Array | readonly (string | Uint8Array)[];

export interface SealerOptions {
  /** The most text, before compression and after decompression. Default 1 MiB. */
  readonly maxBytes?: number;
  /** The longest sealed text. Default 1.5 MiB. */
  readonly maxSealedBytes?: number;
  /** Whether long texts are deflated, so that their length depends on their content. Default false. */
  readonly compress?: boolean;
}

/** What a sealed text is good for. It opens only with the same purpose and binding. */
export interface SealScope {
  /** Keeps one kind of sealed text from standing in for another. */
  readonly purpose: string;
  /** Whom it was made for, such as a session id. */
  readonly binding?: string | undefined;
}

function deriveKey(secret: string | Uint8Array): KeyObject {
  const usable = typeof secret === 'string' || secret instanceof Uint8Array;
  const length = usable ? Buffer.byteLength(secret) : 0;
  if (length < MIN_SECRET_BYTES) {
    const found = usable ? `this one has ${length}` : 'none was given';
    const cure = `make one with: node -p "crypto.randomBytes(32).toString('base64url')"`;
    throw new ApplicationError(
      'bad-argument',
      `A secret needs at least ${MIN_SECRET_BYTES} bytes and ${found}; ${cure}`,
    );
  }
  const { createSecretKey, hkdfSync } = nodeCrypto();
  return createSecretKey(Buffer.from(hkdfSync('sha256', secret, '', KEY_INFO, 32)));
}

const associatedData = ({ purpose, binding = '' }: SealScope): Buffer =>
  Buffer.from(`${PREFIX}${purpose.length}:${purpose}${binding}`);

const damaged = (): SecurityError => new SecurityError('damaged-state', createMessage('error.damagedState'));

function decrypt(key: KeyObject, box: Buffer, associated: Buffer): Buffer | undefined {
  const decipher = nodeCrypto().createDecipheriv(CIPHER, key, box.subarray(0, NONCE_BYTES));
  decipher.setAAD(associated).setAuthTag(box.subarray(-TAG_BYTES));
  const plain = decipher.update(box.subarray(NONCE_BYTES, -TAG_BYTES));
  try {
    decipher.final();
    return plain;
  } catch {
    return undefined;
  }
}

/** Encrypts and authenticates text that a visitor carries and hands back. */
export class Sealer {
  /** @internal A public identifier of each secret, newest first. */
  readonly secretIds: readonly string[];
  readonly #keys: readonly KeyObject[];
  readonly #maxBytes: number;
  readonly #maxSealedBytes: number;
  readonly #compress: boolean;
  #ciphers: UnusedCipher[] = [];
  #batchSize = 1;

  constructor(secret: Secret, options: SealerOptions = {}) {
    const secrets = Array.isArray(secret) && secret.length > 0 ? secret : [secret];
    this.#keys = secrets.map(deriveKey);
    this.secretIds = this.#keys.map((key) =>
      nodeCrypto().createHmac('sha256', key).update('secret id').digest('hex').slice(0, 12),
    );
    this.#maxBytes = positiveOption('maxBytes', options.maxBytes, 2 ** 20);
    this.#maxSealedBytes = positiveOption('maxSealedBytes', options.maxSealedBytes, 1.5 * 2 ** 20);
    this.#compress = options.compress ?? false;
  }

  /** Seals `text` for `age` seconds. The result needs no escaping in HTML, a URL or a cookie. */
  seal(text: string, scope: SealScope, age: number): string;
  /** @internal */
  seal(text: string, scope: SealScope, age: number, compressFromBytes: number): string;
  seal(
    text: string,
    scope: SealScope,
    age: number,
    compressFromBytes = this.#compress ? COMPRESS_FROM_BYTES : Infinity,
  ): string {
    const plain = this.#pack(
      text,
      Date.now() + Math.ceil(positiveOption('age', age ?? 0, 0) * 1000),
      compressFromBytes,
    );
    const { nonce, cipher } = this.#takeCipher();
    cipher.setAAD(associatedData(scope));
    const box = Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
    const sealed = PREFIX + box.toString('base64url');
    if (sealed.length > this.#maxSealedBytes) {
      throw tooLarge(`Once sealed, "${scope.purpose}"`, sealed.length, this.#maxSealedBytes, 'maxSealedBytes');
    }
    return sealed;
  }

  /** The text that was sealed. Throws SessionExpired if it is genuine but too old, else SecurityError. */
  open(sealed: string, scope: SealScope): string {
    if (typeof sealed !== 'string' || !sealed.startsWith(PREFIX)) throw damaged();
    if (sealed.length > this.#maxSealedBytes) throw this.#oversized();
    const encoded = sealed.slice(PREFIX.length);
    const box = Buffer.from(encoded, 'base64url');
    // Node skips what is not base64, which would give one sealed text many spellings.
    if (box.length < NONCE_BYTES + HEADER_BYTES + TAG_BYTES || box.toString('base64url') !== encoded) throw damaged();
    const associated = associatedData(scope);
    for (const key of this.#keys) {
      const plain = decrypt(key, box, associated);
      if (plain) return this.#unpack(plain);
    }
    throw damaged();
  }

  /** @internal Like `open`, but returns undefined for a text that is damaged or expired. */
  tryOpen(sealed: string, scope: SealScope): string | undefined {
    try {
      return this.open(sealed, scope);
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  /** @internal Returns whether `sealed`, which has been opened with `scope`, was sealed with the newest secret. */
  hasNewestSecret(sealed: string, scope: SealScope): boolean {
    if (this.#keys.length === 1) return true;
    const box = Buffer.from(sealed.slice(PREFIX.length), 'base64url');
    return decrypt(this.#keys[0] as KeyObject, box, associatedData(scope)) !== undefined;
  }

  /** @internal Returns whether `text` may be sealed in segments, which would evade compression and the size limits. */
  allowsSegments(text: string): boolean {
    return !this.#compress && Buffer.byteLength(text) <= Math.min(this.#maxBytes, this.#maxSealedBytes / 2);
  }

  /** Each is used once. The batches grow, so that a process that seals once creates one. */
  #takeCipher(): UnusedCipher {
    if (this.#ciphers.length === 0) {
      this.#ciphers = Array.from({ length: this.#batchSize }, () => {
        const nonce = randomBytes(NONCE_BYTES);
        return { nonce, cipher: nodeCrypto().createCipheriv(CIPHER, this.#keys[0] as KeyObject, nonce) };
      });
      this.#batchSize = Math.min(this.#batchSize * 2, MAX_CIPHER_BATCH_SIZE);
    }
    return this.#ciphers.pop() as UnusedCipher;
  }

  #pack(text: string, expiry: number, compressFromBytes: number): Buffer {
    const bytes = Buffer.byteLength(text);
    if (bytes > this.#maxBytes) throw tooLarge('The state to be sealed', bytes, this.#maxBytes, 'maxBytes');
    const plain = Buffer.allocUnsafe(HEADER_BYTES + bytes);
    plain[0] = 0;
    plain.writeUIntBE(Math.min(expiry, LATEST_EXPIRY), 1, 6);
    plain.write(text, HEADER_BYTES);
    if (bytes < compressFromBytes) return plain;

    const deflated = zlib().deflateRawSync(plain.subarray(HEADER_BYTES), { level: 3 });
    if (deflated.length > bytes * 0.9) return plain;
    plain[0] = 1;
    return plain.subarray(0, HEADER_BYTES + deflated.copy(plain, HEADER_BYTES));
  }

  #unpack(plain: Buffer): string {
    if (plain.readUIntBE(1, 6) <= Date.now()) throw new SessionExpired();
    if (plain.length - HEADER_BYTES > this.#maxBytes) throw this.#oversized();
    if (plain[0] === 0) return plain.toString('utf8', HEADER_BYTES);
    const maxOutputLength = Math.min(this.#maxBytes, 2 ** 30);
    try {
      return zlib().inflateRawSync(plain.subarray(HEADER_BYTES), { maxOutputLength }).toString();
    } catch (error) {
      throw error instanceof RangeError ? this.#oversized() : damaged();
    }
  }

  #oversized(): SecurityError {
    return new SecurityError('limit-exceeded', createMessage('error.stateTooLarge'), { status: 413 });
  }
}

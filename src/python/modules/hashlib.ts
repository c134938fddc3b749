import type { Hash as NodeHash } from 'node:crypto';
import {
  asBytes,
  asIndex,
  asText,
  type Body,
  Bytes,
  bytesIfText,
  defineType,
  isNone,
  isText,
  makeSet,
  nativeMethods,
  natives,
  oldString,
  PyTypeError,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';

/** Python's name to OpenSSL's, and the size of a block. */
const ALGORITHMS = new Map<string, readonly [string, number]>([
  ['blake2b', ['blake2b512', 128]],
  ['blake2s', ['blake2s256', 64]],
  ['md5', ['md5', 64]],
  ['sha1', ['sha1', 64]],
  ['sha224', ['sha224', 64]],
  ['sha256', ['sha256', 64]],
  ['sha384', ['sha384', 128]],
  ['sha512', ['sha512', 128]],
  ['sha3_224', ['sha3-224', 144]],
  ['sha3_256', ['sha3-256', 136]],
  ['sha3_384', ['sha3-384', 104]],
  ['sha3_512', ['sha3-512', 72]],
]);

function algorithm(name: string): readonly [string, number] {
  const found = ALGORITHMS.get(name.toLowerCase());
  if (!found) throw new ValueError(`unsupported hash type ${name}`);
  return found;
}

class Hash {
  readonly #name: string;
  readonly #python2: boolean;
  readonly #state: NodeHash;

  constructor(
    name: string,
    python2: boolean,
    state = process.getBuiltinModule('node:crypto').createHash(algorithm(name)[0]),
  ) {
    this.#name = name;
    this.#python2 = python2;
    this.#state = state;
  }

  get name(): string {
    return this.#name.toLowerCase();
  }

  get block_size(): number {
    return algorithm(this.#name)[1];
  }

  get digest_size(): number {
    return this.#state.copy().digest().length;
  }

  update(data: unknown): void {
    if (isText(data) && !this.#python2) throw new PyTypeError('Strings must be encoded before hashing');
    this.#state.update(asBytes(bytesIfText(data)));
  }

  digest(): unknown {
    const bytes = new Bytes(this.#state.copy().digest());
    return this.#python2 ? oldString(bytes) : bytes;
  }

  hexdigest(): string {
    return this.#state.copy().digest('hex');
  }

  copy(): Hash {
    return new Hash(this.#name, this.#python2, this.#state.copy());
  }
}

nativeMethods(Hash.prototype, 'update(data)');
defineType('_hashlib.HASH', { instances: Hash });

/** Under `python2` these take text too, as its UTF-8. */
export function hashFunctions(python2: boolean): Record<string, unknown> {
  const start = (name: unknown, data: unknown): Hash => {
    const hash = new Hash(asText(name, 'name'), python2);
    if (data !== undefined) hash.update(data);
    return hash;
  };
  const bytesOf = (data: unknown): Uint8Array => asBytes(python2 ? bytesIfText(data) : data);
  const named = Array.from(ALGORITHMS.keys(), (name): [string, Body] => [
    `${name}(string=, *, usedforsecurity=)`,
    (data: unknown) => start(name, data),
  ]);
  return natives({
    ...Object.fromEntries(named),
    'new(name, data=, *, usedforsecurity=)': start,
    'pbkdf2_hmac(hash_name, password, salt, iterations, dklen=)': (name, password, salt, rounds, size) => {
      const length = isNone(size) ? start(name, undefined).digest_size : asIndex(size);
      if (asIndex(rounds) < 1 || length < 1) throw new ValueError('iterations and dklen must be greater than 0');
      const { pbkdf2Sync } = process.getBuiltinModule('node:crypto');
      return new Bytes(pbkdf2Sync(bytesOf(password), bytesOf(salt), asIndex(rounds), length, algorithm(name)[0]));
    },
  });
}

export function hashlibModule(): PyModule {
  return new PyModule('hashlib', hashFunctions(false), {
    get algorithms_available(): unknown {
      return makeSet(ALGORITHMS.keys());
    },
    get algorithms_guaranteed(): unknown {
      return makeSet(ALGORITHMS.keys());
    },
  });
}

import {
  asBytes,
  asIndex,
  asInt,
  asText,
  Bytes,
  defineType,
  encode,
  type Int,
  isNone,
  makeInt,
  makeTuple,
  NOT_IMPLEMENTED,
  native,
  natives,
  PyTypeError,
  toArray,
  typeName,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';

const VARIANTS = {
  RESERVED_NCS: 'reserved for NCS compatibility',
  RFC_4122: 'specified in RFC 4122',
  RESERVED_MICROSOFT: 'reserved for Microsoft compatibility',
  RESERVED_FUTURE: 'reserved for future definition',
};

/** The number of hexadecimal digits in each of the six fields. */
const FIELD_SIZES = [8, 4, 4, 2, 2, 12];
const FIELDS = new RegExp(FIELD_SIZES.map((size) => `(.{${size}})`).join(''));

/** Between big-endian and the order in which Windows keeps the first three fields. */
const swapped = (bytes: Uint8Array): Bytes =>
  Bytes.from(bytes, (_, index) => bytes[[3, 2, 1, 0, 5, 4, 7, 6][index] ?? index] as number);

export class UUID {
  readonly #hex: string;

  constructor(hex: string) {
    this.#hex = hex;
  }

  get hex(): string {
    return this.#hex;
  }

  get int(): Int {
    return makeInt(BigInt(`0x${this.#hex}`));
  }

  get bytes(): Bytes {
    return new Bytes(Buffer.from(this.#hex, 'hex'));
  }

  get bytes_le(): Bytes {
    return swapped(this.bytes);
  }

  get fields(): number[] {
    return makeTuple((FIELDS.exec(this.#hex) as string[]).slice(1).map((digits) => Number.parseInt(digits, 16)));
  }

  get node(): unknown {
    return this.fields[5];
  }

  get urn(): string {
    return `urn:uuid:${this}`;
  }

  get variant(): string {
    const leadingOnes = Math.clz32(~((this.bytes[8] as number) << 24));
    return Object.values(VARIANTS)[Math.min(leadingOnes, 3)] as string;
  }

  get version(): number | null {
    return this.variant === VARIANTS.RFC_4122 ? Number.parseInt(this.#hex.charAt(12), 16) : null;
  }

  toString(): string {
    return this.#hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }

  toJSON(): string {
    return this.toString();
  }

  __host__(): string {
    return this.toString();
  }

  __repr__(): string {
    return `UUID('${this}')`;
  }

  __int__(): Int {
    return this.int;
  }

  __hash__(): string {
    return this.#hex;
  }

  __eq__(other: unknown): unknown {
    return other instanceof UUID ? this.#hex === other.#hex : NOT_IMPLEMENTED;
  }

  // `>` and `>=` are found by reflection.
  __lt__(other: unknown): unknown {
    return other instanceof UUID ? this.#hex < other.#hex : NOT_IMPLEMENTED;
  }

  __le__(other: unknown): unknown {
    return other instanceof UUID ? this.#hex <= other.#hex : NOT_IMPLEMENTED;
  }
}

function withVersion(bytes: Uint8Array, version: number): UUID {
  const marked = Buffer.from(bytes.subarray(0, 16));
  marked[6] = ((marked[6] as number) & 0x0f) | (version << 4);
  marked[8] = ((marked[8] as number) & 0x3f) | 0x80;
  return new UUID(marked.toString('hex'));
}

function digitsOf(value: unknown, size: number, what: string): string {
  const digits = BigInt(asInt(value)).toString(16).padStart(size, '0');
  if (digits.length === size && !digits.includes('-')) return digits;
  throw new ValueError(`${what} out of range (need a ${size * 4}-bit value)`);
}

function fromFields(given: unknown): string {
  const fields = toArray(given);
  if (fields.length !== 6) throw new ValueError('fields is not a 6-tuple');
  return FIELD_SIZES.map((size, index) => digitsOf(fields[index], size, `field ${index + 1}`)).join('');
}

function fromBytes(bytes: Uint8Array): string {
  if (bytes.length !== 16) throw new ValueError('bytes is not a 16-char string');
  return Buffer.from(bytes).toString('hex');
}

function fromText(text: unknown): string {
  const hex = asText(text, 'hex').replace(/urn:|uuid:|^\{+|\}+$|-/g, '');
  if (!/^[\da-f]{32}$/i.test(hex)) throw new ValueError('badly formed hexadecimal UUID string');
  return hex.toLowerCase();
}

/** One for each parameter of the constructor. */
const READERS: readonly ((value: unknown) => string)[] = [
  fromText,
  (bytes) => fromBytes(asBytes(bytes)),
  (bytes) => fromBytes(swapped(asBytes(bytes))),
  fromFields,
  (number) => digitsOf(number, 32, 'int is'),
];

function construct(...args: unknown[]): UUID {
  const [hex, ...others] = READERS.flatMap((read, index) => (isNone(args[index]) ? [] : read(args[index])));
  if (hex === undefined || others.length > 0) {
    throw new PyTypeError('one of the hex, bytes, bytes_le, fields, or int arguments must be given');
  }
  if (isNone(args[5])) return new UUID(hex);
  const version = asIndex(args[5]);
  if (version < 1 || version > 5) throw new ValueError('illegal version number');
  return withVersion(Buffer.from(hex, 'hex'), version);
}

const uuidType = defineType('uuid.UUID', {
  instances: UUID,
  construct: native('UUID(hex=, bytes=, bytes_le=, fields=, int=, version=)', construct),
});

function fromName(algorithm: string, version: number, namespace: unknown, name: unknown): UUID {
  if (!(namespace instanceof UUID)) throw new PyTypeError(`the namespace must be a UUID, not ${typeName(namespace)}`);
  const bytes = name instanceof Uint8Array ? name : encode(asText(name, 'the name'));
  const { createHash } = process.getBuiltinModule('node:crypto');
  return withVersion(createHash(algorithm).update(namespace.bytes).update(bytes).digest(), version);
}

/** Tenths of a microsecond from 15 October 1582 to 1970. */
const TICKS_TO_1970 = 122_192_928_000_000_000n;
let lastTicks = 0n;

/** The node is random, and marked so by its multicast bit. The machine's address stays private. */
function fromClock(node: unknown, sequence: unknown): UUID {
  const now = BigInt(Date.now()) * 10_000n + TICKS_TO_1970;
  lastTicks = now > lastTicks ? now : lastTicks + 1n;
  const time = lastTicks.toString(16).padStart(16, '0');
  const bytes = process.getBuiltinModule('node:crypto').randomBytes(16);
  bytes.write(time.slice(8) + time.slice(4, 8) + time.slice(0, 4), 'hex');
  if (!isNone(sequence)) bytes.writeUInt16BE(asIndex(sequence) & 0x3fff, 8);
  if (isNone(node)) bytes[10] = (bytes[10] as number) | 1;
  else bytes.write(digitsOf(node, 12, 'node'), 10, 'hex');
  return withVersion(bytes, 1);
}

export function uuidModule(): PyModule {
  const namespace = (digit: number): UUID => new UUID(`6ba7b81${digit}9dad11d180b400c04fd430c8`);
  return new PyModule(
    'uuid',
    VARIANTS,
    {
      UUID: uuidType,
      NAMESPACE_DNS: namespace(0),
      NAMESPACE_URL: namespace(1),
      NAMESPACE_OID: namespace(2),
      NAMESPACE_X500: namespace(4),
    },
    natives({
      'uuid1(node=, clock_seq=)': fromClock,
      'uuid3(namespace, name)': (space, name) => fromName('md5', 3, space, name),
      'uuid4()': () => withVersion(process.getBuiltinModule('node:crypto').randomBytes(16), 4),
      'uuid5(namespace, name)': (space, name) => fromName('sha1', 5, space, name),
    }),
  );
}

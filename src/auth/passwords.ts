// Password hashing: Argon2id in the PHC string format, with bounded concurrency.
import { promisify } from 'node:util';
import { ApplicationError, ServerError } from '../errors/classes.js';
import { nodeCrypto, randomBytes } from '../session/random.js';

/** For a user table whose hashes are not Argon2. `hash` and `verify` must take the same time. */
export interface PasswordHasher {
  hash(password: string): Promise<string>;
  verify(password: string, passwordHash: string): Promise<boolean>;
}

export const MAX_PASSWORD_LENGTH = 1024;

/** OWASP's baseline: 19 MiB, two passes, one lane. */
const COST = { memory: 19_456, passes: 2, parallelism: 1 };
const SALT_BYTES = 16;
const TAG_BYTES = 32;
/** Half of libuv's default thread pool, which file access and DNS also need. */
const MAX_RUNNING_COUNT = 2;
const MAX_WAITING_COUNT = 200;
const PHC_STRING = /^\$(argon2(?:id|i|d))\$v=19\$m=(\d{1,6}),t=(\d\d?),p=(\d\d?)\$([\w+/]{11,})\$([\w+/]{22,})$/;

const encodeBase64 = (bytes: Buffer): string => bytes.toString('base64').replaceAll('=', '');

export const ARGON2_HASHER: PasswordHasher = {
  async hash(password) {
    const nonce = randomBytes(SALT_BYTES);
    const parameters = { ...COST, message: password.normalize('NFC'), nonce, tagLength: TAG_BYTES };
    const tag = await promisify(nodeCrypto().argon2)('argon2id', parameters);
    return `$argon2id$v=19$m=${COST.memory},t=${COST.passes},p=${COST.parallelism}$${encodeBase64(nonce)}$${encodeBase64(tag)}`;
  },

  async verify(password, passwordHash) {
    const [, algorithm, memory, passes, parallelism, salt = '', tag = ''] = PHC_STRING.exec(passwordHash) ?? [];
    if (!algorithm) {
      const problem = 'A stored "passwordHash" is not an Argon2 hash in the PHC string format';
      throw new ApplicationError('bad-data', `${problem}; set the option "passwordHasher" of createAuth`);
    }
    const expected = Buffer.from(tag, 'base64');
    const actual = await promisify(nodeCrypto().argon2)(algorithm as 'argon2id', {
      message: password.normalize('NFC'),
      nonce: Buffer.from(salt, 'base64'),
      tagLength: expected.length,
      memory: Number(memory),
      passes: Number(passes),
      parallelism: Number(parallelism),
    });
    return nodeCrypto().timingSafeEqual(actual, expected);
  },
};

/** Returns `hasher` behind a bounded queue. A call that does not fit in the queue is a 503. */
export function limitConcurrency(hasher: PasswordHasher): PasswordHasher {
  let runningCount = 0;
  const queue: (() => void)[] = [];
  async function runInOrder<Result>(operation: () => Promise<Result>): Promise<Result> {
    if (queue.length >= MAX_WAITING_COUNT) {
      throw new ServerError('store-unavailable', `${MAX_WAITING_COUNT} passwords are already waiting to be hashed`);
    }
    if (runningCount < MAX_RUNNING_COUNT) runningCount++;
    else await new Promise<void>((resolve) => queue.push(resolve));
    try {
      return await operation();
    } finally {
      const startNext = queue.shift();
      if (startNext) startNext();
      else runningCount--;
    }
  }
  return {
    hash: (password) => runInOrder(() => hasher.hash(password)),
    verify: (password, passwordHash) => runInOrder(() => hasher.verify(password, passwordHash)),
  };
}

import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { readPassword } from '../../session/redis/server-password.js';

/** Needs no quoting in a Redis configuration or an inline command. */
const PASSWORD = /^[\w.+/=~-]{16,512}$/;

function createPasswordFile(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, randomBytes(32).toString('hex'), { flag: 'wx', mode: 0o600, flush: true });
  } catch (cause) {
    const message = `cannot create the password file: ${messageOf(cause)}; name another with --password-file`;
    throw new ApplicationError('bad-argument', message, { cause });
  }
}

/** Returns the password in the file `path`, which is generated if it does not exist. Its group may be given access. */
export function ensurePassword(path: string): string {
  if (!existsSync(path)) createPasswordFile(path);
  if (statSync(path).mode & 0o007) {
    throw new ApplicationError('bad-argument', `every user has access to ${path}; delete it, or run chmod 600 on it`);
  }
  const password = readPassword(path);
  if (PASSWORD.test(password)) return password;
  const expected = 'expected 16 to 512 letters, digits or characters of "_.+/=~-"';
  throw new ApplicationError('bad-argument', `${path} holds no valid password: ${expected}; delete it to generate one`);
}

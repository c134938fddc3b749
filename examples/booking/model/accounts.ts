import { scrypt, timingSafeEqual } from 'node:crypto';
import { ARGON2_HASHER, type PasswordHasher, type User } from 'albatross-ts/auth';

/** Managers may change anyone's bookings, and the rooms. */
export const isManager = (user: User): boolean => user.roles.includes('manager');

/** Version 3 of schema.sql imports scrypt hashes. Each is replaced by Argon2 when its user changes their password. */
export const passwordHasher: PasswordHasher = {
  hash: ARGON2_HASHER.hash,
  verify(password, passwordHash) {
    const [algorithm, salt = '', hash = ''] = passwordHash.split(':');
    if (algorithm !== 'scrypt') return ARGON2_HASHER.verify(password, passwordHash);
    return new Promise((resolve, reject) => {
      scrypt(password.normalize(), Buffer.from(salt, 'hex'), 32, { N: 2 ** 14, r: 8, p: 5 }, (error, actual) =>
        error ? reject(error) : resolve(timingSafeEqual(actual, Buffer.from(hash, 'hex'))),
      );
    });
  },
};

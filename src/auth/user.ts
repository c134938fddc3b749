// What a user is, and the interface of the store that has them.
import { nodeCrypto } from '../session/random.js';
import type { MaybePromise } from '../text/maybe-promise.js';

/** `ctx.user`. An application whose store returns more properties can augment this interface. */
export interface User {
  readonly id: string;
  readonly email: string;
  /** May be empty. */
  readonly name: string;
  readonly roles: readonly string[];
  readonly isDisabled: boolean;
}

interface Credentials {
  /** Null for a user who has no password. */
  readonly passwordHash: string | null;
  /** Replaced when the user is disabled, so that enabling them again does not restore their sessions. */
  readonly sessionVersion?: string | null | undefined;
}

/** A user as stored. The credentials never reach `ctx.user`. */
export interface UserRecord extends User, Credentials {}

/** The properties of a record that this package writes. */
export type UserValues = Pick<UserRecord, 'email' | 'name' | 'roles' | 'isDisabled' | keyof Credentials>;

/** An application's own user table. */
export interface UserStore {
  findById(id: string): MaybePromise<UserRecord | null | undefined>;
  /** `email` is trimmed and in lower case. */
  findByEmail(email: string): MaybePromise<UserRecord | null | undefined>;
  /** Writes only the properties in `changes`. */
  update(id: string, changes: Partial<UserValues>): MaybePromise<unknown>;
  /**
   * As `update`, but only if the stored user still has the address, name, roles and status of `expected`, and atomic.
   * Returns whether it wrote. Without it, `updateUserIfUnchanged` compares first and then calls `update`.
   */
  updateIfUnchanged?(expected: User, changes: Partial<UserValues>): MaybePromise<boolean>;
  /** Needed by `createUser`. Returns the new id. */
  create?(values: UserValues): MaybePromise<string>;
  /** Needed by `listUsers`. */
  list?(): MaybePromise<readonly UserRecord[]>;
}

export function omitCredentials({ passwordHash, sessionVersion, ...user }: UserRecord): User {
  return user;
}

const getProfile = ({ email, name, roles, isDisabled }: User): string =>
  JSON.stringify([email, name, roles, isDisabled]);

export const hasSameProfile = (first: User, second: User): boolean => getProfile(first) === getProfile(second);

export const computeDigest = (...parts: readonly unknown[]): string =>
  nodeCrypto().hash('sha256', JSON.stringify(parts));

/** Sessions, links and device cookies store this digest, and are valid only while it is unchanged. */
export const getSecurityStamp = ({ id, email, passwordHash, sessionVersion }: UserRecord): string =>
  computeDigest(String(id), email, passwordHash ?? null, sessionVersion ?? null);

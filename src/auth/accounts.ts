// Validates, creates, changes and authenticates users, in any store.
import { ApplicationError, UserError } from '../errors/classes.js';
import type { KeyedMessage } from '../errors/keyed-message.js';
import { didYouMean } from '../errors/suggest.js';
import { createMessage } from '../i18n/create-message.js';
import { positiveOption } from '../session/limits.js';
import { randomId } from '../session/random.js';
import { normalizeEmail } from './email-address.js';
import type { PasswordHasher } from './passwords.js';
import { ARGON2_HASHER, limitConcurrency, MAX_PASSWORD_LENGTH } from './passwords.js';
import type { AuthDatabase } from './schema.js';
import { createSqlUserStore, type UserWriteHook } from './sql-user-store.js';
import type { User, UserRecord, UserStore, UserValues } from './user.js';
import { hasSameProfile } from './user.js';

export interface AccountOptions<Role extends string = string> {
  /** All roles. With it, any other role is a type error, and an error at run time. */
  readonly roles?: readonly Role[] | undefined;
  /** The application's own user table. Default: `albatross_users` in `database`. */
  readonly userStore?: UserStore | undefined;
  /** Default: Argon2id. */
  readonly passwordHasher?: PasswordHasher | undefined;
  /** Default 8. */
  readonly minPasswordLength?: number | undefined;
}

export interface UserChanges<Role extends string = string> {
  readonly email?: string | undefined;
  readonly name?: string | undefined;
  /** Null removes the password. */
  readonly password?: string | null | undefined;
  readonly roles?: readonly Role[] | undefined;
  readonly isDisabled?: boolean | undefined;
}

export interface NewUser<Role extends string = string> extends UserChanges<Role> {
  readonly email: string;
}

/** By property, why its value is not acceptable. */
export type UserErrors<Message = string> = { email?: Message; password?: Message };

const isString = (value: unknown): boolean => typeof value === 'string';

const EXPECTED_TYPES: Readonly<Record<string, [description: string, isValid: (value: unknown) => boolean]>> = {
  email: ['a string', isString],
  name: ['a string without control characters', (value) => isString(value) && !/\p{Cc}/u.test(value as string)],
  password: ['a string or null', (value) => value === null || isString(value)],
  roles: ['an array of strings', Array.isArray],
  isDisabled: ['a boolean', (value) => typeof value === 'boolean'],
};

function checkTypes(changes: UserChanges): void {
  for (const [name, value] of Object.entries(changes)) {
    const [description, isValid] = Object.hasOwn(EXPECTED_TYPES, name) ? (EXPECTED_TYPES[name] ?? []) : [];
    if (!isValid) {
      const hint = didYouMean(name, Object.keys(EXPECTED_TYPES));
      throw new ApplicationError('bad-argument', `A user has no property "${name}"${hint}`);
    }
    if (value !== undefined && !isValid(value)) {
      throw new ApplicationError('bad-argument', `Expected "${name}" of a user to be ${description}`);
    }
  }
}

const createMissingMethodError = (name: string): ApplicationError =>
  new ApplicationError('misuse', `The option "userStore" needs the method "${name}" for this call`);

export class Accounts {
  readonly minPasswordLength: number;
  readonly hasher: PasswordHasher;
  readonly roles: readonly string[] | undefined;
  /** The option `database`, unless the users are in a `userStore`. */
  readonly source: unknown;
  readonly #store: UserStore;
  readonly #database: AuthDatabase;

  constructor(database: AuthDatabase, options: AccountOptions & { readonly database?: unknown } = {}) {
    this.source = options.userStore ? undefined : options.database;
    this.#database = database;
    this.minPasswordLength = positiveOption('minPasswordLength', options.minPasswordLength, 8);
    this.hasher = limitConcurrency(options.passwordHasher ?? ARGON2_HASHER);
    this.#store = options.userStore ?? createSqlUserStore(database);
    this.roles = options.roles;
  }

  #selectStore(onWrite: UserWriteHook | undefined): UserStore {
    if (!onWrite) return this.#store;
    if (this.source !== undefined) return createSqlUserStore(this.#database, onWrite);
    throw new ApplicationError(
      'misuse',
      '"onWrite" needs the default user store, since a "userStore" has no transaction',
    );
  }

  supports(method: 'create' | 'list'): boolean {
    return this.#store[method] !== undefined;
  }

  async findById(id: string): Promise<UserRecord | undefined> {
    return (await this.#store.findById(id)) ?? undefined;
  }

  async findByEmail(text: string): Promise<UserRecord | undefined> {
    const email = normalizeEmail(text);
    return email === undefined ? undefined : ((await this.#store.findByEmail(email)) ?? undefined);
  }

  async requireById(id: string): Promise<UserRecord> {
    const record = typeof id === 'string' && (await this.findById(id));
    if (record) return record;
    throw new ApplicationError('bad-argument', `No user has the id ${JSON.stringify(id)}`);
  }

  async list(): Promise<readonly UserRecord[]> {
    if (!this.#store.list) throw createMissingMethodError('list');
    return this.#store.list();
  }

  /** False if the store cannot list its users. */
  async isEmpty(): Promise<boolean> {
    return (await this.#store.list?.())?.length === 0;
  }

  async create(user: NewUser, onWrite?: UserWriteHook): Promise<UserRecord> {
    const store = this.#selectStore(onWrite);
    if (!store.create) throw createMissingMethodError('create');
    const defaults = { name: '', roles: [], isDisabled: false, passwordHash: null, sessionVersion: randomId() };
    const values = await this.#parseChanges({ ...user, email: user.email ?? '' }, undefined);
    return this.requireById(String(await store.create({ ...defaults, ...values } as UserValues)));
  }

  async update(id: string, changes: UserChanges): Promise<UserRecord> {
    return this.save(id, await this.#parseChanges(changes, await this.requireById(id)));
  }

  /** Returns undefined, and writes nothing, if the stored user differs from `expected`. */
  async updateIfUnchanged(
    expected: User,
    changes: UserChanges,
    onWrite?: UserWriteHook,
  ): Promise<UserRecord | undefined> {
    const store = this.#selectStore(onWrite);
    const id = String(expected.id);
    const current = await this.findById(id);
    if (!current || !hasSameProfile(current, expected)) return undefined;
    const values = await this.#parseChanges(changes, current);
    if (!store.updateIfUnchanged || Object.keys(values).length === 0) return this.save(id, values);
    return (await store.updateIfUnchanged(expected, values)) ? this.requireById(id) : undefined;
  }

  /** Writes values that have been validated. */
  async save(id: string, values: Partial<UserValues>): Promise<UserRecord> {
    if (Object.keys(values).length > 0) await this.#store.update(id, values);
    return this.requireById(String(id));
  }

  /** Computes one hash whether or not the user exists, is enabled or has a password, so the time reveals none of that. */
  async verifyPassword(record: UserRecord | undefined, password: string): Promise<boolean> {
    if (password.length > MAX_PASSWORD_LENGTH) return false;
    if (record?.passwordHash) return (await this.hasher.verify(password, record.passwordHash)) && !record.isDisabled;
    await this.hasher.hash(password);
    return false;
  }

  /** Returns why `password` is not acceptable as a new password, if it is not. */
  findPasswordError(password: string, email: string): KeyedMessage | undefined {
    const min = this.minPasswordLength;
    if (password.length > MAX_PASSWORD_LENGTH) return createMessage('form.tooLong', { max: MAX_PASSWORD_LENGTH });
    if ([...password].length < min) return createMessage('form.tooShort', { min });
    return normalizeEmail(password) === email.toLowerCase() ? createMessage('auth.passwordIsEmail') : undefined;
  }

  checkRoles(roles: readonly string[]): void {
    for (const role of roles) {
      if (typeof role !== 'string' || role === '') {
        throw new ApplicationError('bad-argument', `Expected a role name, received ${JSON.stringify(role)}`);
      }
      if (this.roles && !this.roles.includes(role)) {
        const hint = didYouMean(role, this.roles);
        throw new ApplicationError('bad-argument', `The role "${role}" is not in the option "roles"${hint}`);
      }
    }
  }

  /** Returns why the address or the password in `changes` is not acceptable. `current` is undefined for a new user. */
  async findErrors(changes: UserChanges, current: UserRecord | undefined): Promise<UserErrors<KeyedMessage>> {
    const errors: UserErrors<KeyedMessage> = {};
    const email = changes.email === undefined ? current?.email : normalizeEmail(changes.email);
    if (changes.email !== undefined) {
      const owner = await this.findByEmail(changes.email);
      if (email === undefined) errors.email = createMessage('form.notEmail');
      else if (owner && owner.id !== current?.id) errors.email = createMessage('auth.emailTaken');
    }
    const passwordError = typeof changes.password === 'string' && this.findPasswordError(changes.password, email ?? '');
    if (passwordError) errors.password = passwordError;
    return errors;
  }

  async #parseChanges(changes: UserChanges, current: UserRecord | undefined): Promise<Partial<UserValues>> {
    checkTypes(changes);
    const { email, name, roles, isDisabled, password } = changes;
    // A user may retain a role that the application no longer declares.
    this.checkRoles((roles ?? []).filter((role) => !new Set(current?.roles).has(role)));
    const [error] = Object.values(await this.findErrors(changes, current));
    if (error) throw new UserError('validation-failed', error);
    const values = {
      email: email && normalizeEmail(email),
      name,
      roles: roles && [...new Set(roles)],
      isDisabled,
      passwordHash: password && (await this.hasher.hash(password)),
      sessionVersion: isDisabled ? randomId() : undefined,
    };
    return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
  }
}

// The object that `createAuth` returns.
import { SETTINGS } from '../app/core/application.js';
import { createTranslator } from '../app/core/translator.js';
import type { RoutedContext } from '../app/routed/context.js';
import { isSameDatabase } from '../database/database.js';
import { ApplicationError } from '../errors/classes.js';
import type { NewUser, UserChanges, UserErrors } from './accounts.js';
import type { Identity } from './identities.js';
import { linkIdentity, unlinkIdentities } from './identities.js';
import { translate } from './pages/page-data.js';
import type { AuthServices } from './pages/services.js';
import type { UserWriteHook } from './sql-user-store.js';
import type { User, UserRecord } from './user.js';
import { omitCredentials } from './user.js';
import { redirectToSignIn } from './user-sessions.js';

/** Invalid input, such as a short password or an address that is taken, is a `UserError` with a translatable message. */
export class Auth<Role extends string = string> {
  /** The option `roles`. */
  readonly roles: readonly Role[] | undefined;
  /** What the options allow: `sendEmail`, `providers`, and the methods `create` and `list` of the user store. */
  readonly features: Readonly<Record<'invitations' | 'providers' | 'createUser' | 'listUsers', boolean>>;
  readonly #services: AuthServices;

  /** @internal */
  constructor(services: AuthServices) {
    const { accounts, links, providers } = services;
    this.#services = services;
    this.roles = accounts.roles as readonly Role[] | undefined;
    this.features = {
      invitations: links !== undefined,
      providers: providers.length > 0,
      createUser: accounts.supports('create'),
      listUsers: accounts.supports('list'),
    };
  }

  /** Returns a guard that responds with 403 unless the user has at least one of `roles`. An action can call it too. */
  requireRole(...roles: [Role, ...Role[]]): (ctx: RoutedContext<object>) => void {
    if (roles.length === 0) throw new ApplicationError('bad-argument', 'requireRole: expected at least one role');
    this.#services.accounts.checkRoles(roles);
    return (ctx) => {
      const user = ctx.user ?? redirectToSignIn(ctx as RoutedContext);
      // A Set, since a store that returns a string for `roles` must not match by substring.
      if (new Set(user.roles).isDisjointFrom(new Set(roles))) ctx.forbidden();
    };
  }

  /** Without `password`, the user signs in through a provider or after `sendInvitation`. */
  async createUser(user: NewUser<Role>, onWrite?: UserWriteHook): Promise<User> {
    return omitCredentials(await this.#services.accounts.create(user, onWrite));
  }

  /** Disabling a user, or changing their password or address, ends their sessions and invalidates their links. */
  async updateUser(id: string, changes: UserChanges<Role>): Promise<User> {
    return omitCredentials(await this.#services.accounts.update(id, changes));
  }

  /** As `updateUser`, unless the address, name, roles or status differ from `user`'s by now: it then returns undefined. */
  async updateUserIfUnchanged(
    user: User,
    changes: UserChanges<Role>,
    onWrite?: UserWriteHook,
  ): Promise<User | undefined> {
    const record = await this.#services.accounts.updateIfUnchanged(user, changes, onWrite);
    return record && omitCredentials(record);
  }

  /** Whether the default user store is in `database`, so that an `onWrite` can write to the other tables there. */
  storesUsersIn(database: unknown): boolean {
    return isSameDatabase(this.#services.accounts.source, database);
  }

  /** Returns the messages for an invalid address and password, in the language of `ctx`. Omit `id` for a new user. */
  async validateUser(ctx: RoutedContext<object>, changes: UserChanges<Role>, id?: string): Promise<UserErrors> {
    const { accounts } = this.#services;
    const errors = await accounts.findErrors(changes, id === undefined ? undefined : await accounts.requireById(id));
    return Object.fromEntries(
      Object.entries(errors).map(([name, message]) => [name, translate(ctx as RoutedContext, message)]),
    );
  }

  async findUserById(id: string): Promise<User | undefined> {
    const record = await this.#services.accounts.findById(id);
    return record && omitCredentials(record);
  }

  async findUserByEmail(email: string): Promise<User | undefined> {
    const record = await this.#services.accounts.findByEmail(email);
    return record && omitCredentials(record);
  }

  async listUsers(): Promise<User[]> {
    return (await this.#services.accounts.list()).map(omitCredentials);
  }

  /** Sends a link at which the user sets a password. With `ctx`, the message is in the language of that request. */
  async sendInvitation(id: string, ctx?: RoutedContext<object>): Promise<void> {
    const { app, links } = this.#services;
    if (!links) throw new ApplicationError('misuse', 'sendInvitation needs the option "sendEmail" of createAuth');
    await links.send(
      await this.#requireEnabled(id),
      'invitation',
      createTranslator(app[SETTINGS].languages, ctx ?? {}),
    );
  }

  /** Signs the user in without a password, for an application that has authenticated them by other means. */
  async signIn(ctx: RoutedContext<object>, id: string): Promise<void> {
    await this.#services.sessions.signIn(ctx as RoutedContext, await this.#requireEnabled(id));
  }

  /** Lets a subject sign in as the user, for a provider that does not verify addresses. */
  async linkIdentity(id: string, identity: Identity): Promise<void> {
    await this.#services.accounts.requireById(id);
    if (await linkIdentity(this.#services.database, id, identity)) return;
    const problem = `The subject belongs to another user, or the user ${id} has another subject at ${identity.issuer}`;
    throw new ApplicationError('bad-argument', `${problem}; call unlinkIdentities first`);
  }

  /** Deletes the user's stored subjects. Their next sign-in through a provider links by verified address again. */
  unlinkIdentities(id: string): Promise<void> {
    return unlinkIdentities(this.#services.database, id);
  }

  async #requireEnabled(id: string): Promise<UserRecord> {
    const record = await this.#services.accounts.requireById(id);
    if (record.isDisabled) throw new ApplicationError('bad-argument', `The user ${id} is disabled`);
    return record;
  }
}

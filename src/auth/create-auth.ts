import { SETTINGS } from '../app/core/application.js';
import { App } from '../app/routed/app.js';
import type { DatabaseSource } from '../database/database.js';
import { openDatabase } from '../database/database.js';
import { migrate } from '../database/migrations.js';
import { ApplicationError } from '../errors/classes.js';
import { didYouMean } from '../errors/suggest.js';
import { addTheme } from '../theme/add-theme.js';
import { getThemeSettings } from '../theme/settings.js';
import { createAccountLinks } from './account-links.js';
import type { AccountOptions } from './accounts.js';
import { Accounts } from './accounts.js';
import { Auth } from './auth.js';
import { addChangePasswordPage, addSetPasswordPage } from './pages/new-password.js';
import { addProviderPages } from './pages/providers.js';
import { addResetPasswordPage } from './pages/reset-password.js';
import type { AuthServices } from './pages/services.js';
import { addSignInPage, addSignOutPage } from './pages/sign-in.js';
import type { SendEmail } from './password-links.js';
import { PasswordLinks } from './password-links.js';
import { AUTH_PATHS } from './paths.js';
import type { ProviderOptions } from './provider-client.js';
import { ProviderClient } from './provider-client.js';
import type { AuthTables } from './schema.js';
import { AUTH_SCHEMA } from './schema.js';
import { AUTH_TEMPLATES } from './templates.js';
import type { ThrottleOptions } from './throttle.js';
import { Throttle } from './throttle.js';
import { UserSessions } from './user-sessions.js';

export interface AuthOptions<Role extends string = string, Tables = unknown> extends AccountOptions<Role> {
  /** Has the users, links, provider subjects and rate limits. */
  readonly database: DatabaseSource<Tables>;
  /** Default true. With false, run the SQL that `albatross users sql` prints in a migration. */
  readonly createTables?: boolean | undefined;
  /** Enables password reset and invitations. The application's `baseUrl` must be a whole URL. */
  readonly sendEmail?: SendEmail | undefined;
  /** OpenID Connect providers by id. The application's `baseUrl` must be a whole URL. */
  readonly providers?: Readonly<Record<string, ProviderOptions<NoInfer<Role>>>> | undefined;
  readonly throttle?: ThrottleOptions | undefined;
}

const OPTION_NAMES: readonly string[] = [
  'database',
  'createTables',
  'roles',
  'userStore',
  'passwordHasher',
  'minPasswordLength',
  'sendEmail',
  'providers',
  'throttle',
] satisfies (keyof AuthOptions)[];

function checkArguments(app: unknown, options: object): asserts app is App {
  if (!(app instanceof App) || typeof options !== 'object' || options === null) {
    throw new ApplicationError('bad-argument', 'createAuth: expected the result of createApp, and { database }');
  }
  for (const [name, value] of Object.entries(options)) {
    if (!OPTION_NAMES.includes(name)) {
      throw new ApplicationError('bad-argument', `createAuth has no option "${name}"${didYouMean(name, OPTION_NAMES)}`);
    }
    if ((name === 'sendEmail' || name === 'providers') && value && app[SETTINGS].base.origin === '') {
      const fix = 'set "baseUrl" of createApp to a whole URL, such as "https://example.com"';
      throw new ApplicationError('bad-argument', `"${name}" needs links that do not depend on the Host header; ${fix}`);
    }
    if (name === 'providers' && value && app[SETTINGS].cookie.sameSite === 'strict') {
      const problem = 'Browsers omit a SameSite=Strict cookie on the redirect from a provider';
      throw new ApplicationError('bad-argument', `${problem}; with "providers", set "cookie.sameSite" to "lax"`);
    }
  }
}

function addPages(services: AuthServices): void {
  addSignInPage(services);
  addSignOutPage(services);
  addChangePasswordPage(services);
  if (services.links) {
    addResetPasswordPage(services, services.links);
    addSetPasswordPage(services, services.links);
  }
  if (services.providers.length > 0) addProviderPages(services);
}

/**
 * Adds sign-in to an application, and makes each of its pages private unless it has `public: true`.
 *
 * @example
 * const auth = await createAuth(app, { database: 'data/app.sqlite' });
 * app.page('/approvals', { template: 'approvals.html', guard: auth.requireRole('approver') });
 */
export async function createAuth<Session extends object, const Role extends string = string, Tables = unknown>(
  application: App<Session>,
  options: AuthOptions<Role, Tables>,
): Promise<Auth<Role>> {
  const app: unknown = application;
  checkArguments(app, options);
  const database = openDatabase<AuthTables>(options.database);
  const accounts = new Accounts(database, options);
  const services: AuthServices = {
    app,
    database,
    accounts,
    sessions: new UserSessions(accounts, app[SETTINGS].sealer),
    throttle: new Throttle(database, options.throttle),
    links: options.sendEmail && new PasswordLinks(app, database, accounts, options.sendEmail),
    providers: Object.entries(options.providers ?? {}).map(
      ([id, provider]) => new ProviderClient(id, provider, app.url(AUTH_PATHS.providerCallback, { provider: id })),
    ),
    backgroundTasks: new Set(),
  };
  // This precedes the first `await`, so pages are private even if the caller does not wait.
  app.extend({
    templates: AUTH_TEMPLATES,
    authenticator: services.sessions,
    async close() {
      await Promise.all(services.backgroundTasks);
      await database.close();
    },
  });
  addTheme(app);
  getThemeSettings(app).accountLinks = createAccountLinks;
  addPages(services);
  await migrate(database, AUTH_SCHEMA, options.createTables);
  return new Auth(services);
}

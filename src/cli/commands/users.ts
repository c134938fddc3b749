import { existsSync } from 'node:fs';
import { Command } from 'commander';
import type { UserChanges } from '../../auth/accounts.js';
import { Accounts } from '../../auth/accounts.js';
import type { AuthTables } from '../../auth/schema.js';
import { AUTH_SCHEMA } from '../../auth/schema.js';
import type { User } from '../../auth/user.js';
import { openDatabase } from '../../database/database.js';
import { getMigrationSql, migrate } from '../../database/migrations.js';
import { AlbatrossError } from '../../errors/classes.js';
import type { MaybePromise } from '../../text/maybe-promise.js';
import { repeatable, wholeNumber } from '../flag-values.js';
import { loadDotEnv } from '../serve/flags.js';
import { readPassword } from '../users/read-password.js';

interface DatabaseFlags {
  readonly database?: string;
}

interface CreateFlags extends DatabaseFlags {
  readonly role?: string[];
  readonly name?: string;
  readonly password: boolean;
}

const formatUser = ({ email, name, roles, isDisabled }: User): string =>
  `${[email, name, roles.join(','), isDisabled ? 'disabled' : 'enabled'].join('\t')}\n`;

/** Only `create` may create the database, so that a mistyped path is an error for the other commands. */
async function withAccounts(
  flags: DatabaseFlags,
  mayCreate: boolean,
  operation: (accounts: Accounts, description: string) => Promise<string>,
): Promise<void> {
  loadDotEnv();
  const source = flags.database ?? process.env.DATABASE_URL;
  if (!source) throw new AlbatrossError('bad-argument', 'name the database with --database or DATABASE_URL');
  const database = openDatabase<AuthTables>(source);
  if (!mayCreate && database.dialect === 'sqlite' && !existsSync(source)) {
    throw new AlbatrossError('bad-argument', `the database ${source} does not exist`);
  }
  try {
    await migrate(database, AUTH_SCHEMA, mayCreate);
    process.stdout.write(await operation(new Accounts(database), database.description));
  } finally {
    await database.close();
  }
}

function updateUser(email: string, flags: DatabaseFlags, getChanges: () => MaybePromise<UserChanges>): Promise<void> {
  return withAccounts(flags, false, async (accounts, description) => {
    const record = await accounts.findByEmail(email);
    if (!record) throw new AlbatrossError('bad-argument', `there is no user ${email} in ${description}`);
    return formatUser(await accounts.update(record.id, await getChanges()));
  });
}

const splitRoles = (values: readonly string[] = []): string[] =>
  values.flatMap((value) => value.split(',')).map((role) => role.trim());

export const command: Command = new Command('users').description('Manage the users of createAuth.').addHelpText(
  'after',
  `
A password is read from a hidden prompt, or from standard input. Variables are read from .env if there is one.

Examples:
  albatross users create ida@example.com --role admin --database data/app.sqlite
  albatross users set-roles ida@example.com buyer approver
  albatross users sql > migrations/001-auth.sql`,
);

const addSubcommand = (usage: string, description: string): Command =>
  command
    .command(usage)
    .description(description)
    .option('-d, --database <database>', 'the path of a SQLite file, or a postgres:// URL (default: $DATABASE_URL)');

addSubcommand('create <email>', 'Create a user, and the tables if they are missing.')
  .option('-r, --role <role>', 'a role; may be repeated', repeatable)
  .option('-n, --name <name>', "the user's display name")
  .option('--no-password', 'for a user who signs in through an OpenID Connect provider')
  .action((email: string, flags: CreateFlags) =>
    withAccounts(flags, true, async (accounts, description) => {
      const password = flags.password ? await readPassword() : null;
      const user = await accounts.create({ email, password, name: flags.name, roles: splitRoles(flags.role) });
      return `Created ${user.email} in ${description}\n`;
    }),
  );

addSubcommand('list', 'Print the address, name, roles and status of each user, separated by tabs.').action(
  (flags: DatabaseFlags) =>
    withAccounts(flags, false, async (accounts) => (await accounts.list()).map(formatUser).join('')),
);

addSubcommand('set-password <email>', "Replace a user's password, and end their sessions.").action(
  (email: string, flags: DatabaseFlags) => updateUser(email, flags, async () => ({ password: await readPassword() })),
);

addSubcommand('set-roles <email> [roles...]', "Replace a user's roles.").action(
  (email: string, roles: string[], flags: DatabaseFlags) =>
    updateUser(email, flags, () => ({ roles: splitRoles(roles) })),
);

addSubcommand('disable <email>', "End a user's sessions, and prevent sign-in.").action(
  (email: string, flags: DatabaseFlags) => updateUser(email, flags, () => ({ isDisabled: true })),
);

addSubcommand('enable <email>', 'Allow a disabled user to sign in again.').action(
  (email: string, flags: DatabaseFlags) => updateUser(email, flags, () => ({ isDisabled: false })),
);

command
  .command('sql')
  .description('Print the SQL that creates the tables, for SQLite or PostgreSQL.')
  .option('--from <version>', 'the version to upgrade from', wholeNumber(0, AUTH_SCHEMA.migrations.length), 0)
  .action(({ from }: { from: number }) => void process.stdout.write(getMigrationSql(AUTH_SCHEMA, from)));

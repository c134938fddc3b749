import { Command } from 'commander';
import { ADMIN_SCHEMA } from '../../admin/store/schema.js';
import { getMigrationSql } from '../../database/migrations.js';
import { AlbatrossError } from '../../errors/classes.js';
import { wholeNumber } from '../flag-values.js';
import { loadDotEnv, portFrom, withPortFlag } from '../serve/flags.js';

interface Flags {
  readonly port?: number;
  readonly readOnly?: boolean;
  readonly printSql?: boolean;
  readonly from: number;
}

async function runAdmin(argument: string | undefined, flags: Flags): Promise<void> {
  if (flags.printSql) return void process.stdout.write(getMigrationSql(ADMIN_SCHEMA, flags.from));
  loadDotEnv();
  const source = argument ?? process.env.DATABASE_URL;
  if (!source) throw new AlbatrossError('bad-argument', 'name the database as an argument or in DATABASE_URL');
  // `albatross --help` loads this file, and does not need the admin.
  const { serveAdmin } = await import('../admin/serve-admin.js');
  await serveAdmin(source, portFrom(flags), flags.readOnly === true);
}

export const command: Command = withPortFlag(new Command('admin'))
  .description('Browse and edit all tables of a database, from this machine only.')
  .argument('[database]', 'the path of a SQLite file, or a postgres:// URL (default: $DATABASE_URL)')
  .option('--read-only', 'open the database read-only')
  .option('--print-sql', "print the SQL that creates createAdmin's own tables, for SQLite or PostgreSQL")
  .option(
    '--from <version>',
    'with --print-sql, the version to upgrade from',
    wholeNumber(0, ADMIN_SCHEMA.migrations.length),
    0,
  )
  .addHelpText(
    'after',
    `
It prints a URL that signs in once, and another whenever a browser needs one. It creates no table, so it records no
history. Variables are read from .env if there is one.

Examples:
  albatross admin shop.sqlite
  albatross admin postgres://ida@localhost/shop --read-only --port 0
  albatross admin --print-sql > migrations/002-admin.sql`,
  )
  .action(runAdmin);

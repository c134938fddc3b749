// The default user store, on the table `albatross_users`.
import type { Insertable, Kysely, Selectable, Transaction } from 'kysely';
import { isUniqueViolation } from '../database/database.js';
import { loadKysely } from '../database/kysely.js';
import { PreparedQuery } from '../database/prepared-query.js';
import { UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { nodeCrypto } from '../session/random.js';
import type { AuthDatabase, AuthTables } from './schema.js';
import type { User, UserRecord, UserStore, UserValues } from './user.js';
import { hasSameProfile, omitCredentials } from './user.js';

type UserTable = AuthTables['albatross_users'];

const COLUMN_NAMES = ['id', 'email', 'name', 'roles', 'is_disabled', 'password_hash', 'session_version'] as const;

const createEmailTakenError = (): UserError => new UserError('validation-failed', createMessage('auth.emailTaken'));

function parseRow(row: Selectable<UserTable>): UserRecord {
  return {
    id: row.id,
    email: row.email,
    name: row.name,
    roles: JSON.parse(row.roles),
    isDisabled: Boolean(row.is_disabled),
    passwordHash: row.password_hash,
    sessionVersion: row.session_version,
  };
}

/** Kysely omits the columns that are undefined. */
function formatRow(values: Partial<UserValues>): Omit<Insertable<UserTable>, 'id'> {
  return {
    email: values.email,
    name: values.name,
    roles: values.roles && JSON.stringify(values.roles),
    // SQLite drivers do not bind booleans.
    is_disabled: values.isDisabled === undefined ? undefined : loadKysely().sql.lit(values.isDisabled),
    password_hash: values.passwordHash,
    session_version: values.sessionVersion,
  } as unknown as Insertable<UserTable>;
}

/** Runs in the transaction that has written `user`, and rolls it back by throwing. It must query only through `transaction`. */
export type UserWriteHook = (user: User, transaction: Transaction<unknown>) => Promise<unknown>;

export function createSqlUserStore(database: AuthDatabase, onWrite?: UserWriteHook): UserStore {
  // Every request reads its user.
  const lookups: Partial<Record<'id' | 'email', PreparedQuery<Selectable<UserTable>>>> = {};

  async function findRow(column: 'id' | 'email', value: string): Promise<Selectable<UserTable> | undefined> {
    lookups[column] ??= new PreparedQuery(
      database.kysely.selectFrom('albatross_users').select(COLUMN_NAMES).where(column, '=', value),
    );
    const query = lookups[column];
    return (await database.run((kysely) => query.execute(kysely, [value])))[0];
  }

  async function findBy(column: 'id' | 'email', value: string): Promise<UserRecord | undefined> {
    const row = await findRow(column, value);
    return row && parseRow(row);
  }

  /** `operation` returns whether it wrote the user `id`. */
  function write(id: string, operation: (kysely: Kysely<AuthTables>) => Promise<boolean>): Promise<boolean> {
    const run = (kysely: Kysely<AuthTables>): Promise<boolean> =>
      operation(kysely).catch((error) => {
        throw isUniqueViolation(error) ? createEmailTakenError() : error;
      });
    if (!onWrite) return database.run(run);
    return database.run((kysely) =>
      kysely.transaction().execute(async (transaction) => {
        if (!(await run(transaction))) return false;
        const row = await transaction
          .selectFrom('albatross_users')
          .selectAll()
          .where('id', '=', id)
          .executeTakeFirstOrThrow();
        await onWrite(omitCredentials(parseRow(row)), transaction as Transaction<unknown>);
        return true;
      }),
    );
  }

  const updateRow = (kysely: Kysely<AuthTables>, id: string, changes: Partial<UserValues>) =>
    kysely.updateTable('albatross_users').set(formatRow(changes)).where('id', '=', id);

  return {
    findById: (id) => findBy('id', id),
    findByEmail: (email) => findBy('email', email),
    update: (id, changes) =>
      write(id, async (kysely) => (await updateRow(kysely, id, changes).executeTakeFirstOrThrow()).numUpdatedRows > 0),
    async updateIfUnchanged(expected, changes) {
      const row = await findRow('id', expected.id);
      if (!row || !hasSameProfile(parseRow(row), expected)) return false;
      const { id, email, name, roles } = row;
      return write(id, async (kysely) => {
        const { numUpdatedRows } = await updateRow(kysely, id, changes)
          .where((builder) => builder.and({ email, name, roles }))
          .where('is_disabled', '=', loadKysely().sql.lit(expected.isDisabled))
          .executeTakeFirstOrThrow();
        return numUpdatedRows > 0;
      });
    },
    async create(values) {
      const row = { id: nodeCrypto().randomUUID(), ...formatRow(values) };
      await write(row.id, async (kysely) => Boolean(await kysely.insertInto('albatross_users').values(row).execute()));
      return row.id;
    },
    list: () =>
      database.run(async (kysely) =>
        (await kysely.selectFrom('albatross_users').selectAll().orderBy('email').execute()).map(parseRow),
      ),
  };
}

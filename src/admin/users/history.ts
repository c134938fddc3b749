// Records changes to users in the admin's history, and lists them.
import type { Auth, User, UserChanges } from '../../auth/index.js';
import { listFor } from '../../widgets/index.js';
import type { AdminContext } from '../options.js';
import { type Changes, HistoryLog, toAdminTables } from '../store/history.js';
import type { Executor } from '../store/queries.js';
import type { Store } from '../store/store.js';
import { createTranslate } from '../text.js';
import type { UserServices } from './services.js';

/** The history has these names whichever store has the users. They are stored data. */
const TABLE_NAME = 'albatross_users';
const COLUMN_NAMES = { email: 'email', name: 'name', roles: 'roles', isDisabled: 'is_disabled' } as const;
const PASSWORD_COLUMN = 'password_hash';

type UserAction = 'create' | 'update' | 'action:invite';

export interface UserEntry {
  readonly action: UserAction;
  /** Undefined for a new user. */
  readonly previous: User | undefined;
  readonly changes: UserChanges;
  /** Whether it reverts the change that this submission has made. */
  readonly isUndo?: boolean;
}

const formatProperty = (value: unknown): string => (Array.isArray(value) ? JSON.stringify(value) : String(value));

function compareUser({ previous, changes }: UserEntry, current: UserChanges): Changes {
  const result: Changes = typeof changes.password === 'string' ? { [PASSWORD_COLUMN]: [] } : {};
  for (const name of Object.keys(COLUMN_NAMES) as (keyof typeof COLUMN_NAMES)[]) {
    if (changes[name] === undefined) continue;
    result[COLUMN_NAMES[name]] = [previous ? formatProperty(previous[name]) : null, formatProperty(current[name])];
  }
  return result;
}

type OnWrite = Parameters<Auth['createUser']>[1];

/**
 * Runs `operation`, which returns the user, or undefined if it changed nothing. It passes `onWrite` to `Auth`, which
 * then writes the entry in the transaction of the change. An invitation, a `userStore` or another database has no such
 * transaction, so there the entry is written first and deleted on failure: no change lacks one.
 */
export async function runWithHistory<Result extends User | undefined>(
  { auth, options, store }: UserServices,
  ctx: AdminContext,
  entry: UserEntry,
  operation: (onWrite?: OnWrite) => Promise<Result>,
): Promise<Result> {
  if (!store.hasHistory) return operation();
  const submissionId = `${ctx.submissionId}${entry.isUndo ? ' undo' : ''}`;
  async function replaceEntry(
    user: (UserChanges & { readonly id?: string | undefined }) | undefined,
    transaction: Executor,
  ): Promise<void> {
    await toAdminTables(transaction)
      .deleteFrom('albatross_history')
      .where('submission_id', '=', submissionId)
      .execute();
    if (!user) return;
    const history = new HistoryLog(store.database, transaction, ctx, submissionId);
    const key = String(user.id ?? '');
    await history.add({ action: entry.action, tableName: TABLE_NAME, key, changes: compareUser(entry, user) });
    await history.flush();
  }
  if (entry.action !== 'action:invite' && auth.storesUsersIn(options.database))
    return operation((user, transaction) => replaceEntry(user, transaction as unknown as Executor));
  const commitEntry = (user: Parameters<typeof replaceEntry>[0]): Promise<void> =>
    store.read((executor) => executor.transaction().execute((transaction) => replaceEntry(user, transaction)));
  await commitEntry({ ...entry.changes, id: entry.previous?.id });
  let user: Result | undefined;
  try {
    user = await operation();
    return user;
  } finally {
    // The stored user has an id, and a normalised address.
    await commitEntry(user);
  }
}

function describeEntry(ctx: AdminContext, action: string, changes: Changes): string {
  const translate = createTranslate(ctx, 'adminUsers');
  const labels: Record<string, string> = {
    email: createTranslate(ctx, 'auth')('email'),
    name: translate('name'),
    roles: translate('roles'),
    [COLUMN_NAMES.isDisabled]: translate('status'),
  };
  function formatText(column: string, text: string): string {
    if (column === COLUMN_NAMES.isDisabled) return translate(text === 'true' ? 'disabled' : 'enabled');
    return (column === 'roles' ? (JSON.parse(text) as string[]).join(', ') : text) || '–';
  }
  const parts = Object.entries(changes).map(([column, texts]) => {
    if (column === PASSWORD_COLUMN) return translate('passwordSet');
    const values = texts.flatMap((text) => (text === null ? [] : formatText(column, text)));
    return `${labels[column] ?? column}: ${values.join(' → ')}`;
  });
  const heading = action === 'update' ? [] : [translate(action === 'create' ? 'created' : 'invitationSent')];
  return [...heading, ...parts].join(' · ');
}

export function listUserHistory(store: Store, ctx: AdminContext, user: User): Promise<unknown> {
  const translate = createTranslate(ctx, 'adminUsers');
  return listFor(ctx, {
    caption: translate('history'),
    source: ({ limit, offset }) =>
      store.read((executor) =>
        toAdminTables(executor)
          .selectFrom('albatross_history')
          .select(['changed_at', 'user_name', 'action', 'changes'])
          .where('table_name', '=', TABLE_NAME)
          .where('record_key', '=', String(user.id))
          .orderBy('changed_at', 'desc')
          .limit(limit)
          .offset(offset)
          .execute(),
      ),
    columns: [
      {
        key: 'changed_at',
        label: translate('time'),
        value: (row) => new Date(Number(row.changed_at) / 1000),
        date: { dateStyle: 'medium', timeStyle: 'short' },
      },
      { key: 'user_name', label: translate('author') },
      {
        key: 'changes',
        label: translate('changes'),
        value: (row) => describeEntry(ctx, row.action, JSON.parse(row.changes)),
      },
    ],
  });
}

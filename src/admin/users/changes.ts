// Writes to users, with their history and the protection against locking oneself out.
import type { User, UserChanges } from '../../auth/index.js';
import { ServerError } from '../../errors/classes.js';
import type { AdminContext } from '../options.js';
import { createTranslate } from '../text.js';
import { runWithHistory, type UserEntry } from './history.js';
import { canManageUsers, isOwnAccount, requireUser, type UserServices } from './services.js';

/** Returns undefined if the stored user is no longer `previous`. */
export async function updateUser(
  services: UserServices,
  ctx: AdminContext,
  previous: User,
  changes: UserChanges,
): Promise<User | undefined> {
  const { auth } = services;
  const write = (entry: Omit<UserEntry, 'action'> & { previous: User }): Promise<User | undefined> =>
    runWithHistory(services, ctx, { action: 'update', ...entry }, (onWrite) =>
      auth.updateUserIfUnchanged(entry.previous, entry.changes, onWrite),
    );
  const user = await write({ previous, changes });
  if (!user) return undefined;
  if (isOwnAccount(ctx, user)) {
    // A new address has ended the user's sessions.
    if (user.email !== previous.email) await auth.signIn(ctx, String(user.id));
  } else if (!canManageUsers(services, ctx, await auth.findUserById(String(ctx.user.id)))) {
    // Two administrators may revoke each other's access at once. At least one of them gets here, and undoes it.
    const { roles, isDisabled } = previous;
    if (changes.roles || changes.isDisabled)
      await write({ previous: user, changes: changes.roles ? { roles } : { isDisabled }, isUndo: true });
    ctx.forbidden();
  }
  return user;
}

/** Flashes the outcome. A mailer's failure leaves the user as they are, so that the invitation can be sent again. */
export async function sendInvitation({ app, auth }: UserServices, ctx: AdminContext, user: User): Promise<boolean> {
  const translate = createTranslate(ctx, 'adminUsers');
  try {
    await auth.sendInvitation(String(user.id), ctx);
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    app.logError(`An invitation was not sent: ${error.message}`);
    ctx.flash(translate('invitationFailed'), 'error');
    return false;
  }
  ctx.flash(translate('invited', { email: user.email }), 'success');
  return true;
}

/** Applies `changes` to the user whom the URL names, whatever others have changed since the page was rendered. */
export async function overwriteUser(services: UserServices, ctx: AdminContext, changes: UserChanges): Promise<void> {
  for (;;) {
    const previous = await requireUser(services, ctx, 'write');
    if (previous.isDisabled === changes.isDisabled || (await updateUser(services, ctx, previous, changes))) return;
  }
}

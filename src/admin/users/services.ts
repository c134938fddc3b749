// What the pages of user management share.
import type { Auth, User } from '../../auth/index.js';
import { isPermitted } from '../model/resource.js';
import type { AdminContext, Permission } from '../options.js';
import type { AdminServices } from '../services.js';

export interface UserServices extends AdminServices {
  readonly auth: Auth;
  readonly permission: Permission;
  /** The path of the list. */
  readonly path: string;
}

/** Returns whether `user`, in place of the request's, may manage users. */
export function canManageUsers({ permission }: UserServices, ctx: AdminContext, user: User | undefined): boolean {
  if (!user || user.isDisabled) return false;
  const requestUser = ctx.user;
  try {
    Object.assign(ctx, { user });
    return isPermitted(permission, ctx);
  } finally {
    Object.assign(ctx, { user: requestUser });
  }
}

/** A store of the application's may have numbers as ids. */
export const isOwnAccount = (ctx: AdminContext, user: User): boolean => String(user.id) === String(ctx.user.id);

export function requirePermission(services: UserServices, ctx: AdminContext, operation: 'read' | 'write'): void {
  if (!canManageUsers(services, ctx, ctx.user) || (operation === 'write' && services.options.readOnly)) ctx.forbidden();
}

/** Returns the user whom the URL names. */
export async function requireUser(
  services: UserServices,
  ctx: AdminContext,
  operation: 'read' | 'write',
): Promise<User> {
  requirePermission(services, ctx, operation);
  return (await services.auth.findUserById(ctx.params.id as string)) ?? ctx.notFound();
}

export const getUserUrl = ({ path }: UserServices, ctx: AdminContext, { id }: Pick<User, 'id'>, suffix = ''): string =>
  ctx.url(`${path}/:id${suffix}`, { id });

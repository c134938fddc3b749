// User management: /_users and /_users/ID.
import type { User } from '../../auth/index.js';
import { addTheme } from '../../theme/index.js';
import { listFor } from '../../widgets/index.js';
import { rejectOption } from '../model/configure.js';
import type { AdminContext } from '../options.js';
import { type AdminServices, DEFAULT_PAGE } from '../services.js';
import { createTranslate } from '../text.js';
import { overwriteUser, sendInvitation } from './changes.js';
import { addUserFormPages } from './form-pages.js';
import { listUserHistory, runWithHistory } from './history.js';
import {
  canManageUsers,
  getUserUrl,
  isOwnAccount,
  requirePermission,
  requireUser,
  type UserServices,
} from './services.js';

const DEFAULT_PERMISSION = ['admin'];
const COLUMN_KEYS = ['email', 'name', 'roles', 'status'] as const;

function getLabels(ctx: AdminContext): Record<(typeof COLUMN_KEYS)[number], string> {
  const translate = createTranslate(ctx, 'adminUsers');
  const email = createTranslate(ctx, 'auth')('email');
  return { email, name: translate('name'), roles: translate('roles'), status: translate('status') };
}

/** Returns a function that adds the display texts to a user. */
function createFormatter(ctx: AdminContext) {
  const translate = createTranslate(ctx, 'adminUsers');
  const [enabled, disabled] = [translate('enabled'), translate('disabled')];
  return (user: User) => ({ ...user, roles: user.roles.join(', '), status: user.isDisabled ? disabled : enabled });
}

async function getListData(services: UserServices, ctx: AdminContext): Promise<object> {
  const { auth, options, path } = services;
  const [translate, labels] = [createTranslate(ctx, 'adminUsers'), getLabels(ctx)];
  const users = await listFor(ctx, {
    caption: translate('users'),
    source: (await auth.listUsers()).map(createFormatter(ctx)),
    columns: COLUMN_KEYS.map((key) => ({
      key,
      label: labels[key],
      ...(key === 'email' && { href: (row: Pick<User, 'id'>) => getUserUrl(services, ctx, row) }),
    })),
    sortable: [...COLUMN_KEYS],
    search: true,
  });
  const canCreate = auth.features.createUser && !options.readOnly;
  return {
    title: translate('users'),
    users,
    create: canCreate && { label: translate('newUser'), url: ctx.url(`${path}/new`) },
  };
}

async function getDetailData(services: UserServices, ctx: AdminContext, account: User): Promise<object> {
  const { auth, options, store } = services;
  const [translate, labels, texts] = [
    createTranslate(ctx, 'adminUsers'),
    getLabels(ctx),
    createFormatter(ctx)(account),
  ];
  const canWrite = !options.readOnly;
  const isOwn = isOwnAccount(ctx, account);
  const canRevoke = canWrite && !isOwn && !account.isDisabled;
  const passwordLabel = createTranslate(ctx, 'auth')(isOwn ? 'changePassword' : 'setPassword');
  return {
    title: account.name || account.email,
    details: COLUMN_KEYS.map((key) => ({ label: labels[key], text: texts[key] })),
    edit: canWrite && { label: translate('edit'), url: getUserUrl(services, ctx, account, '/edit') },
    password: canWrite && { label: passwordLabel, url: getUserUrl(services, ctx, account, '/password') },
    invite: canRevoke && auth.features.invitations && translate('invite'),
    enable: canWrite && account.isDisabled && translate('enable'),
    disable: canRevoke && translate('disable'),
    confirmDisable: translate('confirmDisable', { email: account.email }),
    historyTitle: translate('history'),
    history: store.hasHistory ? await listUserHistory(store, ctx, account) : null,
  };
}

function addDetailPage(services: UserServices): void {
  async function setDisabled(ctx: AdminContext, account: User, isDisabled: boolean): Promise<never> {
    await overwriteUser(services, ctx, { isDisabled });
    ctx.flash(createTranslate(ctx, 'admin')('saved', { name: account.email }), 'success');
    return ctx.redirect(getUserUrl(services, ctx, account));
  }
  services.app.page(
    `${services.path}/:id`,
    {
      template: 'admin/user.html',
      guard: async (ctx) => ({ account: await requireUser(services, ctx, 'read') }),
      data: (ctx) => getDetailData(services, ctx, ctx.access.account),
      // An action runs only if its button was rendered, and one's own account has no button to disable it.
      actions: {
        enable: (ctx) => setDisabled(ctx, ctx.access.account, false),
        disable: (ctx) => setDisabled(ctx, ctx.access.account, true),
        async invite(ctx) {
          const { account } = ctx.access;
          if (account.isDisabled) return;
          await runWithHistory(services, ctx, { action: 'action:invite', previous: account, changes: {} }, async () =>
            (await sendInvitation(services, ctx, account)) ? account : undefined,
          );
          ctx.redirect(getUserUrl(services, ctx, account));
        },
      },
    },
    DEFAULT_PAGE,
  );
}

/** Adds nothing without `auth`, or for a store that cannot list its users. */
export function addUserPages(adminServices: AdminServices): void {
  const { app, basePath, options } = adminServices;
  const { auth, users: permission = DEFAULT_PERMISSION } = options;
  if (auth === false || !auth.features.listUsers || permission === false) {
    if (options.users) rejectOption('createAdmin', '"users" needs "auth", and the method "list" in its "userStore"');
    return;
  }
  const services: UserServices = { ...adminServices, auth, permission, path: `${basePath}/_users` };
  const { path } = services;
  app.page(
    path,
    {
      template: 'admin/users.html',
      guard: (ctx) => requirePermission(services, ctx, 'read'),
      data: (ctx) => getListData(services, ctx),
    },
    DEFAULT_PAGE,
  );
  addDetailPage(services);
  addUserFormPages(services);
  addTheme(app, {
    navigation(routedContext) {
      const ctx = routedContext as AdminContext;
      return canManageUsers(services, ctx, ctx.user)
        ? [{ label: createTranslate(ctx, 'adminUsers')('users'), path }]
        : [];
    },
  });
}

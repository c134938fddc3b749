// /_users/new, /_users/ID/edit and /_users/ID/password.
import type { User, UserChanges } from '../../auth/index.js';
import { formFor, type SchemaForm } from '../../forms/index.js';
import type { AdminContext } from '../options.js';
import { DEFAULT_PAGE } from '../services.js';
import { createTranslate } from '../text.js';
import { overwriteUser, sendInvitation, updateUser } from './changes.js';
import { runWithHistory } from './history.js';
import {
  canManageUsers,
  getUserUrl,
  isOwnAccount,
  requirePermission,
  requireUser,
  type UserServices,
} from './services.js';

interface UserValues {
  email: string;
  name: string;
  roles: readonly string[];
  password?: string | undefined;
  repeatPassword?: string | undefined;
}

type UserForm = SchemaForm<UserValues>;
type FormKind = 'create' | 'edit' | 'password';

const FIELD_NAMES: Readonly<Record<FormKind, readonly (keyof UserValues)[]>> = {
  create: ['email', 'name', 'roles', 'password', 'repeatPassword'],
  edit: ['email', 'name', 'roles'],
  password: ['password', 'repeatPassword'],
};
const TEMPLATE = 'admin/form.html';

function getPasswordHint({ auth }: UserServices, kind: FormKind) {
  if (kind === 'password') return 'passwordHint';
  if (auth.features.invitations) return 'invitationHint';
  return auth.features.providers ? 'providerHint' : undefined;
}

/** The schema only describes the fields. `Auth` validates their values. */
function createUserForm(services: UserServices, ctx: AdminContext, kind: FormKind, user?: User): UserForm {
  const [translate, translateAuth] = [createTranslate(ctx, 'adminUsers'), createTranslate(ctx, 'auth')];
  // A role that the application no longer declares stays until it is unchecked.
  const roles = services.auth.roles && [...new Set([...services.auth.roles, ...(user?.roles ?? [])])];
  const hint = getPasswordHint(services, kind);
  const password = { type: 'string', format: 'password', ...(kind === 'password' || !hint ? { minLength: 1 } : {}) };
  const properties = {
    email: { type: 'string', minLength: 1, title: translateAuth('email') },
    name: { type: 'string', title: translate('name') },
    roles: {
      type: 'array',
      items: { type: 'string', enum: roles },
      title: translate('roles'),
      description: roles ? undefined : createTranslate(ctx, 'admin')('listHint'),
    },
    password: {
      ...password,
      title: translateAuth(user ? 'newPassword' : 'password'),
      description: hint && translate(hint),
    },
    repeatPassword: { ...password, title: translateAuth('repeatPassword') },
  };
  const names = FIELD_NAMES[kind];
  const json = {
    type: 'object',
    properties: Object.fromEntries(names.map((name) => [name, properties[name]])),
    required: names,
  };
  // Without these, a browser would fill in the administrator's own credentials.
  const htmlAttrs = { autocomplete: 'new-password' };
  return formFor(createFormSchema<UserValues>(json), {
    fields: {
      ...(kind !== 'password' && {
        email: { htmlAttrs: { autocomplete: 'off', inputmode: 'email', autocapitalize: 'none' } },
      }),
      ...(kind !== 'edit' && { password: { htmlAttrs }, repeatPassword: { htmlAttrs } }),
    },
  });
}

const createFormSchema = <Values>(json: Record<string, unknown>) => ({
  '~standard': {
    version: 1 as const,
    vendor: 'albatross-ts',
    types: undefined as { input: Values; output: Values } | undefined,
    validate: (value: unknown) => ({ value: value as Values }),
    jsonSchema: { input: () => json, output: () => json },
  },
});

/** Returns the properties `names` of `values`, as `Auth` takes them. */
function createChanges(values: UserValues, names: readonly string[]): UserChanges {
  const changes = {
    email: values.email?.trim(),
    name: values.name?.replace(/\p{Cc}/gu, ' ').trim(),
    roles: values.roles?.map((role) => role.trim()).filter(Boolean),
    password: values.password || undefined,
  };
  return Object.fromEntries(Object.entries(changes).filter(([name]) => names.includes(name)));
}

/** Shows the errors of `changes` in `form`, and returns whether there are none. */
async function validateChanges(
  services: UserServices,
  ctx: AdminContext,
  form: UserForm,
  values: UserValues,
  changes: UserChanges,
  user?: User,
): Promise<boolean> {
  const errors: { [Name in keyof UserValues]?: string } = await services.auth.validateUser(
    ctx,
    changes,
    user && String(user.id),
  );
  if ((values.password ?? '') !== (values.repeatPassword ?? '')) {
    errors.repeatPassword = createTranslate(ctx, 'auth')('passwordMismatch');
  }
  if (user && isOwnAccount(ctx, user) && !canManageUsers(services, ctx, { ...user, ...changes } as User)) {
    errors[changes.roles ? 'roles' : 'email'] = createTranslate(ctx, 'adminUsers')('lockout');
  }
  for (const [name, message] of Object.entries(errors)) form.addError(message, name as keyof UserValues);
  return Object.keys(errors).length === 0;
}

function getPageData(services: UserServices, ctx: AdminContext, title: string, user?: User): object {
  const breadcrumbs = [{ label: createTranslate(ctx, 'adminUsers')('users'), url: ctx.url(services.path) }];
  if (user) breadcrumbs.push({ label: user.email, url: getUserUrl(services, ctx, user) });
  const cancel = { label: createTranslate(ctx, 'admin')('cancel'), url: breadcrumbs.at(-1)?.url };
  return { title, breadcrumbs, cancel, notices: [] };
}

function addCreatePage(services: UserServices): void {
  const { app, auth, path } = services;
  app.page(
    `${path}/new`,
    {
      template: TEMPLATE,
      guard: (ctx) => requirePermission(services, ctx, 'write'),
      state: (ctx) => ({ form: createUserForm(services, ctx, 'create') }),
      data: (ctx) => getPageData(services, ctx, createTranslate(ctx, 'adminUsers')('newUser')),
      actions: {
        async save(ctx) {
          const { form } = ctx.state;
          const values = await form.validated();
          if (!values) return;
          const changes = createChanges(values, FIELD_NAMES.create);
          if (!(await validateChanges(services, ctx, form, values, changes))) return;
          const user = await runWithHistory(
            services,
            ctx,
            { action: 'create', previous: undefined, changes },
            (onWrite) => auth.createUser({ ...changes, email: values.email }, onWrite),
          );
          ctx.flash(createTranslate(ctx, 'admin')('created', { name: user.email }), 'success');
          if (!changes.password && auth.features.invitations) await sendInvitation(services, ctx, user);
          ctx.redirect(getUserUrl(services, ctx, user));
        },
      },
    },
    DEFAULT_PAGE,
  );
}

function addEditPage(services: UserServices): void {
  const { app, auth, path } = services;
  app.page(
    `${path}/:id/edit`,
    {
      template: TEMPLATE,
      guard: async (ctx) => ({ account: await requireUser(services, ctx, 'write') }),
      state: (ctx) => ({ form: createUserForm(services, ctx, 'edit', ctx.access.account).load(ctx.access.account) }),
      data(ctx) {
        const { account } = ctx.access;
        return getPageData(services, ctx, createTranslate(ctx, 'admin')('editTitle', { name: account.email }), account);
      },
      actions: {
        async save(ctx) {
          const [{ form }, { account }] = [ctx.state, ctx.access];
          let updated: User | undefined;
          const isSaved = await form.saveChanges(
            () => auth.findUserById(ctx.params.id),
            async ({ value, current, columns }) => {
              if (columns.length === 0) return true;
              const changes = createChanges(value, columns);
              if (!(await validateChanges(services, ctx, form, value, changes, current))) return false;
              updated = await updateUser(services, ctx, current, changes);
              return updated !== undefined;
            },
          );
          if (!isSaved) return;
          const name = (updated ?? account).email;
          ctx.flash(createTranslate(ctx, 'admin')(updated ? 'saved' : 'unchanged', { name }), 'success');
          ctx.redirect(getUserUrl(services, ctx, account));
        },
      },
    },
    DEFAULT_PAGE,
  );
}

function addPasswordPage(services: UserServices): void {
  services.app.page(
    `${services.path}/:id/password`,
    {
      template: TEMPLATE,
      async guard(ctx) {
        const account = await requireUser(services, ctx, 'write');
        // That page asks for the current password.
        return isOwnAccount(ctx, account) ? ctx.redirect(ctx.url('/change-password')) : { account };
      },
      state: (ctx) => ({ form: createUserForm(services, ctx, 'password', ctx.access.account) }),
      data: (ctx) => getPageData(services, ctx, createTranslate(ctx, 'auth')('setPassword'), ctx.access.account),
      actions: {
        async save(ctx) {
          const [{ form }, { account }] = [ctx.state, ctx.access];
          const values = await form.validated();
          if (!values) return;
          const changes = createChanges(values, FIELD_NAMES.password);
          if (!(await validateChanges(services, ctx, form, values, changes, account))) return;
          await overwriteUser(services, ctx, changes);
          ctx.flash(createTranslate(ctx, 'admin')('saved', { name: account.email }), 'success');
          ctx.redirect(getUserUrl(services, ctx, account));
        },
      },
    },
    DEFAULT_PAGE,
  );
}

export function addUserFormPages(services: UserServices): void {
  if (services.auth.features.createUser) addCreatePage(services);
  addEditPage(services);
  addPasswordPage(services);
}

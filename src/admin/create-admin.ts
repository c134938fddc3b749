import { readCatalog } from '../database/catalog/index.js';
import { type Database, openDatabase } from '../database/database.js';
import { migrate } from '../database/migrations.js';
import type { App } from '../presets/index.js';
import { addTheme, type ThemeLink } from '../theme/index.js';
import { Admin } from './admin.js';
import { addHomePage } from './home/page.js';
import { Importer } from './import/importer.js';
import { checkNames, checkPermission, checkPermissions, rejectOption } from './model/configure.js';
import { createResources } from './model/resource.js';
import type { AdminContext, AdminOptions, UntypedTables } from './options.js';
import type { AdminServices } from './services.js';
import { allowImplicitLookups } from './store/implicit-lookups.js';
import { ADMIN_SCHEMA } from './store/schema.js';
import { Store } from './store/store.js';
import { ADMIN_TEMPLATES } from './templates.js';
import { createTranslate } from './text.js';
import { addUserPages } from './users/pages.js';

const OPTION_NAMES = [
  ...(['database', 'auth', 'title', 'path', 'permissions', 'users', 'readOnly', 'history', 'createTables'] as const),
] satisfies (keyof AdminOptions)[];

function checkArguments(app: App, options: AdminOptions): void {
  const owner = 'createAdmin';
  if (typeof app?.page !== 'function' || typeof options !== 'object' || options === null)
    rejectOption(owner, 'expected the result of createApp, and { database, auth }');
  checkNames(owner, 'option', Object.keys(options), OPTION_NAMES);
  if (options.auth !== false && typeof options.auth?.requireRole !== 'function')
    rejectOption(owner, 'expected "auth" to be the awaited result of createAuth, or false to need no sign-in');
  if (!/^\/(?!\/)[^?#:*]*$/.test(options.path ?? '/'))
    rejectOption(owner, `expected "path" to be a path such as "/admin", received ${JSON.stringify(options.path)}`);
  checkPermissions(owner, options.permissions);
  checkPermission(owner, 'users', options.users);
}

function getNavigation({ resources, basePath }: AdminServices, ctx: AdminContext): ThemeLink[] {
  const links = [...resources.values()]
    .filter((resource) => resource.can(ctx, 'read'))
    .map((resource) => ({ label: resource.label, path: resource.path, group: resource.options.group }));
  // At the root, the application's name links to the home page.
  if (basePath === '' || links.length === 0) return links;
  return [{ label: createTranslate(ctx, 'adminPages')('overview'), path: basePath }, ...links];
}

/**
 * Reads the schema of a database, and returns an object that adds pages for its tables.
 *
 * @example
 * const admin = await createAdmin(app, { database, auth, title: 'Purchasing' });
 * admin.addResource('orders', { filters: ['status'], children: ['order_lines'] });
 */
export async function createAdmin<Session extends object, Tables = UntypedTables, Role extends string = string>(
  application: App<Session>,
  adminOptions: AdminOptions<Tables, Role>,
): Promise<Admin<Tables, Role>> {
  const [app, options] = [application as unknown as App, adminOptions as unknown as AdminOptions];
  checkArguments(app, options);
  const database = openDatabase<UntypedTables>(options.database);
  app.extend({ templates: ADMIN_TEMPLATES, close: () => database.close() });
  const store = new Store(database, options.history !== false && !options.readOnly);
  if (store.hasHistory) await migrate(database, ADMIN_SCHEMA, options.createTables);
  const basePath = (options.path ?? '').replace(/\/$/, '');
  const resources = createResources(await readCatalog(database as Database<unknown>), basePath);
  allowImplicitLookups(database.kysely, [...resources.values()]);
  const importer = new Importer(store, options);
  app.extend({ close: () => importer.close() });
  const services: AdminServices = { app, options, basePath, store, importer, resources };
  addTheme(app, { title: options.title, navigation: (ctx) => getNavigation(services, ctx as AdminContext) });
  addUserPages(services);
  addHomePage(services);
  return new Admin(services);
}

import { TestClient } from '../../dist/adapters/testing/index.js';
import { createAdmin } from '../../dist/admin/index.js';
import { createAuth } from '../../dist/auth/index.js';
import { createApp } from '../../dist/index.js';
import { createTempDirectory } from '../support/folder.mjs';
import { createNames, GENERATED_TABLES, LIST_COLUMNS, LOOKUP_TABLES, PAGE_SIZE, USER } from './schema.mjs';

export async function createOffice(database, pageSize = PAGE_SIZE) {
  const toName = createNames(database);
  const app = createApp({
    templatePath: createTempDirectory({}),
    secret: crypto.randomUUID(),
    sessionServer: 'memory',
  });
  const auth = await createAuth(app, { database });
  if (!(await auth.findUserByEmail(USER.email))) await auth.createUser(USER);
  const admin = await createAdmin(app, { database, auth });
  for (const table of Object.keys(LOOKUP_TABLES)) admin.addResource(toName(table));
  for (const table of ['track', 'imported_track', ...Object.keys(GENERATED_TABLES)])
    admin.addResource(toName(table), {
      columns: LIST_COLUMNS.map(toName),
      search: [toName('name')],
      filters: [],
      pageSize,
    });
  return app;
}

export async function createSignedInClient(app) {
  const client = new TestClient(app);
  await (await client.open('/sign-in')).fill(USER).press('Sign in');
  return client;
}

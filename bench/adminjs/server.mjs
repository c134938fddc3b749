// AdminJS on Express and its SQL adapter, which has no ORM. The adapter cannot introspect SQLite, so the columns are listed.
import AdminJSExpress from '@adminjs/express';
import { Database, Property, Resource, ResourceMetadata } from '@adminjs/sql';
import AdminJS from 'adminjs';
import express from 'express';
import createKnex from 'knex';
import { createNames, DATA_COLUMNS, isPostgres, LIST_COLUMNS, LOOKUP_TABLES, USER } from '../admin/schema.mjs';
import { reportCpuTime } from '../servers/orders.mjs';

const source = process.env.DATABASE;
const toName = createNames(source);
const knex = createKnex(
  isPostgres(source)
    ? { client: 'pg', connection: source }
    : { client: 'better-sqlite3', connection: { filename: source }, useNullAsDefault: true },
);

function createResource(table, key, columns, options) {
  const properties = [key, ...columns].map((column, position) => {
    const target = column !== key && /(.*)_id$/.exec(column)?.[1];
    const type = target ? 'reference' : /^(?:name|title|composer)$/.test(column) ? 'string' : 'number';
    const referencedTable = target ? toName(target) : null;
    return new Property({
      name: toName(column),
      isId: column === key,
      position,
      isEditable: true,
      type,
      referencedTable,
    });
  });
  const dialect = isPostgres(source) ? 'postgresql' : 'sqlite';
  return { resource: new ResourceMetadata(dialect, knex, 'chinook', null, toName(table), properties), options };
}

AdminJS.registerAdapter({ Database, Resource });
const sort = { sortBy: toName('track_id'), direction: 'asc' };
const admin = new AdminJS({
  resources: [
    ...Object.entries(LOOKUP_TABLES).map(([table, title]) =>
      createResource(table, `${table}_id`, [title], { titleProperty: toName(title) }),
    ),
    ...['track', 'large_track'].map((table) =>
      createResource(table, 'track_id', DATA_COLUMNS, { listProperties: LIST_COLUMNS.map(toName), sort }),
    ),
  ],
});
const authentication = {
  authenticate: async (email, password) => (email === USER.email && password === USER.password ? { email } : null),
  cookiePassword: crypto.randomUUID(),
};
const router = AdminJSExpress.buildAuthenticatedRouter(admin, authentication, null, {
  resave: false,
  saveUninitialized: false,
});
reportCpuTime();
const server = express()
  .use(admin.options.rootPath, router)
  .listen(0, '127.0.0.1', () => process.send(server.address().port));

import { expect, test } from 'vitest';
import { createShop as createImportShop, getIssues, importFile } from './import/support.js';
import { createShop, getErrors } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const SQL = `CREATE TABLE clients (id $id, name text NOT NULL, tenant text);
  CREATE TABLE jobs (id $id, name text NOT NULL, client_id integer REFERENCES clients (id), tenant text);
  CREATE TABLE job_clients (job_id integer REFERENCES jobs (id), client_id integer REFERENCES clients (id));
  INSERT INTO clients (name, tenant) VALUES ('Zenith', 'north'), ('Zebra', 'south');
  INSERT INTO jobs (name, client_id) VALUES ('first', 1), ('second', 2)`;
const TENANT_SQL = `CREATE TABLE parts (tenant text, id integer, name text NOT NULL, PRIMARY KEY (tenant, id));
  CREATE TABLE kits (tenant text, id integer, name text NOT NULL, PRIMARY KEY (tenant, id));
  CREATE TABLE kit_lines (id $id, tenant text NOT NULL, kit_id integer NOT NULL, part_id integer NOT NULL,
    FOREIGN KEY (tenant, kit_id) REFERENCES kits (tenant, id), FOREIGN KEY (tenant, part_id) REFERENCES parts (tenant, id));
  INSERT INTO parts VALUES ('north', 1, 'Zinc bolt'), ('north', 2, 'Zinc nut'), ('south', 1, 'Zinc washer');
  INSERT INTO kits VALUES ('north', 1, 'Starter');
  INSERT INTO kit_lines (tenant, kit_id, part_id) VALUES ('north', 1, 2)`;

const INDIRECT_SQL = `CREATE TABLE teams (id $id, name text NOT NULL);
  CREATE TABLE sites (id $id, name text NOT NULL, owner_id integer REFERENCES teams (id));
  CREATE TABLE rooms (id $id, name text NOT NULL, site_id integer REFERENCES sites (id));
  CREATE TABLE colours (id $id, name text NOT NULL);
  CREATE TABLE desks (id $id, name text NOT NULL, team_id integer REFERENCES teams (id),
    room_id integer REFERENCES rooms (id), colour_id integer REFERENCES colours (id));
  INSERT INTO teams (name) VALUES ('Zulu'); INSERT INTO sites (name, owner_id) VALUES ('Zurich', 1);
  INSERT INTO rooms (name, site_id) VALUES ('Zen', 1); INSERT INTO colours (name) VALUES ('Zinc');
  INSERT INTO desks (name, team_id, room_id, colour_id) VALUES ('first', 1, 1, 1)`;

/** It includes every job, and names a column that clients have too. */
const scope = (query) => query.where('tenant', 'is', null);

const getChoices = (page) => getTexts(page, '[role=radiogroup] label');

describeDatabases((createDatabase) => {
  test('a foreign key to a table that is not added has titles and a combobox, and that table has no page', async () => {
    const { ida, query } = await createShop(createDatabase, { jobs: { manyToMany: ['job_clients'] } }, SQL);
    expect((await ida.open('/jobs')).html.match(/Zenith|Zebra/g).sort()).toEqual(['Zebra', 'Zenith']);
    await (await ida.open('/jobs/1/edit')).fill({ Client: 'Zebra' }).press('Save');
    expect(await query('SELECT client_id FROM jobs WHERE id = 1')).toEqual([{ client_id: 2 }]);
    expect((await ida.open('/clients')).status).toBe(404);
  });

  test('the target of a scope column, and tables that refer to it, show titles only to users whom it does not restrict', async () => {
    const desks = {
      columns: ['name', 'team_id', 'room_id', 'colour_id'],
      scope: (query, { user }) => (user.roles.includes('buyer') ? query.where('team_id', '=', 1) : query),
    };
    const { ida, createUser } = await createShop(createDatabase, { desks }, INDIRECT_SQL);
    const getTitles = async (client) => (await client.open('/desks/1')).html.match(/\b(?:Zulu|Zen|Zinc)\b/g);
    expect(await getTitles(ida)).toEqual(['Zinc']);
    expect(await getTitles(await createUser('Bo'))).toEqual(['Zulu', 'Zen', 'Zinc']);
  });

  test('a foreign key to a table that has a column of a scope neither shows, searches nor sorts by its titles', async () => {
    const { ida, query } = await createShop(createDatabase, { jobs: { filters: ['client_id'], scope } }, SQL);
    for (const url of ['/jobs', '/jobs?client_id=2', '/jobs/2', '/jobs/2/edit', '/jobs/new?client_id=2']) {
      const page = await ida.open(url);
      expect([url, page.status, /Zenith|Zebra/.test(page.html)]).toEqual([url, 200, false]);
    }
    for (const url of ['/jobs?sort=client_id', '/jobs?client_id.search=Zebra'])
      expect(getTexts(await ida.open(url), 'tbody .record')).toEqual(['first', 'second']);
    const detail = await (await ida.open('/jobs/1/edit')).fill({ Client: 2 }).press('Save');
    expect(detail.html).not.toMatch(/Zenith|Zebra/);
    expect(await query('SELECT client_id FROM jobs WHERE id = 1')).toEqual([{ client_id: 2 }]);
  });

  test('an import takes the keys of a table that has a column of a scope, and not its titles', async () => {
    const shop = await createImportShop(await createDatabase(SQL), { jobs: { scope } });
    expect(getIssues(await shop.upload('name,client_id\nthird,Zebra\n'))).toEqual([
      expect.stringMatching(/^2 . client_id . Zebra/),
    ]);
    expect(await importFile(shop, 'name,client_id\nthird,2\n')).toEqual([1, 0, 0]);
  });

  test('addLookup offers the titles in its scope to its roles, and adds no page', async () => {
    const { ida, admin, createUser } = await createShop(createDatabase, { jobs: {} }, SQL);
    admin.addLookup('clients', { roles: ['buyer'], scope: (query) => query.where('tenant', '=', 'north') });
    admin.addAllResources();
    expect((await ida.open('/jobs')).html.match(/Zenith|Zebra/g)).toEqual(['Zenith']);
    expect((await (await createUser('Bo')).open('/jobs')).html).not.toMatch(/Zenith|Zebra/);
    expect((await ida.open('/clients')).status).toBe(404);
    expect(getErrors(await (await ida.open('/jobs/1/edit')).fill({ Client: 'Zebra' }).press('Save'))).toHaveLength(1);
    expect(() => admin.addLookup('jobs')).toThrow('has been added already');
  });

  test.each([
    ['manyToMany', { manyToMany: ['job_clients'] }],
    ['onSelect', { fields: { client_id: { onSelect: ({ name }) => ({ name }) } } }],
  ])('%s on a table that has a column of a scope is an error that names the fix', async (_, options) => {
    const { ida, loggedErrors } = await createShop(createDatabase, { jobs: { ...options, scope } }, SQL);
    expect((await ida.open('/jobs/1/edit')).status).toBe(500);
    expect(String(loggedErrors[0])).toContain('call addLookup("clients")');
  });

  test("a line item's composite foreign key offers only the rows of its record's tenant", async () => {
    const { ida, admin, query } = await createShop(
      createDatabase,
      { kits: { children: ['kit_lines'], scope: (query) => query.where('tenant', '=', 'north') } },
      TENANT_SQL,
    );
    expect((await ida.open('/kits/north,1/edit')).html).not.toContain('Zinc');
    admin.addLookup('parts');
    const page = await (await ida.open('/kits/north,1/edit')).fill({ 'Part, row 1': 'Zinc' }).press('Save');
    expect(getChoices(page)).toEqual(['Zinc nut', 'Zinc bolt']);
    // The tenant of a new record is not known before it is saved.
    const created = await (await (await ida.open('/kits/new')).press('Add a row'))
      .fill({ Tenant: 'north', ID: 2, Name: 'Mixed', 'Part, row 1': 'Zinc washer' })
      .press('Save');
    expect(getErrors(created)).toEqual([expect.stringMatching(/^Part/)]);
    expect(await query('SELECT part_id FROM kit_lines')).toEqual([{ part_id: 2 }]);
  });
});

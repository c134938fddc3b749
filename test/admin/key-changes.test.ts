// A record's attachments and history stay with it when its key changes.
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { createShop as createImportShop, importFile } from './import/support.js';
import { createShop } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const SQL = `CREATE TABLE sites (code text PRIMARY KEY, name text NOT NULL);
  CREATE TABLE rooms (site_code text REFERENCES sites (code) ON UPDATE CASCADE, number integer, name text,
    PRIMARY KEY (site_code, number));
  CREATE TABLE desks (site_code text, room_number integer, letter text, name text, PRIMARY KEY (site_code, room_number, letter),
    FOREIGN KEY (site_code, room_number) REFERENCES rooms (site_code, number) ON UPDATE CASCADE);
  INSERT INTO sites VALUES ('a', 'Alpha'), ('b', 'Beta');
  INSERT INTO rooms VALUES ('a', 1, 'Hall');
  INSERT INTO desks VALUES ('a', 1, 'x', 'Window')`;

const createAction = (...statements) => ({
  async run(_, transaction) {
    for (const statement of statements) await sql.raw(statement).execute(transaction);
  },
});

const attachFile = async (client, url, filename) =>
  (await client.open(`${url}/edit`)).fill({ 'Attach files': new File(['text'], filename) }).press('Save');

/** Returns the files that a detail page links to, and those in its history. */
async function readFilenames(client, url) {
  const page = await client.open(url);
  return [
    getTexts(page, 'dd a[href*=attachment]'),
    getTexts(page, 'section td')
      .join(' ')
      .match(/\w+\.txt/g),
  ];
}

describeDatabases((createDatabase, dialect) => {
  async function createSites(options, schema = SQL) {
    const attachments = true;
    const resources = { sites: { attachments, ...options }, rooms: { attachments }, desks: { attachments } };
    const shop = await createShop(createDatabase, resources, schema);
    for (const url of ['/sites/a', '/sites/b', '/rooms/a,1', '/desks/a,1,x'])
      await attachFile(shop.ida, url, `${url.replace(/\W/g, '')}.txt`);
    return shop;
  }

  async function expectMoved({ ida }, code) {
    const filenames = { sites: 'sitesa.txt', rooms: 'roomsa1.txt', desks: 'desksa1x.txt' };
    for (const url of [`/sites/${code}`, `/rooms/${code},1`, `/desks/${code},1,x`]) {
      const filename = filenames[url.split('/')[1]];
      expect(await readFilenames(ida, url)).toEqual([[filename], [filename]]);
    }
  }

  test('after a form, also through a cascade', async () => {
    const shop = await createSites({});
    await (await shop.ida.open('/sites/a/edit')).fill({ Code: 'c' }).press('Save');
    await expectMoved(shop, 'c');
  });

  test('after an action that changes every column', async () => {
    const rename = createAction("UPDATE sites SET code = 'c', name = 'Gamma' WHERE code = 'a'");
    const shop = await createSites({ actions: { rename } });
    await (await shop.ida.open('/sites/a')).press('Rename');
    await expectMoved(shop, 'c');
    expect((await shop.readHistory()).at(-1)).toEqual([
      'action:rename',
      'sites',
      'c',
      { code: ['a', 'c'], name: ['Alpha', 'Gamma'] },
    ]);
  });

  test('after afterSave, and the form leads to the new key', async () => {
    const afterSave = ({ code }, transaction) =>
      sql`UPDATE sites SET code = name WHERE code = ${code} AND name = 'c'`.execute(transaction);
    const shop = await createSites({ afterSave });
    const page = await (await shop.ida.open('/sites/a/edit')).fill({ Name: 'c' }).press('Save');
    expect(page.url.pathname).toBe('/sites/c');
    await expectMoved(shop, 'c');
  });

  const update = (from, to) => `UPDATE sites SET code = '${to}' WHERE code = '${from}'`;

  test.each([
    ['exchanges two keys', [update('a', 'z'), update('b', 'a'), update('z', 'b')], ['sitesb.txt']],
    ['deletes a record and reuses its key', ["DELETE FROM sites WHERE code = 'b'", update('a', 'b')], []],
  ])('after an action that %s', async (_, statements, expectedFiles) => {
    const shop = await createSites({ actions: { change: createAction(...statements) } });
    await (await shop.ida.open('/sites')).fill({ 'Select Alpha': true, 'Select Beta': true }).press('Change');
    await expectMoved(shop, 'b');
    expect((await readFilenames(shop.ida, '/sites/a'))[0]).toEqual(expectedFiles);
  });

  test('after an import that changes a unique column which is the key of another table', async () => {
    const database = await createDatabase(`CREATE TABLE staff (id $id, login text UNIQUE);
      CREATE TABLE badges (login text PRIMARY KEY REFERENCES staff (login) ON UPDATE CASCADE, name text);
      INSERT INTO staff (login) VALUES ('a'), ('b'); INSERT INTO badges VALUES ('a', 'Red')`);
    const shop = await createImportShop(database, { badges: { attachments: true }, staff: {} });
    await attachFile(shop.client, '/badges/a', 'photo.txt');
    await importFile(shop, 'id,login\n1,c\n2,d\n');
    expect(await readFilenames(shop.client, '/badges/c')).toEqual([['photo.txt'], ['photo.txt']]);
  });

  test.runIf(dialect === 'postgres')('an action that moves a row to another partition rolls back', async () => {
    const schema = `CREATE TABLE sites (code text PRIMARY KEY, name text) PARTITION BY LIST (code);
      CREATE TABLE early PARTITION OF sites FOR VALUES IN ('a', 'b'); CREATE TABLE late PARTITION OF sites DEFAULT;
      INSERT INTO sites VALUES ('a', 'Alpha'), ('z', 'Omega')`;
    const actions = { near: createAction(update('a', 'b')), far: createAction(update('b', 'c')) };
    const { ida, loggedErrors } = await createShop(createDatabase, { sites: { attachments: true, actions } }, schema);
    await attachFile(ida, '/sites/a', 'plan.txt');
    await (await ida.open('/sites/a')).press('Near');
    await (await ida.open('/sites/b')).press('Far');
    expect(String(loggedErrors)).toContain('another partition');
    expect(await readFilenames(ida, '/sites/b')).toEqual([['plan.txt'], ['plan.txt']]);
  });
});

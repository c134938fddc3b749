import { expect, test } from 'vitest';
import { readSchema } from '../database/catalog/support.js';
import { createBackOffice, describeDatabases, getTexts } from './support.js';

async function openAdmin(database) {
  const { admin, createUser, loggedErrors } = await createBackOffice(database);
  admin.addAllResources();
  return { client: await createUser('Ida'), loggedErrors };
}

describeDatabases((createDatabase, dialect) => {
  test.runIf(dialect === 'sqlite')('ON CONFLICT REPLACE does not delete another record', async () => {
    const database = await createDatabase(`CREATE TABLE tags (id $id, name text UNIQUE ON CONFLICT REPLACE);
      INSERT INTO tags (name) VALUES ('red'), ('blue')`);
    const { client } = await openAdmin(database);
    for (const path of ['/tags/new', '/tags/2/edit']) {
      const page = await (await client.open(path)).fill({ Name: 'red' }).press('Save');
      expect(getTexts(page, '.error-summary li')).toEqual(['Name: Another record already has this value.']);
    }
    expect(await database.query('SELECT id FROM tags ORDER BY id')).toEqual([{ id: 1 }, { id: 2 }]);
  });

  test.runIf(dialect === 'postgres')(
    'a key of an unknown type or an enum domain finds its record, or is a 404',
    async () => {
      const { client } = await openAdmin(
        await createDatabase(`CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN known_mood AS mood;
        CREATE TABLE plans (term interval, mood known_mood, note text, PRIMARY KEY (term, mood));
        INSERT INTO plans VALUES ('1 day', 'calm', '')`),
      );
      const pages = await Promise.all(
        ['1 day,calm', 'x,calm', '1 day,x'].map((key) => client.open(`/plans/${key}/edit`)),
      );
      expect(pages.map(({ status }) => status)).toEqual([200, 404, 404]);
    },
  );

  test('every table of the sample schemas has a list, and a form that can be submitted', async () => {
    const { client, loggedErrors } = await openAdmin(await createDatabase(readSchema(dialect)));
    const home = await client.open(dialect === 'sqlite' ? '/film/new' : '/payment/new');
    const statuses = [];
    for (const link of home.find('nav a[href^="/"]')) {
      expect((await client.open(link.attributes.href)).status).toBe(200);
      const page = await client.open(`${link.attributes.href}/new`);
      if (page.status === 200) statuses.push((await page.press('Save')).status);
    }
    expect(loggedErrors).toEqual([]);
    expect(statuses.length).toBeGreaterThan(3);
  });
});

// The form shows every kind of column, changes only what was edited, and stores what was typed.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createShop, getErrors } from './shop.js';
import { createSqliteDatabase, describeDatabases } from './support.js';

const KINDS_SQL = {
  sqlite: `CREATE TABLE kinds (
    id $id, label text, big bigint, ratio real, amount numeric(12, 2), flag boolean NOT NULL DEFAULT 0, maybe boolean,
    day date, clock time, stamp datetime, doc json, twice integer GENERATED ALWAYS AS (id * 2));
    INSERT INTO kinds (id, label, big, ratio, amount, flag, day, clock, stamp, doc) VALUES
    (1, ' a' || char(13, 10) || 'b ', 9007199254740993, 0.1, 12.5, 1, '2026-04-03', '10:30:15', '2026-04-03 10:30:15', '{"a":  1.0}')`,
  postgres: `CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN percent AS integer CHECK (VALUE <= 100);
    CREATE TABLE kinds (
    id $id, label text, big bigint, ratio double precision, amount numeric(12, 2), flag boolean NOT NULL DEFAULT false,
    maybe boolean, day date, clock time, stamp timestamp, doc json, twice integer GENERATED ALWAYS AS (id * 2) STORED,
    instant timestamptz, code uuid, mood mood, moods mood[], sizes integer[], share percent, spot point);
    INSERT INTO kinds (label, big, ratio, amount, flag, day, clock, stamp, doc, instant, mood, moods, sizes, spot) VALUES
    (E' a\\r\\nb ', 9007199254740993, 0.1, 12.5, true, '2026-04-03', '10:30:15.123456', '2026-04-03 10:30:15.123456',
    '{"a":  1.0}', '2026-04-03 10:30:15.123456Z', 'sad', '{sad}', '{1,2}', '(1,2)')`,
};

describeDatabases((createDatabase, dialect) => {
  const createKinds = () =>
    createShop(createDatabase, { kinds: {} }, KINDS_SQL[dialect], {}, { timeZone: 'Europe/Berlin' });
  const readChanges = async ({ readHistory }) => (await readHistory()).map((entry) => entry[3]);

  test('an edit of one column leaves every other kind as it is', async () => {
    const shop = await createKinds();
    await (await shop.ida.open('/kinds/1/edit')).fill({ Maybe: 'No' }).press('Save');
    expect(await readChanges(shop)).toEqual([{ maybe: [null, 'false'] }]);
  });

  test('stores each kind as it was typed, in a new and in a stored record', async () => {
    const shop = await createKinds();
    const input = {
      Label: 'x',
      Big: '9007199254740995',
      Ratio: '0.25',
      Amount: '1,234.5',
      Day: '2027-01-31',
      Clock: '08:05',
      Stamp: '2027-01-31T08:05',
      Doc: '[1, 2]',
      ...(dialect === 'postgres' && {
        Instant: '2027-01-31T08:05',
        Code: ' 0A0A0A0A-0000-4000-8000-00000000000B ',
        Mood: 'glad',
        glad: true,
        sad: false,
        Sizes: '3\n4',
        Share: 7,
      }),
    };
    const expected = {
      label: 'x',
      big: '9007199254740995',
      ratio: '0.25',
      amount: '1234.50',
      day: '2027-01-31',
      clock: '08:05:00',
      stamp: '2027-01-31T08:05:00',
      doc: '[1, 2]',
      ...(dialect === 'postgres' && {
        instant: '2027-01-31T07:05:00Z',
        code: '0a0a0a0a-0000-4000-8000-00000000000b',
        mood: 'glad',
        moods: '["glad"]',
        sizes: '["3","4"]',
        share: '7',
      }),
    };
    for (const path of ['/kinds/new', '/kinds/1/edit'])
      expect(getErrors(await (await shop.ida.open(path)).fill(input).press('Save'))).toEqual([]);
    const [created, updated] = (await readChanges(shop)).map((changes) =>
      Object.fromEntries(Object.entries(changes).map(([name, [, text]]) => [name, text])),
    );
    expect(created).toEqual({ ...expected, id: '2', twice: '4', flag: 'false' });
    expect(updated).toEqual(expected);
  });

  test('a value that its column cannot store is a message at its field', async () => {
    const shop = await createKinds();
    const input = { Big: '9223372036854775808', Amount: '12345678901', Doc: '{a}' };
    const page = await (await shop.ida.open('/kinds/1/edit')).fill(input).press('Save');
    expect(getErrors(page).map((text) => text.split(':')[0])).toEqual(Object.keys(input));
    expect(page.values('Doc')).toEqual(['{a}']);
  });

  test('text is stored exactly, whatever it contains', async () => {
    const { ida, query } = await createShop(createDatabase, { notes: {} }, 'CREATE TABLE notes (id $id, body text)');
    const pieces = fc.constantFrom(
      "'",
      '"',
      '<b>',
      '&amp;',
      '%',
      '\\',
      '=1',
      ';--',
      '\n',
      ' ',
      'é',
      '😀',
      '$1',
      '?',
      '007',
    );
    const texts = await fc.sample(fc.array(pieces, { minLength: 1 }), { seed: 31, numRuns: 12 });
    for (const text of texts.map((parts) => `a${parts.join('')}`)) {
      const { url } = await (await ida.open('/notes/new')).fill({ Body: text }).press('Save');
      expect(await query(`SELECT body FROM notes WHERE id = ${url.pathname.split('/').at(-1)}`)).toEqual([
        { body: text },
      ]);
    }
  });

  test('names may have capitals, spaces, dots and reserved words, and keys any text', async () => {
    const sql = `CREATE TABLE "Order.Group" ("Select" text, "a.b as c" integer, "Unit ""Price""" text, PRIMARY KEY ("Select", "a.b as c"));
      CREATE TABLE "Order Details" (id integer PRIMARY KEY, "from" text, "_n" integer,
        FOREIGN KEY ("from", "_n") REFERENCES "Order.Group" ("Select", "a.b as c") ON UPDATE CASCADE)`;
    const { ida, query } = await createShop(
      createDatabase,
      { 'Order.Group': { children: ['Order Details'] }, 'Order Details': {} },
      sql,
    );
    for (const [index, key] of ['new', '..', 'a/b,c~2f%41 ?#é'].entries()) {
      const page = await (await ida.open('/Order.Group/new')).fill({ Select: key, 'A b as c': index }).press('Save');
      const edit = await ida.open(`${page.url.pathname}/edit`);
      expect(edit.values('Select')).toEqual([key]);
      await edit.fill({ 'Unit "Price"': 'x' }).press('Save');
    }
    expect(await query(`SELECT * FROM "Order.Group" WHERE "Unit ""Price""" = 'x'`)).toHaveLength(3);
    await (await ida.open('/Order Details/new')).fill({ N: 'new' }).press('Save');
    expect(await query('SELECT * FROM "Order Details"')).toEqual([{ id: 1, from: 'new', _n: 0 }]);
    const moved = await (await ida.open('/Order.Group/new~,0/edit')).fill({ Select: 'old' }).press('Save');
    expect(moved.url.pathname).toBe('/Order.Group/old%2C0');
    expect(await query('SELECT * FROM "Order Details"')).toEqual([{ id: 1, from: 'old', _n: 0 }]);
  });

  test('the keys and timestamps that an ORM would supply are filled in', async () => {
    const sql = `CREATE TABLE posts (id uuid PRIMARY KEY, title text, created_at timestamp NOT NULL);
      CREATE TABLE tags (id $id, name text); INSERT INTO tags (name) VALUES ('news');
      CREATE TABLE post_tags (post_id uuid REFERENCES posts, tag_id integer REFERENCES tags, updated_at timestamp NOT NULL,
        PRIMARY KEY (post_id, tag_id));
      CREATE TABLE post_items (id uuid PRIMARY KEY, post_id uuid REFERENCES posts, seen timestamp DEFAULT CURRENT_TIMESTAMP)`;
    const shop = await createShop(createDatabase, {}, sql);
    shop.admin.addAllResources();
    const page = await (await (await shop.ida.open('/posts/new')).press('Add a row')).press('Add a row');
    const { url } = await page.fill({ Title: 'Hello', Tags: 'news' }).press('Save');
    expect(url.pathname).toMatch(/^\/posts\/[\da-f-]{36}$/);
    expect((await readChanges(shop)).map(Object.keys)).toEqual([
      ['id', 'title', 'created_at'],
      ['id', 'post_id', 'seen'],
      ['id', 'post_id', 'seen'],
      ['post_id', 'tag_id', 'updated_at'],
    ]);
    await (await shop.ida.open(`${url.pathname}/edit`)).fill({ 'Seen, row 1': '' }).press('Save');
    expect(await shop.query('SELECT id FROM post_items WHERE seen IS NULL')).toHaveLength(1);
  });

  test('a malformed key is a 404', async () => {
    const { ida } = await createKinds();
    for (const key of ['2', 'x', '01', '1,1', '1.0', '99999999999999999999', '~00', "1'"])
      expect((await ida.open(`/kinds/${key}/edit`)).status, key).toBe(404);
  });

  test('a credential is never shown, and is kept unless a new one is typed', async () => {
    const sql =
      "CREATE TABLE logins (id $id, name text, password_hash text NOT NULL); INSERT INTO logins (name, password_hash) VALUES ('a', 'h4sh')";
    const shop = await createShop(createDatabase, { logins: {} }, sql);
    const page = await shop.ida.open('/logins/1/edit');
    expect(page.html).not.toContain('h4sh');
    await page.fill({ Name: 'b' }).press('Save');
    expect(await shop.query('SELECT password_hash FROM logins')).toEqual([{ password_hash: 'h4sh' }]);
    await (await shop.ida.open('/logins/1/edit')).fill({ 'Password hash': 'other' }).press('Save');
    expect(await readChanges(shop)).toEqual([{ name: ['a', 'b'] }, { password_hash: [] }]);
  });
});

test('a SQLite value that does not fit its column neither blocks an edit nor is changed by it', async () => {
  const sql = `CREATE TABLE parts (id $id, name text NOT NULL, note text, stock integer NOT NULL, day date, flag boolean, code varchar(2));
    INSERT INTO parts VALUES (1, '', '', 'n/a', 'soon', 7, 'long')`;
  const { ida, query } = await createShop(createSqliteDatabase, { parts: {} }, sql);
  await (await ida.open('/parts/1/edit')).fill({ Note: 'x' }).press('Save');
  const row = { id: 1, name: '', note: 'x', stock: 'n/a', day: 'soon', flag: 7, code: 'long' };
  expect(await query('SELECT * FROM parts')).toEqual([row]);
  const page = await (await ida.open('/parts/1/edit')).fill({ Stock: 'many' }).press('Save');
  expect(getErrors(page)).toEqual([expect.stringMatching(/^Stock: This is not a valid value/)]);
  await page.fill({ Stock: 4 }).press('Save');
  expect(await query('SELECT * FROM parts')).toEqual([{ ...row, stock: 4 }]);
});

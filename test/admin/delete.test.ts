import { expect, test } from 'vitest';
import { createShop } from './shop.js';
import { describeDatabases, getTexts } from './support.js';

const TEAMS_SQL = `
  CREATE TABLE teams (id $id, name text NOT NULL);
  CREATE TABLE projects (id $id, name text NOT NULL, team_id integer NOT NULL REFERENCES teams (id) ON DELETE CASCADE);
  CREATE TABLE tasks (
    id $id, name text NOT NULL, project_id integer NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    parent_id integer REFERENCES tasks (id) ON DELETE RESTRICT);
  CREATE TABLE people (id $id, name text NOT NULL, team_id integer REFERENCES teams (id) ON DELETE SET NULL);
  CREATE TABLE log_lines (task_id integer REFERENCES tasks (id) ON DELETE CASCADE);
  INSERT INTO teams (name) VALUES ('Red'), ('Blue');
  INSERT INTO projects (name, team_id) VALUES ('Bridge', 1), ('Road', 1), ('Tunnel', 2);
  INSERT INTO tasks (name, project_id, parent_id) VALUES ('Plan', 1, NULL), ('Build', 2, 1), ('Dig', 3, NULL);
  INSERT INTO people (name, team_id) VALUES ('Ann', 1), ('Bo', 2);
  INSERT INTO log_lines VALUES (1), (1)`;
const TEAMS = { teams: {}, projects: {}, tasks: {}, people: {}, log_lines: {} };

const getSummary = (page) => getTexts(page, 'h1, main form .alert, .items strong');
const getFlashes = (page) => getTexts(page, '.alx-flashes p');
const readNames = async (query, table) =>
  (await query(`SELECT name FROM ${table} ORDER BY id`)).map(({ name }) => name);

describeDatabases((createDatabase, dialect) => {
  test('counts and deletes through cascades, with history and attachments', async () => {
    const { ida, query, readHistory } = await createShop(
      createDatabase,
      { ...TEAMS, tasks: { attachments: true } },
      TEAMS_SQL,
    );
    await (await ida.open('/tasks/1/edit')).fill({ 'Attach files': new File(['a'], 'a.txt') }).press('Save');
    const page = await (await ida.open('/teams/1')).follow('Delete');
    expect(getSummary(page)).toEqual([
      'Delete “Red”?',
      ...['These will be deleted permanently:', 'Teams: 1', 'Projects: 2', 'Tasks: 2', 'Log lines: 2'],
      ...['These will be kept, and lose their link:', 'People: 1'],
    ]);
    const list = await page.doublePress('Delete');
    expect([list.url.pathname, getFlashes(list)]).toEqual(['/teams', ['“Red” was deleted.']]);
    expect(await readNames(query, 'tasks')).toEqual(['Dig']);
    expect(await query('SELECT id FROM albatross_attachments')).toEqual([]);
    const history = await readHistory();
    expect(history.filter(([action]) => action === 'delete')).toHaveLength(7);
    expect(history.at(-1)).toEqual(['update', 'people', '1', { team_id: ['1', null] }]);
  });

  test('is blocked by a reference to a row that a cascade would delete', async () => {
    const { ida } = await createShop(createDatabase, TEAMS, TEAMS_SQL);
    const page = await ida.open('/projects/1/delete');
    expect(getSummary(page)).toEqual(['“Bridge” cannot be deleted', expect.stringContaining('depend on'), 'Tasks: 1']);
    expect(page.find('[name^=confirm]')).toEqual([]);
    expect(getTexts(await page.follow('Build'), 'h1')).toEqual(['Build']);
  });

  test.each([
    [{ permissions: { read: true } }, 'Tasks: 1'],
    [{ readOnly: ({ name }) => name === 'Dig' }, 'Tasks: 1'],
    [{ permissions: { read: false } }, 'Other records, which are not shown to you'],
    [{ scope: (query) => query.where('name', '!=', 'Dig') }, 'Other records, which are not shown to you'],
  ])('is blocked by a cascade into rows that the user may not delete (%#)', async (tasks, expected) => {
    const { ida } = await createShop(createDatabase, { ...TEAMS, tasks }, TEAMS_SQL);
    expect(getSummary(await ida.open('/teams/2/delete'))).toEqual([
      '“Blue” cannot be deleted',
      'You do not have permission to delete these:',
      expected,
    ]);
  });

  test('deletes line items and links whose foreign keys have no action', async () => {
    const resources = { orders: { children: ['order_lines'] }, products: { manyToMany: ['product_tags'] } };
    const { ida, query } = await createShop(createDatabase, resources);
    expect(getSummary(await ida.open('/products/1/delete')).at(-1)).toBe('Other records, which are not shown to you');
    await (await ida.open('/orders/1/delete')).press('Delete');
    await (await ida.open('/products/1/delete')).press('Delete');
    expect(await readNames(query, 'products')).toEqual(['Bolt cutter', 'Nut']);
    expect([await query('SELECT * FROM product_tags'), await readNames(query, 'tags')]).toEqual([
      [],
      ['steel', 'tool', 'secret'],
    ]);
  });

  test('asks again if the counts have changed', async () => {
    const { ida, query } = await createShop(createDatabase, TEAMS, TEAMS_SQL);
    const first = await ida.open('/teams/2/delete');
    await query("INSERT INTO tasks (name, project_id) VALUES ('Drain', 3)");
    const second = await first.press('Delete');
    expect(getFlashes(second)[0]).toMatch(/^Nothing was deleted/);
    expect(getSummary(second)).toContain('Tasks: 2');
    await second.press('Delete');
    expect(await readNames(query, 'teams')).toEqual(['Red']);
  });

  test('deletes a selection whose rows refer to each other, and keeps it on Cancel', async () => {
    const { ida, query } = await createShop(createDatabase, TEAMS, TEAMS_SQL);
    const blocked = await (await ida.open('/tasks?sort=name')).fill({ 'Select Plan': true }).press('Delete');
    expect(getSummary(blocked)[0]).toBe('“Plan” cannot be deleted');
    const confirmation = await (await blocked.press('Back')).fill({ 'Select Build': true }).press('Delete');
    expect(getSummary(confirmation)[0]).toBe('Delete 2 records?');
    const list = await confirmation.press('Delete');
    expect([list.url.search, getFlashes(list), getTexts(list, '.count')]).toEqual([
      '?sort=name',
      ['2 records were deleted.'],
      ['0 selected'],
    ]);
    expect(await readNames(query, 'tasks')).toEqual(['Dig']);
    expect(getTexts(await confirmation.reload(), 'h1, .count')).toEqual(['Tasks', '0 selected']);
  });

  test('does not delete another record that has taken the key', async () => {
    const { ida, query } = await createShop(createDatabase, TEAMS, TEAMS_SQL);
    const page = await (await ida.open('/people')).fill({ 'Select Bo': true }).press('Delete');
    await query('DELETE FROM people WHERE id = 2');
    await query("INSERT INTO people VALUES (2, 'Cy', 2)");
    expect(getSummary(await page.press('Delete'))[0]).toBe('Delete “Cy”?');
    expect(await readNames(query, 'people')).toEqual(['Ann', 'Cy']);
  });

  test('deletes tables that refer to each other', async () => {
    const sql = `${TEAMS_SQL}; ALTER TABLE teams ADD COLUMN lead_project_id integer REFERENCES projects (id);
      UPDATE teams SET lead_project_id = 3 WHERE id = 2`;
    const { ida, query } = await createShop(createDatabase, TEAMS, sql);
    await (await ida.open('/teams/2/delete')).press('Delete');
    expect(await readNames(query, 'projects')).toEqual(['Bridge', 'Road']);
  });

  test('reports a deletion that a trigger cancels', async () => {
    const trigger =
      dialect === 'sqlite'
        ? 'CREATE TRIGGER keep BEFORE DELETE ON teams BEGIN SELECT RAISE(IGNORE); END'
        : `CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
           CREATE TRIGGER keep BEFORE DELETE ON teams FOR EACH ROW EXECUTE FUNCTION keep()`;
    const { ida, query, readHistory } = await createShop(createDatabase, TEAMS, `${TEAMS_SQL}; ${trigger}`);
    expect(getFlashes(await (await ida.open('/teams/2/delete')).press('Delete'))).toEqual([
      'The database does not accept this.',
    ]);
    expect([await readNames(query, 'tasks'), await readHistory()]).toEqual([['Plan', 'Build', 'Dig'], []]);
  });
});

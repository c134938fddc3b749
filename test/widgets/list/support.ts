import { DatabaseSync } from 'node:sqlite';
import { TestClient } from 'albatross-ts/testing';
import { listFor } from 'albatross-ts/widgets';
import { onTestFinished } from 'vitest';
import { createRoutedApp } from '../../app/routed/support.js';

const TOWNS = ['Oslo', 'Zürich', '東京'];

/** The options of a list over a table of guests. `asked` gathers what its source is asked. */
export function guests(size = 60) {
  const db = new DatabaseSync(':memory:');
  onTestFinished(() => db.close());
  db.exec('CREATE TABLE guests (id INTEGER PRIMARY KEY, name TEXT, town TEXT, owed REAL); BEGIN');
  const add = (name, town = 'Oslo', owed = 0) =>
    db.prepare('INSERT INTO guests (name, town, owed) VALUES (?, ?, ?)').run(name, town, owed);
  for (let id = 1; id <= size; id++) add(`Guest ${String(id).padStart(4, '0')}`, TOWNS[id % 3], id * 100.5);
  db.exec('COMMIT');
  const from = String.raw`FROM guests WHERE name LIKE ? ESCAPE '\' AND town = coalesce(?, town)`;
  const values = ({ like, filters }) => [like, filters.town ?? null];
  const asked = [];
  const options = {
    caption: 'Guests',
    async source(query) {
      asked.push(query);
      const sql = `SELECT * ${from} ORDER BY ${query.sort} ${query.direction}, id LIMIT ? OFFSET ?`;
      return db.prepare(sql).all(...values(query), query.limit, query.offset);
    },
    count: (selection) => db.prepare(`SELECT count(*) AS n ${from}`).get(...values(selection)).n,
    columns: ['id', { key: 'name', href: (row) => `/guests/${row.id}` }, 'town', 'owed'],
    sortable: ['name', 'owed'],
    search: true,
    filters: { town: { choices: TOWNS } },
    pageSize: 10,
    csv: 'guests.csv',
  };
  return { options, asked, add };
}

/** An application that shows one list at `/`. */
export function listApp(options, { template = '<alx-list expr="list"/>', page, ...appOptions } = {}) {
  const app = createRoutedApp({ 'list.html': template }, appOptions);
  app.page('/', { template: 'list.html', data: async (ctx) => ({ list: await listFor(ctx, options) }), ...page });
  return Object.assign(app, { open: (path = '/') => new TestClient(app).open(path) });
}

export const texts = (page, selector) => page.find(selector).map(({ text }) => text);

export const column = (page, number, within = '') => texts(page, `${within} tbody td:nth-child(${number})`);

export const getStatusText = (page) => texts(page, '[role=status]').join(' | ');

export const getLoggedError = (app) => app.logged.find(({ level }) => level === 'error')?.error.message;

/** An application whose list at `/` has the action Approve. `calls` collects the keys that it receives. */
export function createSelectionApp(options, { run, page, ...appOptions } = {}) {
  const calls = [];
  const listOptions = { key: ({ id }) => id, actions: { approve: true }, ...options };
  const approve = async (ctx) =>
    (await listFor(ctx, listOptions)).withSelection((keys) => {
      calls.push(keys);
      return run?.(ctx);
    });
  const app = listApp(listOptions, { ...appOptions, page: { ...page, actions: { approve } } });
  return { app, calls, open: app.open };
}

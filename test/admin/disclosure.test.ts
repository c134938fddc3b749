// Crawls the admin as a restricted user. Hidden values contain a marker, and changing them must change no page.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createShop } from './shop.js';
import { describeDatabases } from './support.js';

const MARKER = 'zzhidden';
/** By table: its foreign keys and their targets. */
const TABLES = {
  vendors: {},
  labels: {},
  deals: { vendor_id: 'vendors' },
  parts: { deal_id: 'deals', vendor_id: 'vendors' },
  stickers: { deal_id: 'deals', label_id: 'labels' },
};
const ROW_COUNT = 3;

const createRows = (generator) => fc.array(generator, { minLength: ROW_COUNT, maxLength: ROW_COUNT });
const tablePolicy = fc.record({
  access: fc.constantFrom('full', 'full', 'full', 'full', 'denied'),
  hiddenColumns: fc.subarray(['name', 'memo', 'photo']),
  isInScope: createRows(fc.constantFrom(true, true, false)),
  targetIds: createRows(fc.integer({ min: 1, max: ROW_COUNT })),
});
const policies = fc.record(Object.fromEntries(Object.keys(TABLES).map((name) => [name, tablePolicy])));

function createRow(table, { access, hiddenColumns, isInScope, targetIds }, index) {
  const isRowHidden = access === 'denied' || !isInScope[index];
  const createText = (name) => `${isRowHidden || hiddenColumns.includes(name) ? MARKER : 'shown'} ${table} ${index}`;
  return {
    id: index + 1,
    zone: isInScope[index] ? 'in' : MARKER,
    ...Object.fromEntries(['name', 'memo', 'photo'].map((name) => [name, createText(name)])),
    api_key: MARKER,
    ...Object.fromEntries(Object.keys(TABLES[table]).map((name) => [name, targetIds[index]])),
  };
}

const formatValues = (values) => values.map((value) => (value === null ? 'NULL' : `'${value}'`)).join(', ');

function createSchema() {
  const statements = Object.entries(TABLES).map(([table, keys]) => {
    const references = Object.entries(keys).map(([name, target]) => `, ${name} integer REFERENCES ${target} (id)`);
    return `CREATE TABLE ${table} (id $id, zone text, name text, memo text, photo $blob, api_key text${references.join('')})`;
  });
  return `${statements.join(';')}; CREATE TABLE ${MARKER}_log (id $id, vendor_id integer REFERENCES vendors (id))`;
}

async function insertRows(query, policy) {
  for (const table of Object.keys(TABLES)) {
    for (let index = 0; index < ROW_COUNT; index++) {
      const row = createRow(table, policy[table], index);
      await query(`INSERT INTO ${table} VALUES (${formatValues(Object.values(row))})`);
      const changes = JSON.stringify(
        Object.fromEntries(Object.entries(row).map(([name, value]) => [name, [null, `${value}`]])),
      );
      const parent = row.deal_id ? ['deals', row.deal_id] : [null, null];
      const entry = [table, index, 1, 'other', 'Bo', 'update', table, row.id, ...parent, changes];
      await query(`INSERT INTO albatross_history VALUES (${formatValues(entry)})`);
    }
  }
  await query(`INSERT INTO ${MARKER}_log VALUES (1, 1)`);
}

/** Reverses the order of hidden texts, makes them match the search, and adds rows outside the scope. */
async function changeHiddenData(query) {
  for (const [table, keys] of Object.entries(TABLES)) {
    for (const name of ['name', 'memo', 'api_key'])
      await query(`UPDATE ${table} SET ${name} = (9 - id) || ' probe' WHERE ${name} LIKE '${MARKER}%'`);
    const values = [9, MARKER, 'probe', 'probe', null, null, ...Object.keys(keys).map(() => 1)];
    await query(`INSERT INTO ${table} VALUES (${formatValues(values)})`);
  }
}

function createOptions(table, { access, hiddenColumns }) {
  const fields = Object.fromEntries(hiddenColumns.map((name) => [name, { read: ['admin'] }]));
  return {
    label: access === 'denied' ? MARKER : table,
    permissions: { read: access === 'full', delete: true, fields },
    scope: (query) => query.where('zone', '=', 'in'),
    ...(table === 'vendors' && { sort: 'memo', search: ['name', 'memo', 'api_key'], filters: ['name', 'memo'] }),
    ...(table === 'deals' && {
      manyToMany: ['stickers'],
      children: [{ table: 'parts', computed: { copy: ({ memo }) => memo } }],
    }),
  };
}

function listUrls() {
  const queries = ['', 'q=probe', 'memo=8 probe', 'vendor_id.search=probe', 'export=csv&sort=-name'];
  queries.push(...['name', 'memo', 'api_key', 'vendor_id'].map((name) => `sort=${name}`), 'vendor_id=1', 'deal_id=2');
  const recordPages = ['', '/delete', '/download?column=photo'];
  const paths = [
    ...queries.map((query) => `?${query}`),
    ...[1, 2, 3].flatMap((id) => recordPages.map((page) => `/${id}${page}`)),
  ];
  return ['/', ...Object.keys(TABLES).flatMap((table) => paths.map((path) => `/${table}${path}`))];
}

const [SEED, SAMPLE_COUNT] = [20_270_109, import.meta.env.MODE === 'quick' ? 2 : 6];
const samples = await fc.sample(policies, { seed: SEED, numRuns: SAMPLE_COUNT });

describeDatabases((createDatabase) => {
  test.each(samples)('no response depends on a value outside the scope and permissions (%#)', async (policy) => {
    const resources = Object.fromEntries(
      Object.keys(TABLES).map((table) => [table, createOptions(table, policy[table])]),
    );
    const { ida, query } = await createShop(createDatabase, resources, createSchema());
    await insertRows(query, policy);
    const texts = new Map();
    for (const url of listUrls()) {
      const { status, html, text } = await ida.open(url);
      expect([200, 403, 404], url).toContain(status);
      expect(html.toLowerCase(), url).not.toContain(MARKER);
      // A deletion has to say whether hidden records depend on it.
      if (status === 200 && !url.endsWith('/delete')) texts.set(url, text);
    }
    expect([...texts.values()].join()).toContain('shown');
    await changeHiddenData(query);
    for (const [url, text] of texts) expect((await ida.open(url)).text, url).toBe(text);
  });
});

// Each feature of an application through each interface, and with each session store. One client waits for each response.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { startPostgres } from '../../test/session/support/postgres.mjs';
import { createTempDirectory } from '../support/folder.mjs';
import { report } from '../support/measure.mjs';
import { startRedis, startServer, stopServers } from '../support/servers.mjs';
import { createApplication, TEMPLATES, USER } from './application.mjs';
import { Client, createCgiTransport, createHttpTransport } from './clients.mjs';
import { createShipments } from './shipments.mjs';
import { selectCases, timeAtBothSizes } from './timing.mjs';

const countMatches = (text, separator) => text.split(separator).length - 1;
const signIn = (client) => client.submit('/sign-in', { ...USER, signIn: '' });

/** By name, the usual size and the function that prepares the work. These depend on the session store. */
const SESSION_FEATURES = {
  'Form: GET and POST, fields': [
    30,
    (client, size) => {
      const fields = Object.fromEntries(createShipments(size).map(({ id }) => [`notes[${id - 1}]`, `Note ${id}`]));
      return () => client.submit(`/form/${size}`, { ...fields, save: '' });
    },
  ],
  'Session: GET and POST, stored rows': [50, (client, size) => () => client.submit(`/session/${size}`, { save: '' })],
  'Upload: GET and POST, KB': [
    200,
    (client, size) => {
      const files = randomBytes(size * 1024);
      return () => client.submit(`/upload/${size}`, { files, save: '' });
    },
  ],
  'Sign-in: GET and POST': [0, (_client, _size, transport) => () => signIn(new Client(transport))],
  'Signed-in page, rows': [
    50,
    async (client, size) => {
      await signIn(client);
      return async () => assert.equal(countMatches(await client.get(`/private/${size}`), '<tr>'), size);
    },
  ],
};

const OTHER_FEATURES = {
  'Page with an include per row': [
    50,
    (client, size) => async () => assert.equal(countMatches(await client.get(`/rows/${size}`), '<tr>'), size),
  ],
  'Sorted list over an array, rows': [
    1000,
    (client, size) => async () => assert.match(await client.get(`/list/${size}?sort=consignee&q=o`), /1–25 of/),
  ],
  'CSV export with dates, rows': [
    500,
    (client, size) => async () =>
      assert.equal(countMatches(await client.get(`/list/${size}?export=csv`), '\n'), size + 1),
  ],
  'JSON route, rows': [
    100,
    (client, size) => {
      const body = JSON.stringify(createShipments(size));
      return () => client.send(200, 'POST', `/json/${size}`, 'application/json', body);
    },
  ],
};

async function timeFeatures(features, interfaceName, options) {
  const variables = { NODE_ENV: 'production', INTERFACE: interfaceName, APP_OPTIONS: JSON.stringify(options) };
  const isCgi = interfaceName === 'CGI';
  const transport = isCgi
    ? createCgiTransport(variables)
    : createHttpTransport((await startServer('features', variables)).url);
  const timing = isCgi ? { durationMs: 0, minRunCount: 1 } : { durationMs: 300, minRunCount: 3 };
  const cells = new Map();
  for (const [name, [usualSize, prepare]] of selectCases(features)) {
    const prepareSize = (size) => prepare(new Client(transport), size, transport);
    cells.set(name, await timeAtBothSizes(usualSize, prepareSize, timing));
  }
  return cells;
}

function reportColumns(title, features, columns) {
  const rows = selectCases(features).map(([name, [usualSize]]) => [
    name,
    String(usualSize || ''),
    ...Object.values(columns).map((cells) => cells.get(name)),
  ]);
  report(title, ['Work', 'Usual size', ...Object.keys(columns)], rows);
}

export async function run() {
  const directory = createTempDirectory(TEMPLATES);
  const { app, auth } = await createApplication({ directory });
  await auth.createUser(USER);
  await app.close();
  const inFiles = { directory, sessionDir: createTempDirectory({}) };

  const features = { ...OTHER_FEATURES, ...SESSION_FEATURES };
  const byInterface = {};
  for (const name of ['serve', 'Express', 'Fastify', 'Hono', 'CGI']) {
    byInterface[name] = await timeFeatures(features, name, name === 'CGI' ? inFiles : { directory });
  }
  reportColumns('By interface, with sessions in memory (CGI: in files)', features, byInterface);

  const postgres = await startPostgres();
  try {
    const timeOnServer = (sessionServer) => timeFeatures(SESSION_FEATURES, 'serve', { directory, sessionServer });
    reportColumns('By session store, under serve', SESSION_FEATURES, {
      Memory: byInterface.serve,
      Files: await timeFeatures(SESSION_FEATURES, 'serve', inFiles),
      Redis: await timeOnServer(`redis://127.0.0.1:${await startRedis()}`),
      PostgreSQL: await timeOnServer(postgres.url),
    });
  } finally {
    stopServers();
    await postgres.dispose();
  }
}

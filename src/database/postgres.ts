// Kysely on a `pg` pool.
import type { Dialect, PostgresPool as KyselyPool } from 'kysely';
import { pg } from '../session/peer.js';
import type { PostgresClient, PostgresPool } from '../session/postgres/options.js';
import { loadKysely } from './kysely.js';
import { findStatementName } from './prepared-query.js';

const CONNECTION_TIMEOUT_MS = 10_000;

/** A lost connection also fails the query that uses it. Without a listener, the event would end the process. */
const ignoreError = (): void => {};

/** A startup option, since `SET` would also affect the other clients of a connection pooler. */
function addReadOnlyOption(url: string): string {
  const queryIndex = url.includes('?') ? url.indexOf('?') : url.length;
  const parameters = new URLSearchParams(url.slice(queryIndex));
  const options = parameters.get('options') ?? process.env.PGOPTIONS ?? '';
  parameters.set('options', `${options} -c default_transaction_read_only=on`);
  return `${url.slice(0, queryIndex)}?${parameters}`;
}

export function createPostgresPool(url: string, isReadOnly: boolean): PostgresPool {
  return new (pg().Pool)({
    connectionString: isReadOnly ? addReadOnlyOption(url) : url,
    fallback_application_name: 'albatross-ts',
    connectionTimeoutMillis: CONNECTION_TIMEOUT_MS,
    keepAlive: true,
    allowExitOnIdle: true,
  }).on('error', ignoreError);
}

interface Client extends PostgresClient {
  /** From the start of the connection. */
  readonly processID?: number;
}

type Connection = Pick<Client, 'query' | 'release'>;

/** A pooler, which would send a later query to another server process, reports a process id of its own. */
async function isDirect(client: Client): Promise<boolean> {
  try {
    const { rows } = await client.query('SELECT pg_backend_pid() AS id');
    return (rows[0] as { id: number }).id === client.processID;
  } catch (error) {
    client.release(true);
    throw error;
  }
}

/** Prepares the SQL of each `PreparedQuery` once, which saves the server its parsing and planning. */
const addStatementNames = (client: Client): Connection => ({
  query: (text, values) => client.query({ name: findStatementName(text), text, values } as never),
  release: (isBroken) => client.release(isBroken),
});

/** `isOwnPool` says that no other code resets the connections, which would discard their prepared statements. */
export function createPostgresDialect(pool: PostgresPool, isOwnPool = false): Dialect {
  const connections = new WeakMap<Client, Connection>();
  async function connect(): Promise<Connection> {
    const client = await pool.connect();
    if (!connections.has(client)) {
      client.on('error', ignoreError);
      connections.set(client, isOwnPool && (await isDirect(client)) ? addStatementNames(client) : client);
    }
    return connections.get(client) as Connection;
  }
  const end = (): Promise<void> => (pool as unknown as KyselyPool).end();
  return new (loadKysely().PostgresDialect)({ pool: { connect, end } as unknown as KyselyPool });
}

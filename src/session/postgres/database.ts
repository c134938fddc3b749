import type { Pool } from 'pg';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { durationOption, positiveOption } from '../limits.js';
import { pg } from '../peer.js';
import { within } from '../time-limit.js';
import { cancelStatement } from './cancel.js';
import { isPool, type PostgresClient, type PostgresPool, type PostgresStoreOptions, placeOf } from './options.js';

const UNDEFINED_TABLE = '42P01';
/** Where the database's default isolation is stricter than usual, overlapping statements fail with this. */
const SERIALIZATION_FAILURE = '40001';
const MOST_TRIES = 20;

type Result = Awaited<ReturnType<PostgresClient['query']>>;

const codeOf = (error: unknown): string | undefined => (error as { code?: string } | null)?.code;
/** A lost connection is also reported to the statement that was using it, and the pool makes another. */
const ignore = (): void => {};

/** Runs single statements within a time limit, each on a connection that is borrowed for it alone. */
export class Database {
  readonly #options: PostgresStoreOptions;
  readonly #place: string;
  readonly #timeoutMs: number;
  readonly #connections: number;
  readonly #makeTables: string;
  #ownPool: Pool | undefined;
  #making: Promise<unknown> | undefined;

  constructor(options: PostgresStoreOptions, makeTables: string) {
    if ((options.url === undefined) === !isPool(options.pool)) {
      throw new ApplicationError('bad-argument', 'Give a PostgreSQL store either "url" or "pool", which is a pg.Pool');
    }
    this.#options = options;
    this.#place = options.pool ? '' : ` at ${placeOf(options.url)}`;
    this.#timeoutMs = durationOption('timeoutMs', options.timeoutMs, 3000);
    this.#connections = positiveOption('connections', options.connections, 10);
    this.#makeTables = makeTables;
  }

  async query(text: string, values?: unknown[]): Promise<Result> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#run(text, values);
      } catch (error) {
        const code = codeOf(error);
        if (code === UNDEFINED_TABLE && tries === 1 && this.#options.createTables !== false) await this.#make();
        else if (code !== SERIALIZATION_FAILURE || tries === MOST_TRIES) throw this.#explain(error);
      }
    }
  }

  async close(): Promise<void> {
    const pool = this.#ownPool;
    this.#ownPool = undefined;
    if (pool) await within(this.#timeoutMs, pool.end()).catch(ignore);
  }

  async #make(): Promise<void> {
    this.#making ??= this.#run(this.#makeTables).finally(() => {
      this.#making = undefined;
    });
    await this.#making.catch((error: unknown) => {
      throw this.#explain(error, true);
    });
  }

  #run(text: string, values?: unknown[]): Promise<Result> {
    let hasTimedOut = false;
    let running: { client: PostgresClient; statement: Promise<Result> } | undefined;
    const execute = async (): Promise<Result> => {
      const client = await this.#pool().connect();
      client.on('error', ignore);
      let isReusable = true;
      try {
        if (hasTimedOut) return { rows: [], rowCount: 0 };
        running = { client, statement: client.query(text, values) };
        return await running.statement;
      } catch (error) {
        // After a failover, a fresh connection finds the new primary.
        isReusable = codeOf(error) === SERIALIZATION_FAILURE || codeOf(error) === UNDEFINED_TABLE;
        throw error;
      } finally {
        // A client whose statement is being cancelled is released when that has finished.
        if (!(hasTimedOut && running)) {
          running = undefined;
          client.release(!isReusable);
          if (isReusable) client.off('error', ignore);
        }
      }
    };
    return within(this.#timeoutMs, execute(), () => {
      hasTimedOut = true;
      if (!running) return;
      // The client counts against the pool's size until its backend has stopped. It is never reused, because a
      // delayed request would cancel the next statement.
      const { client, statement } = running;
      void cancelStatement(client, statement, this.#timeoutMs).then(() => client.release(true));
    });
  }

  #pool(): PostgresPool {
    if (this.#options.pool) return this.#options.pool;
    this.#ownPool ??= new (pg().Pool)({
      connectionString: this.#options.url,
      ssl: this.#options.tls,
      max: this.#connections,
      fallback_application_name: 'albatross-ts sessions',
      // This only frees the place of a connection that is never answered. It must outlast a blocked event loop.
      connectionTimeoutMillis: Math.min(Math.max(this.#timeoutMs, 5000) * 2, 2 ** 31 - 1),
      keepAlive: true,
      allowExitOnIdle: true,
    }).on('error', ignore);
    return this.#ownPool;
  }

  /** Makes a new error, because those of the server carry the row: a session's id and contents. */
  #explain(error: unknown, isMaking = false): unknown {
    if (error instanceof ApplicationError) return error;
    const lacksTables = codeOf(error) === UNDEFINED_TABLE || (isMaking && /^(?:42|3F)/.test(codeOf(error) ?? ''));
    const cure = lacksTables ? '; make the tables with the SQL that "albatross session-server sql" prints' : '';
    return new Error(`PostgreSQL${this.#place}: ${messageOf(error) || codeOf(error)}${cure}`);
  }
}

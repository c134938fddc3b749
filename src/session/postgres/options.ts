import type { ConnectionOptions } from 'node:tls';
import { ApplicationError } from '../../errors/classes.js';

/** What the store needs of a client that a `pg.Pool` has lent. */
export interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[]; rowCount: number | null }>;
  release(destroy?: boolean): void;
  on(event: 'error', listener: (error: Error) => void): unknown;
  off(event: 'error', listener: (error: Error) => void): unknown;
}

/** What the store needs of a `pg.Pool`. */
export interface PostgresPool {
  connect(): Promise<PostgresClient>;
}

/** Give either `url` or `pool`. */
export interface PostgresStoreOptions {
  /** `postgres://[user[:password]@]host[:port]/database`, with any parameters that `pg` takes, such as `sslmode`. */
  readonly url?: string | undefined;
  /** The application's own pool. You listen for its errors and end it. */
  readonly pool?: PostgresPool | undefined;
  /** With `url`: the most connections that this process opens. Default 10. */
  readonly connections?: number | undefined;
  /** With `url`: true, or options for `tls.connect` such as `ca`. An `sslmode` in the URL replaces it. */
  readonly tls?: boolean | ConnectionOptions | undefined;
  /** In lower case, and optionally with its schema. Default `'albatross_sessions'`. */
  readonly table?: string | undefined;
  /** Whether missing tables are made. Default true; with false, run the SQL of `sessionSchema` in a migration. */
  readonly createTables?: boolean | undefined;
  /** How long a statement may take, connecting included, before the store counts as unavailable. Default 3000. */
  readonly timeoutMs?: number | undefined;
  /** How often expired sessions are deleted. Default 300,000. */
  readonly sweepMs?: number | undefined;
}

/** A `pg.Client` can `connect` too, but lends nothing. */
export const isPool = (value: object | undefined): value is PostgresPool =>
  typeof (value as Partial<PostgresPool> | undefined)?.connect === 'function' &&
  !('escapeLiteral' in (value as object));

export const isPostgresUrl = (url: unknown): boolean => typeof url === 'string' && /^postgres(?:ql)?:\/\//i.test(url);

/** The server and database of a URL, for messages. */
export function placeOf(url: unknown): string {
  // A Unix socket is named by a parameter, and then there may be a user without a host.
  const whole = isPostgresUrl(url) ? String(url).replace(/^([^/]*\/\/[^/]*@)\//, '$1localhost/') : '';
  const parsed = URL.parse(whole);
  // A slash or hash in a password moves the rest of it to where it would be shown.
  if (
    parsed &&
    !`${parsed.pathname}${parsed.hash}`.includes('@') &&
    (parsed.username || !/^[^=]*@/.test(parsed.search))
  ) {
    return `${parsed.searchParams.get('host') ?? parsed.host}${parsed.pathname}`;
  }
  const form = 'postgres://[user[:password]@]host[:port]/database';
  throw new ApplicationError(
    'bad-argument',
    `A PostgreSQL URL has the form ${form}, with the password percent-encoded`,
  );
}

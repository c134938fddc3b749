import { durationOption } from '../limits.js';
import {
  getExpiryTolerance,
  type LedgerStore,
  type SessionChange,
  type SessionClaim,
  type StoredSession,
} from '../store.js';
import { Database } from './database.js';
import type { PostgresStoreOptions } from './options.js';
import { SWEEP_ROWS, statementsFor } from './statements.js';

interface Row {
  readonly version: number;
  readonly data: Buffer;
  readonly branch?: Buffer | null;
  readonly ledger?: Buffer | null;
}

const parseRow = ({ version, data, branch, ledger }: Row): StoredSession => ({
  version,
  data: data.toString(),
  branch: branch?.toString(),
  ledger: ledger?.toString() || undefined,
});

const formatInterval = (ms: number): string => `${ms / 1000} s`;

const getBranchValues = ({ branch, drop, ledger }: SessionChange): unknown[] => [
  branch?.id,
  branch && Buffer.from(branch.data),
  drop,
  ledger === undefined ? null : Buffer.from(ledger),
];

const valuesOf = ({ key, holder, leaseMs, ageMs }: SessionClaim, hold = true): unknown[] => [
  key,
  holder,
  hold ? formatInterval(leaseMs) : null,
  formatInterval(ageMs),
];

/**
 * Sessions in PostgreSQL. Locking and loading is one statement, saving and unlocking another, and no connection is
 * held in between. It needs the `pg` package, and connects when it is first used.
 *
 * @example new PostgresSessionStore({ pool })
 */
export class PostgresSessionStore implements LedgerStore {
  readonly #sql: ReturnType<typeof statementsFor>;
  readonly #database: Database;
  readonly #sweepMs: number;
  #sweeper: NodeJS.Timeout | undefined;
  #sweeping: Promise<void> | undefined;

  constructor(options: PostgresStoreOptions | string) {
    const given = typeof options === 'string' ? { url: options } : { ...options };
    this.#sql = statementsFor(given.table);
    this.#database = new Database(given, this.#sql.makeTables);
    this.#sweepMs = durationOption('sweepMs', given.sweepMs, 300_000);
  }

  async create(claim: SessionClaim, change: SessionChange): Promise<void> {
    await this.#write('create', claim, change);
    this.#keepSweeping();
  }

  async reserve(claim: SessionClaim, change: SessionChange): Promise<void> {
    const values = [...valuesOf(claim, false), 0, Buffer.from(change.data), ...getBranchValues(change)];
    await this.#database.query(this.#sql.reserve, values);
    this.#keepSweeping();
  }

  async acquire(claim: SessionClaim, branchId?: string): Promise<StoredSession | 'busy' | 'missing'> {
    const [row] = (await this.#queryAcquire(claim, branchId)).rows as Row[];
    if (row) return parseRow(row);
    return (await this.#exists(claim)) ? 'busy' : 'missing';
  }

  async readUnlocked(claim: SessionClaim, branchId?: string): Promise<StoredSession | 'missing'> {
    const values = [claim.key, formatInterval(claim.ageMs), formatInterval(getExpiryTolerance(claim)), branchId];
    const [row] = (await this.#database.query(this.#sql.readUnlocked, values)).rows as Row[];
    return row ? parseRow(row) : 'missing';
  }

  async compareAndSet(claim: SessionClaim, version: number, data: string): Promise<boolean> {
    const values = [...valuesOf(claim, false), version, Buffer.from(data)];
    return (await this.#database.query(this.#sql.compareAndSet, values)).rowCount === 1;
  }

  async save(claim: SessionClaim, change: SessionChange): Promise<'saved' | 'conflict' | 'missing'> {
    if (await this.#write('save', claim, change)) return 'saved';
    return (await this.#exists(claim)) ? 'conflict' : 'missing';
  }

  async extend(claim: SessionClaim): Promise<void> {
    await this.#database.query(this.#sql.extend, valuesOf(claim));
  }

  async release({ key, holder }: SessionClaim): Promise<void> {
    await this.#database.query(this.#sql.release, [key, holder]);
  }

  async remove(key: string): Promise<boolean> {
    const { rows } = await this.#database.query(this.#sql.remove, [key]);
    return (rows as { live: boolean }[])[0]?.live === true;
  }

  /** Stops sweeping, and ends the pool unless it is the caller's own. A later call connects again. */
  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
    await this.#sweeping;
    await this.#database.close();
  }

  #queryAcquire(claim: SessionClaim, branchId: string | undefined): ReturnType<Database['query']> {
    const values = valuesOf(claim);
    if (claim.ledgerEntry)
      return this.#database.query(this.#sql.acquireWithEntry, [...values, branchId, Buffer.from(claim.ledgerEntry)]);
    if (branchId === undefined) return this.#database.query(this.#sql.acquire, values);
    return this.#database.query(this.#sql.acquireWithBranch, [...values, branchId]);
  }

  async #write(step: 'create' | 'save', claim: SessionClaim, change: SessionChange): Promise<boolean> {
    const { version, data, ledger, branch, drop, hold } = change;
    const values = [...valuesOf(claim, hold), version, Buffer.from(data)];
    const touchesBranches = branch !== undefined || drop.length > 0 || ledger !== undefined;
    if (touchesBranches) values.push(...getBranchValues(change));
    const { rowCount } = await this.#database.query(
      this.#sql[touchesBranches ? (`${step}WithBranches` as const) : step],
      values,
    );
    return rowCount === 1;
  }

  async #exists({ key }: SessionClaim): Promise<boolean> {
    return (await this.#database.query(this.#sql.exists, [key])).rowCount === 1;
  }

  /** Whoever adds rows deletes old ones, and starts at once, since a CGI process does not live to see a timer. */
  #keepSweeping(): void {
    if (this.#sweeper) return;
    this.#sweeper = setInterval(() => this.#startSweep(), this.#sweepMs).unref();
    this.#startSweep();
  }

  #startSweep(): void {
    this.#sweeping ??= this.#sweep().then(() => {
      this.#sweeping = undefined;
    });
  }

  async #sweep(): Promise<void> {
    try {
      while (this.#sweeper && (await this.#database.query(this.#sql.sweep)).rowCount === SWEEP_ROWS);
    } catch {
      // Requests report a database that is down, and expired rows are never read. The next sweep tries again.
    }
  }
}

import type { StatementSync } from 'node:sqlite';
import { onDemand } from '../../text/on-demand.js';

const nodeSqlite = onDemand<typeof import('node:sqlite')>('node:sqlite');

/** Maps keys to the lines of a file. It is a temporary SQLite file, so that memory does not grow with the rows. */
export class LineIndex {
  readonly #sqlite = new (nodeSqlite().DatabaseSync)('');
  readonly #insert: StatementSync;
  readonly #select: StatementSync;

  constructor() {
    this.#sqlite.exec('CREATE TABLE lines (key text PRIMARY KEY, line integer) WITHOUT ROWID; BEGIN');
    this.#insert = this.#sqlite.prepare('INSERT OR IGNORE INTO lines VALUES (?, ?)');
    this.#select = this.#sqlite.prepare('SELECT line FROM lines WHERE key = ?');
  }

  find(key: string): number | undefined {
    return this.#select.get(key)?.line as number | undefined;
  }

  /** Returns the earlier line with `key`, if there is one. */
  add(key: string, line: number): number | undefined {
    return this.#insert.run(key, line).changes ? undefined : this.find(key);
  }

  [Symbol.dispose](): void {
    this.#sqlite.close();
  }
}

// An application may write synchronously on the SQLite connection that it shares with this package. While one of our
// transactions waits for I/O, such a write would join it, and be lost without notice if it rolled back. So the connection
// is read-only whenever the event loop runs during a transaction, and the write fails as it would on a locked database.
import type { DatabaseSync } from 'node:sqlite';

export class TransactionGuard {
  readonly #sqlite: DatabaseSync;
  #isOpen = false;
  #isReadOnly = false;
  #isScheduled = false;

  constructor(sqlite: DatabaseSync) {
    this.#sqlite = sqlite;
  }

  /** Call it after BEGIN. */
  open(): void {
    this.#isOpen = true;
    this.resume();
  }

  /** Call it before each statement, COMMIT included. */
  resume(): void {
    if (!this.#isOpen) return;
    this.#setReadOnly(false);
    // The remaining statements would each commit on their own.
    if (!this.#sqlite.isTransaction) throw new Error('The transaction was ended by other code on its connection');
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    // This runs once the pending promises have settled, before any other event.
    process.nextTick(() => {
      this.#isScheduled = false;
      this.#setReadOnly(this.#isOpen);
    });
  }

  /** Call it when the transaction ends. */
  close(): void {
    this.#isOpen = false;
    this.#setReadOnly(false);
  }

  #setReadOnly(isReadOnly: boolean): void {
    if (isReadOnly !== this.#isReadOnly && this.#sqlite.isOpen) this.#sqlite.exec(`PRAGMA query_only = ${isReadOnly}`);
    this.#isReadOnly = isReadOnly;
  }
}

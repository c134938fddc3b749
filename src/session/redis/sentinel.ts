import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { Connection } from './connection.js';
import { type Address, describeAddress, type RedisStoreOptions, type SentinelOptions, sentinelsOf } from './options.js';

/** Sentinel takes a few of its 100 ms rounds from starting a failover to promoting a replica. */
const ASK_EVERY_MS = 50;
/** An older answer is not acted on. */
const TRUSTED_MS = 200;
/** How long the other sentinels are waited for once one has answered. */
const GRACE_MS = 50;

/** What one sentinel says. */
interface Report {
  readonly address: Address;
  /** Rises with each failover. */
  readonly epoch: number;
  /** A replica is about to take over, and would lack what is written now. */
  readonly isChanging: boolean;
}

async function ask(sentinel: Connection, name: string): Promise<Report> {
  // During a failover only the second of these has the new address.
  const [state, [host, port]] = (await Promise.all([
    sentinel.send('sentinel', ['master', name]),
    sentinel.send('sentinel', ['get-master-addr-by-name', name]),
  ])) as [unknown[] | object, [string, string]];
  const items = Array.isArray(state) ? state : Object.entries(state).flat();
  const field = (key: string): unknown => (items.includes(key) ? items[items.indexOf(key) + 1] : undefined);
  return {
    address: { host, port: Number(port) },
    epoch: Number(field('config-epoch')),
    isChanging: /^(?:wait_start|select_slave|send_slaveof_noone|wait_promotion)$/.test(String(field('failover-state'))),
  };
}

/**
 * Sends commands to whichever server the sentinels name as primary. It keeps asking while commands flow, because an
 * old primary goes on acknowledging writes for many seconds after a failover, and they are all lost.
 */
export class SentinelConnection {
  readonly #options: RedisStoreOptions;
  readonly #name: string;
  readonly #timeoutMs: number;
  readonly #sentinels: readonly Connection[];
  #primary: { readonly place: string; readonly connection: Connection } | undefined;
  #isChanging = false;
  /** Why no sentinel answered last time. */
  #failure: unknown;
  #askedAt = -Infinity;
  #asking: Promise<void> | undefined;

  constructor(options: RedisStoreOptions, sentinel: SentinelOptions, timeoutMs: number) {
    this.#options = options;
    this.#name = sentinel.name;
    this.#timeoutMs = timeoutMs;
    const { username, password, tls } = sentinel;
    this.#sentinels = sentinelsOf(options, sentinel).map(
      (address) => new Connection({ username, password, tls }, timeoutMs, [address]),
    );
  }

  async send(command: string, args: (string | number)[]): Promise<unknown> {
    const age = performance.now() - this.#askedAt;
    const asking = age > ASK_EVERY_MS || !this.#primary ? this.#refresh() : undefined;
    // While no sentinel answers there can be no failover, and the last primary serves.
    if (!this.#primary || (age > TRUSTED_MS && !this.#failure)) await asking;
    for (let waited = 0; this.#isChanging; waited += ASK_EVERY_MS) {
      if (waited >= this.#timeoutMs) throw new Error(`Redis Sentinel is still replacing the primary "${this.#name}"`);
      await sleep(ASK_EVERY_MS);
      await this.#refresh();
    }
    if (this.#primary) return this.#primary.connection.send(command, args);
    if (this.#failure instanceof ApplicationError) throw this.#failure;
    throw new Error(`No sentinel names the primary "${this.#name}". ${messageOf(this.#failure)}`);
  }

  close(): void {
    for (const connection of [...this.#sentinels, this.#primary?.connection]) connection?.close();
  }

  #refresh(): Promise<void> {
    this.#asking ??= this.#askAll().finally(() => {
      this.#askedAt = performance.now();
      this.#asking = undefined;
    });
    return this.#asking;
  }

  async #askAll(): Promise<void> {
    const reports: Report[] = [];
    const asked = this.#sentinels.map(async (sentinel) => reports.push(await ask(sentinel, this.#name)));
    this.#failure = await Promise.any(asked).then(
      () => undefined,
      ({ errors }: AggregateError) => errors[0],
    );
    await Promise.race([Promise.allSettled(asked), sleep(GRACE_MS)]);
    this.#isChanging = reports.some(({ isChanging }) => isChanging);
    const [latest] = reports.sort((one, other) => other.epoch - one.epoch);
    if (!latest || describeAddress(latest.address) === this.#primary?.place) return;
    this.#primary?.connection.close();
    const connection = new Connection(this.#options, this.#timeoutMs, [latest.address]);
    this.#primary = { place: describeAddress(latest.address), connection };
  }
}

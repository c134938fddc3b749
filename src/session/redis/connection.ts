import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { ApplicationError, messageOf } from '../../errors/classes.js';
import { ioredis } from '../peer.js';
import { within } from '../time-limit.js';
import { type Address, addressesOf, describeAddress, type RedisClient, type RedisStoreOptions } from './options.js';
import { findServerPassword, isLoopback } from './server-password.js';

const PASSWORD_HINT =
  ' (set the option "password"; "albatross session-server status" prints the path of a session server\'s password)';

/** An idle connection does not keep the process alive. While a command is out, the timer of its time limit does. */
function letProcessEnd(node: Redis): void {
  node.on('connect', () => node.stream.unref());
}

/**
 * Sends commands to Redis within a time limit. Nothing is queued or retried in the background: a command that finds
 * no connection makes one, and fails at once if it cannot. So an outage is answered promptly and ends by itself.
 */
export class Connection {
  readonly #options: RedisStoreOptions;
  readonly #addresses: readonly Address[];
  readonly #timeoutMs: number;
  #client: Redis | Cluster | undefined;
  #connecting: Promise<RedisClient> | undefined;
  #probing: Promise<unknown> | undefined;

  constructor(options: RedisStoreOptions, timeoutMs: number, addresses = options.client ? [] : addressesOf(options)) {
    this.#options = options;
    this.#addresses = addresses;
    this.#timeoutMs = timeoutMs;
  }

  async send(command: string, args: (string | number)[]): Promise<unknown> {
    let isLate = false;
    let used: RedisClient | undefined;
    const sendOn = (client: RedisClient): Promise<unknown> => {
      used = client;
      return isLate ? Promise.resolve() : client.call(command, args);
    };
    try {
      const ready = this.#options.client ?? (this.#client?.status === 'ready' && this.#gathering(this.#client));
      return await within(this.#timeoutMs, ready ? sendOn(ready) : this.#connect().then(sendOn), () => {
        isLate = true;
        if (used === this.#client) this.#dropSilent();
      });
    } catch (error) {
      // After a failover the host's name leads to the new primary, but this connection still to the old one.
      if (used === this.#client && messageOf(error).includes('READONLY')) this.close();
      throw this.#explain(error);
    }
  }

  close(): void {
    if (this.#client?.status !== 'end') this.#client?.disconnect();
    this.#client = undefined;
  }

  /** Drops a connection whose other end may have vanished without closing it. A Cluster keeps the nodes that answer. */
  #dropSilent(): void {
    const client = this.#client;
    if (!client || !('nodes' in client)) {
      this.close();
      return;
    }
    const probe = (node: Redis): Promise<unknown> => within(this.#timeoutMs, node.ping(), () => node.disconnect());
    this.#probing ??= Promise.allSettled(client.nodes('master').map(probe)).then(() => {
      this.#probing = undefined;
    });
  }

  /** Commands from all the requests served in one turn of the event loop leave in one write. */
  #gathering(client: Redis | Cluster): RedisClient {
    const stream = (client as { stream?: Socket }).stream;
    if (stream?.writableCorked === 0) {
      stream.cork();
      setImmediate(() => stream.uncork());
    }
    return client;
  }

  #connect(): Promise<RedisClient> {
    this.#connecting ??= this.#open().finally(() => {
      this.#connecting = undefined;
    });
    return this.#connecting;
  }

  async #open(): Promise<RedisClient> {
    this.close();
    const client = this.#newClient();
    this.#client = client;
    const ready = new Promise((resolve, reject) => {
      // The events say why a connection failed, and connect() only that it did. They stay subscribed to, because
      // ioredis prints the errors that nobody listens for.
      let nodeError: Error | undefined;
      client.on('node error', (error: Error) => {
        nodeError ??= error;
      });
      client.on('error', (error: Error) => reject(nodeError ?? error));
      client.connect().then(resolve, reject);
    });
    try {
      await within(this.#timeoutMs, ready);
      return client;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #newClient(): Redis | Cluster {
    const { Redis, Cluster } = ioredis();
    const { secure, ...first } = this.#addresses[0] as Address;
    const { username = first.username, password = first.password, tls = secure, cluster } = this.#options;
    const shared = {
      username,
      password: password ?? (username === undefined ? findServerPassword(first) : undefined),
      tls: tls === true ? this.#defaultTls(first.host) : tls || undefined,
      // The time limits are ours: those of ioredis run out while the event loop is blocked.
      connectTimeout: 0,
      keepAlive: 30_000,
      disconnectTimeout: 100,
      lazyConnect: true,
    } satisfies RedisOptions;

    if (!cluster) {
      const client = new Redis({ ...first, ...shared, retryStrategy: () => null, enableOfflineQueue: false });
      letProcessEnd(client);
      return client;
    }
    const nodes = this.#addresses.map(({ host, port }) => ({ host, port }));
    return new Cluster(nodes, {
      redisOptions: shared,
      lazyConnect: true,
      clusterRetryStrategy: () => null,
      // Certificates name hosts, so names are not turned into addresses first.
      dnsLookup: (name, done) => done(null, name),
    }).on('+node', letProcessEnd);
  }

  /** Node sends no server name unless it is told to, and hosted services route by it. */
  #defaultTls(host: string): ConnectionOptions {
    return this.#options.cluster || /^[\d.]+$|:/.test(host) ? {} : { servername: host };
  }

  /** Makes a new error, because those of ioredis carry the command's arguments: session ids and contents. */
  #explain(error: unknown): unknown {
    if (error instanceof ApplicationError) return error;
    const where = this.#addresses.map(describeAddress).join(', ');
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    const lacksPassword = reason?.includes('NOAUTH') && this.#addresses.some(isLoopback);
    return new Error(`Redis${where && ` at ${where}`}: ${reason}${lacksPassword ? PASSWORD_HINT : ''}`);
  }
}

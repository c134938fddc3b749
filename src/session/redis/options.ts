import type { ConnectionOptions } from 'node:tls';
import { ApplicationError } from '../../errors/classes.js';

/** The port of `albatross session-server`, and of the original toolkit's daemon. */
export const SESSION_SERVER_PORT = 34343;
const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;

/** What the store needs of an ioredis `Redis` or `Cluster`. */
export interface RedisClient {
  call(command: string, args: (string | number)[]): Promise<unknown>;
}

/** A server as a URL, `host:port` or an object. */
type Node = string | { readonly host: string; readonly port: number };

/** A primary with replicas, watched by Redis Sentinel. */
export interface SentinelOptions {
  /** The name under which the sentinels know the primary. */
  readonly name: string;
  /** All the sentinels. The port defaults to 26379. */
  readonly nodes: readonly Node[];
  /** For the sentinels themselves, as are `password` and `tls`. The store's own options are for the primary. */
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly tls?: boolean | ConnectionOptions | undefined;
}

/** Give at most one of `url`, `host` and `port`, `cluster`, `sentinel`, and `client`. */
export interface RedisStoreOptions {
  /** `redis://[user:password@]host[:port][/database]`, or `rediss://` for TLS. The port defaults to 6379. */
  readonly url?: string | undefined;
  /** Default `'127.0.0.1'`. */
  readonly host?: string | undefined;
  /** Default 34343, where `albatross session-server` listens. */
  readonly port?: number | undefined;
  /** Some nodes of a Cluster, each as a URL, `host:port` or an object. The rest are found from them. */
  readonly cluster?: readonly Node[] | undefined;
  readonly sentinel?: SentinelOptions | undefined;
  /** A client of your own, for other settings. You connect and close it. */
  readonly client?: RedisClient | undefined;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  /** True, or options for `tls.connect` such as `ca`. */
  readonly tls?: boolean | ConnectionOptions | undefined;
  /** Goes before every key. Default `'albatross:'`. */
  readonly prefix?: string | undefined;
  /** How long a command may take, connecting included, before the store counts as unavailable. Default 3000. */
  readonly timeoutMs?: number | undefined;
}

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly secure?: boolean;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly db?: number;
}

const refuse = (message: string): ApplicationError => new ApplicationError('bad-argument', message);

function parseUrl(text: string, usualPort = REDIS_PORT): Address {
  try {
    const url = new URL(text.includes('://') ? text : `redis://${text}`);
    if (/^rediss?:$/.test(url.protocol) && url.hostname && /^\/?\d*$/.test(url.pathname) && !url.search) {
      return {
        host: url.hostname.replace(/^\[|\]$/g, ''),
        port: url.port ? Number(url.port) : usualPort,
        secure: url.protocol === 'rediss:',
        username: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || undefined,
        db: Number(url.pathname.slice(1)),
      };
    }
  } catch {
    // Refused below without the cause, which would put the password in a log.
  }
  throw refuse('A Redis URL has the form redis://[user:password@]host[:port][/database], or rediss:// for TLS');
}

function checked(host: string, port: number): Address {
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw refuse(`A Redis port is a whole number from 1 to 65535, not ${JSON.stringify(port)}`);
  }
  if (typeof host !== 'string' || !/^[^\s/@]+$/.test(host)) {
    throw refuse('A Redis host is a name or an address; give a URL as the "url" option');
  }
  return { host, port };
}

function checkOnePlace({ url, host, port, cluster, sentinel }: RedisStoreOptions): void {
  if ([url, host ?? port, cluster, sentinel].filter((given) => given !== undefined).length > 1) {
    throw refuse('Give a Redis store only one of "url", "host" and "port", "cluster", and "sentinel"');
  }
}

function nodesOf(option: string, nodes: readonly Node[], usualPort: number): Address[] {
  if (!Array.isArray(nodes) || nodes.length === 0) throw refuse(`The option "${option}" is a list of nodes`);
  return nodes.map((node) => (typeof node === 'string' ? parseUrl(node, usualPort) : checked(node.host, node.port)));
}

export function addressesOf(options: RedisStoreOptions): Address[] {
  checkOnePlace(options);
  const { url, host, port, cluster } = options;
  if (cluster !== undefined) return nodesOf('cluster', cluster, REDIS_PORT);
  return [url === undefined ? checked(host ?? '127.0.0.1', port ?? SESSION_SERVER_PORT) : parseUrl(url)];
}

export function sentinelsOf(options: RedisStoreOptions, { name, nodes }: SentinelOptions): Address[] {
  checkOnePlace(options);
  if (typeof name !== 'string' || name === '') throw refuse('The option "sentinel.name" is the name of the primary');
  return nodesOf('sentinel.nodes', nodes, SENTINEL_PORT);
}

export function describeAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

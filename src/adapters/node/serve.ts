import { once } from 'node:events';
import type { RequestListener, Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { SecureContextOptions } from 'node:tls';
import { messageOf, ServerError } from '../../errors/classes.js';
import type { Servable } from '../../http/servable.js';
import { onDemand } from '../../text/on-demand.js';
import { breakOff } from './break-off.js';
import { Connections } from './connections.js';
import { loadHttp } from './load-http.js';
import { NodeExchange } from './node-exchange.js';
import { closeOnSignals } from './signals.js';
import { StaticFiles, type StaticFolders } from './static-files.js';

const https = onDemand<typeof import('node:https')>('node:https');

export interface ListenerOptions {
  /** A folder of files to serve at `/`, or folders by path: `{ '/static': 'public' }`. */
  readonly static?: StaticFolders | undefined;
  /** Seconds for which browsers may keep a static file without asking. Default 0. */
  readonly staticMaxAge?: number | undefined;
}

export interface ServeOptions extends ListenerOptions {
  /** Default 8080; 0 takes any free port. */
  readonly port?: number | undefined;
  /** Default `'127.0.0.1'`, which only this machine can reach. */
  readonly host?: string | undefined;
  /** A key and certificate, to serve https. */
  readonly tls?: SecureContextOptions | undefined;
  /** How long a client may take to send its headers. Default 30,000. */
  readonly headersMs?: number | undefined;
  /** How long `close` waits for running requests before it cuts them off. Default 10,000. */
  readonly shutdownMs?: number | undefined;
  /** Whether SIGINT and SIGTERM close the server and then end the process. Default true. */
  readonly signals?: boolean | undefined;
}

export interface RunningServer {
  /** Such as `http://127.0.0.1:8080/`. */
  readonly url: string;
  readonly port: number;
  readonly server: Server;
  /** Takes no more connections, lets running requests finish, then closes the application. */
  close(): Promise<void>;
}

/** Longer than the minute for which load balancers commonly reuse a connection. */
const KEEP_ALIVE_MS = 65_000;

/** On a server that is ours alone, the headers can leave as they are, which is quicker. */
class OwnExchange extends NodeExchange {
  override begin(status: number, headers: string[]): void {
    if (this.response.getHeaderNames().length > 0) super.begin(status, headers);
    else this.response.writeHead(status, headers);
  }
}

/** A listener for a server of your own. */
export function createListener(app: Pick<Servable, 'run'>, options: ListenerOptions = {}): RequestListener {
  return listenerOf(app, options, NodeExchange);
}

function listenerOf(app: Pick<Servable, 'run'>, options: ListenerOptions, Kind: typeof NodeExchange): RequestListener {
  const run: RequestListener = (request, response) => {
    app.run(new Kind(request, response)).catch((error) => {
      // Only an overriding `run` can reject. One request should not end the process.
      console.error(error);
      breakOff(response);
    });
  };
  if (options.static === undefined) return run;
  const files = new StaticFiles(options.static, options.staticMaxAge);
  return (request, response) => {
    const answered = files.answer(request, response);
    if (answered) answered.then((isAnswered) => isAnswered || run(request, response));
    else run(request, response);
  };
}

/** Starts a server listening, and resolves to its URL. */
export async function listenOn(server: Server, options: Pick<ServeOptions, 'port' | 'host' | 'tls'>): Promise<string> {
  const { port = 8080, host = '127.0.0.1', tls } = options;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const isTaken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = isTaken ? 'another program is using that port' : messageOf(cause);
    throw new ServerError('bad-argument', `Cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  const name = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `${tls ? 'https' : 'http'}://${name}:${(server.address() as AddressInfo).port}/`;
}

/** Serves an application on node:http. Resolves once it is listening. */
export async function serve(app: Servable, options: ServeOptions = {}): Promise<RunningServer> {
  const { tls, headersMs = 30_000, shutdownMs = 10_000, signals = true } = options;
  const settings = {
    headersTimeout: headersMs,
    connectionsCheckingInterval: Math.ceil(headersMs / 4),
    // The application times the body, by its own limits.
    requestTimeout: 0,
    keepAliveTimeout: KEEP_ALIVE_MS,
  };
  const listener = listenerOf(app, options, OwnExchange);
  const server = tls
    ? https().createServer({ ...settings, ...tls }, listener)
    : loadHttp().createServer(settings, listener);
  const connections = new Connections(server, Boolean(tls));
  const url = await listenOn(server, options);

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= shutDown(connections, app, shutdownMs).finally(ignoreSignals);
    return closing;
  };
  const ignoreSignals = signals ? closeOnSignals(close) : undefined;
  return { url, port: (server.address() as AddressInfo).port, server, close };
}

async function shutDown(connections: Connections, app: Servable, graceMs: number): Promise<void> {
  const deadline = Date.now() + graceMs;
  await connections.close(deadline);
  await app.close(Math.max(0, deadline - Date.now()));
}

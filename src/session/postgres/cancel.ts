// Closing a connection does not stop a statement that waits for a lock: the backend stays, and runs it when the lock is
// released. `statement_timeout` is no alternative, because PgBouncer rejects it and the pool may be the application's.
import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import { pg } from '../peer.js';
import { within } from '../time-limit.js';

const RETRY_MS = 50;

/** The members of a connected `pg.Client` that identify its backend. */
interface Backend {
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly processID: number;
  readonly secretKey: number;
}

/** The members of `pg.Connection` that are used here, most of which its type declarations omit. */
interface ProtocolConnection extends EventEmitter {
  readonly stream: Duplex;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/** Sends a CancelRequest on a new connection. Resolves when the server has closed that, or `signal` aborts. */
function sendCancelRequest(backend: Backend, signal: AbortSignal): Promise<unknown> {
  const { host, port, ssl, sslNegotiation, processID, secretKey } = backend;
  const connection: ProtocolConnection = Reflect.construct(pg().Connection, [{ ssl, sslNegotiation }]);
  const destroy = (): void => void connection.stream.destroy();
  signal.addEventListener('abort', destroy);
  connection.on('error', destroy).on(ssl ? 'sslconnect' : 'connect', () => connection.cancel(processID, secretKey));
  if (ssl && sslNegotiation !== 'direct') connection.on('connect', () => connection.requestSsl());
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  return new Promise((resolve) => connection.on('end', resolve)).finally(() =>
    signal.removeEventListener('abort', destroy),
  );
}

/**
 * Cancels `statement`, which `client` is running. Resolves when it has ended, after `timeoutMs`, or at once if the
 * request cannot be made. The request is repeated, because a backend ignores one that precedes the statement.
 */
export async function cancelStatement(client: object, statement: Promise<unknown>, timeoutMs: number): Promise<void> {
  const controller = new AbortController();
  let hasEnded = false;
  const ended = Promise.allSettled([statement]).then(() => {
    hasEnded = true;
  });
  const repeatRequest = async (): Promise<void> => {
    while (!hasEnded && !controller.signal.aborted) {
      await sendCancelRequest(client as Backend, controller.signal);
      await Promise.allSettled([within(RETRY_MS, ended)]);
    }
  };
  await Promise.allSettled([within(timeoutMs, repeatRequest())]);
  controller.abort();
}

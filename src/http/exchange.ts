import { ControlSignal } from '../errors/classes.js';

/** A piece of a response body. Text is sent as UTF-8. */
export type Chunk = string | Uint8Array;

/** One request and the way to answer it. This is all that an application knows of the web server. */
export interface Exchange {
  /** In capitals. */
  readonly method: string;
  /** The path and query as the browser sent them, with any `prefix`. */
  readonly target: string;
  /** The path that the application is mounted under, with no final slash; `''` at the root. */
  readonly prefix: string;
  /** Whether this connection uses TLS. */
  readonly secure: boolean;
  /** The other end of this connection, which may be a proxy. */
  readonly remoteAddress: string | undefined;
  /** Whether the client has closed the connection. */
  readonly isDisconnected?: boolean;
  /** A request header, by its name in lower case. */
  header(name: string): string | undefined;
  /** The names of the request's headers, in lower case. Without it, a route's `Request` has only the common ones. */
  headerNames?(): Iterable<string>;
  /** A variable that only the web server knows, such as `REMOTE_USER`. */
  variable?(name: string): string | undefined;
  /** The next piece of the request body, or undefined at its end. Rejects with ClientGone if it is cut short. */
  read(): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  /** Sends a whole response. `headers` alternates names and values. A client may stop reading it for `idleMs`. */
  respond(status: number, headers: string[], body: Chunk | undefined, idleMs?: number): void;
  /** Starts a response whose body follows in pieces. */
  begin(status: number, headers: string[]): void;
  /** Gives a promise when the caller must wait before writing more. Throws or rejects with ClientGone. */
  write(chunk: Chunk): void | Promise<void>;
  end(): void;
  /** Breaks off a response that has begun, so that the client does not take it for complete. */
  abort(): void;
}

/** Nobody is listening any more. It stops the page, and is not reported as a fault. */
export class ClientGone extends ControlSignal {
  override name = 'ClientGone';

  constructor() {
    super('The client has gone');
  }
}

import { ApplicationError } from '../errors/classes.js';
import { encodeUrl } from './encoding.js';
import { type Chunk, ClientGone, type Exchange } from './exchange.js';
import { HeaderList } from './header-list.js';
import { writePaced } from './pacing.js';

const SEE_OTHER = 303;

const forbidsBody = (status: number): boolean => status === 204 || status === 205 || status === 304;

function join(first: Chunk, second: Chunk): Chunk {
  if (first === '') return second;
  if (typeof first === 'string' && typeof second === 'string') return first + second;
  return Buffer.concat([Buffer.from(first), Buffer.from(second)]);
}

/** The response to one request. It leaves in one write, unless content is sent before `collect` is called. */
export class Reply {
  status = 200;
  headers = new HeaderList();
  /** Runs before the headers of a streamed response leave. They wait for it, and stay unsent if it fails. */
  beforeStreaming: (() => void | Promise<void>) | undefined;
  /** The toolkit's own Set-Cookie value. It is known only after saving, when `headers` may be sealed. */
  sessionCookie: string | undefined;
  /** Likewise, for the cookie that binds hidden state to a sign-in. */
  signInCookie: string | undefined;
  /** A header that goes with whatever is sent, error pages and raw responses included, unless they have their own. */
  ownHeader: readonly [name: string, value: string] | undefined;
  /** How much of a body has been handed to the web server. */
  bytes = 0;
  isBrokenOff = false;
  /** What an error page starts from, in place of the usual headers. */
  defaultHeaders: readonly string[] | undefined;
  /** Runs before a response that is sent whole leaves, and may still change its status and headers. It returns the body. */
  beforeResponding: ((body: Chunk) => Chunk) | undefined;
  readonly #exchange: Exchange;
  readonly #idleMs: number;
  #phase: 'open' | 'starting' | 'streaming' | 'ended' = 'open';
  #collected: Chunk | undefined;
  #isRedirect = false;
  /** Writes that wait their turn. Once one has failed this stays rejected, so that all later ones fail too. */
  #backlog: Promise<void> | undefined;

  constructor(exchange: Exchange, idleMs: number) {
    this.#exchange = exchange;
    this.#idleMs = idleMs;
  }

  /** Whether the client has been sent something that cannot be taken back. */
  get hasBegun(): boolean {
    return this.#phase === 'streaming' || this.#phase === 'ended';
  }

  /** Resolves when all that was sent has been taken. */
  get backlog(): Promise<void> | undefined {
    return this.#backlog;
  }

  redirect(location: string, status = SEE_OTHER): void {
    this.headers.set('Location', encodeUrl(location));
    this.headers.isSealed = true;
    this.status = status;
    this.#isRedirect = true;
  }

  /** Chunks leave in order whether or not the caller waits. */
  send(chunk: Chunk): void | Promise<void> {
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) {
      throw new ApplicationError('bad-argument', `Content must be a string or bytes, not ${typeof chunk}`);
    }
    if (this.#isRedirect) return;
    this.headers.isSealed = true;
    if (this.#phase === 'open') {
      if (this.#collected !== undefined) {
        this.#collected = join(this.#collected, chunk);
        return;
      }
      this.#phase = 'starting';
      this.#await(this.beforeStreaming?.());
    }
    return this.#await(this.#backlog ? this.#backlog.then(() => this.#write(chunk)) : this.#write(chunk));
  }

  /** From now on, content is kept for `end`, unless streaming has started. */
  collect(): void {
    this.#collected ??= '';
  }

  /** Call it once the backlog has cleared. */
  end(): void {
    const phase = this.#phase;
    if (phase === 'streaming') this.#exchange.end();
    else if (phase !== 'ended') this.#respond(this.#collected ?? '');
    this.#phase = 'ended';
  }

  abort(): void {
    if (this.#phase === 'ended') return;
    this.isBrokenOff = true;
    this.#exchange.abort();
    this.#phase = 'ended';
  }

  /** Forgets a response that has not begun, to make way for an error page. */
  reset(): void {
    this.headers.reset(this.defaultHeaders);
    this.#phase = 'open';
    this.#collected = '';
    this.#isRedirect = false;
    this.#backlog = undefined;
  }

  /** Forgets a response that has not begun, so that the request can run again. */
  restart(): void {
    this.reset();
    this.status = 200;
    this.#collected = this.sessionCookie = undefined;
  }

  #respond(content: Chunk): void {
    this.headers.isSealed = false;
    const body = this.beforeResponding?.(content) ?? content;
    const headers = this.#headerItems('content-length');
    const length = Buffer.byteLength(body);
    if (!forbidsBody(this.status)) headers.push('Content-Length', String(length));
    if (this.#wantsBody()) this.bytes = length;
    this.#exchange.respond(this.status, headers, this.#wantsBody() ? body : undefined, this.#idleMs);
  }

  #wantsBody(): boolean {
    return this.#exchange.method !== 'HEAD' && !forbidsBody(this.status);
  }

  #headerItems(without?: string): string[] {
    if (without && this.headers.has(without)) {
      this.headers.isSealed = false;
      this.headers.delete(without);
    }
    this.headers.isSealed = true;
    const items = this.headers.items.slice();
    if (this.sessionCookie) items.push('Set-Cookie', this.sessionCookie);
    if (this.signInCookie) items.push('Set-Cookie', this.signInCookie);
    if (this.ownHeader && !this.headers.has(this.ownHeader[0])) items.push(...this.ownHeader);
    return items;
  }

  #write(chunk: Chunk): void | Promise<void> {
    if (this.#phase === 'starting') {
      if (this.#wantsBody()) this.#exchange.begin(this.status, this.#headerItems());
      else this.#exchange.respond(this.status, this.#headerItems(), undefined);
      this.#phase = this.#wantsBody() ? 'streaming' : 'ended';
    }
    if (this.#phase === 'ended') throw new ClientGone();
    this.bytes += Buffer.byteLength(chunk);
    return writePaced(this.#exchange, chunk, this.#idleMs);
  }

  #await(work: void | Promise<void>): void | Promise<void> {
    if (!work) return;
    this.#backlog = work;
    work.then(
      () => {
        if (this.#backlog === work) this.#backlog = undefined;
      },
      // The failure reaches whoever waits for the backlog, as the run sequence does.
      () => {},
    );
    return work;
  }
}

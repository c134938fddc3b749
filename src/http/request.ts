import { ApplicationError, UserError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { readWholeBody } from './body.js';
import { parseCookies } from './cookies.js';
import { encodeUrl } from './encoding.js';
import type { Chunk, Exchange } from './exchange.js';
import { Fields } from './fields.js';
import type { RequestLimits } from './limits.js';
import { RECOVERY_FACTOR } from './limits.js';
import { MultipartReader } from './multipart.js';
import { clientAddress, forwarded, type Trust } from './proxy.js';
import { Reply } from './reply.js';
import { type FileField, Spool } from './uploads.js';

export interface RequestSettings {
  readonly limits: RequestLimits;
  readonly trust: Trust | undefined;
  readonly trustedOrigins: ReadonlySet<string>;
  readonly uploadDir: string | undefined;
  /** In lower case. */
  readonly requestIdHeader?: string | undefined;
}

// Members that the run sequence uses have symbols for names, which keeps them from pages and templates.
export const REPLY = Symbol('reply');
export const RECEIVE = Symbol('receive');
export const DISPOSE = Symbol('dispose');
export const VOUCH = Symbol('vouch');
export const EXCHANGE = Symbol('exchange');
export const FIELDS = Symbol('fields');
export const REPLAY = Symbol('replay');

const PLAIN_PATH = /^\/(?!\/)[\w./~-]*$/;
/** Fits the ids of nginx, Envoy, Heroku and AWS, and holds nothing that could upset a log line or a header. */
const REQUEST_ID = /^[\w.:;=+/@-]{1,200}$/;
/** The headers and CGI variables that the toolkit reads on its own. */
const STANDARD_NAME =
  /^(?:cookie|accept|accept-language|authorization|origin|referer|purpose|forwarded|x-moz|REMOTE_USER|GATEWAY_INTERFACE)$|^(?:(?:x-)?sec|albatross)-|^x-forwarded-(?:for|proto)$/;
const URL_ENCODED = /^application\/x-www-form-urlencoded\s*(?:;|$)/i;
const MULTIPART = /^multipart\/form-data\s*(?:;|$)/i;

/** A path that is safe to send back in a link: with two slashes in front, it would name another host. */
function normalPath(path: string): string {
  if (PLAIN_PATH.test(path)) return path;
  return `/${encodeUrl(path.replace(/^(?:https?:\/\/[^/]*)?\/*/i, ''))}`;
}

/** One request, as pages see it in `ctx.request`. Its body has been read by the time a page runs. */
export class AppRequest {
  /** @internal */
  readonly [REPLY]: Reply;
  /** The path that the browser asked for, still percent-encoded. */
  readonly path: string;
  /** What follows the `?`, still percent-encoded. */
  readonly query: string;
  /** The path that the application is mounted under; `''` at the root. */
  readonly prefix: string;
  /** @internal The names that `getCookie` has been called with. The response may depend on these cookies. */
  readCookieNames: Set<string> | undefined;
  /** @internal The headers and CGI variables that the program has read, other than standard ones, and their values. */
  readVariables: Map<string, string | undefined> | undefined;
  readonly #exchange: Exchange;
  readonly #settings: RequestSettings;
  #fields: Fields;
  #method: string;
  #body: Buffer | undefined;
  #spool: Spool | undefined;
  #cookies: Record<string, string | undefined> | undefined;
  #isCrossSite: boolean | undefined;
  #isReceived = false;
  #hasRawHeaders = false;
  #id: string | undefined;

  /** @internal */
  constructor(exchange: Exchange, settings: RequestSettings) {
    const { target } = exchange;
    const mark = target.indexOf('?');
    const removed = forwarded(exchange, settings.trust, 'x-forwarded-prefix');
    const outer = removed ? normalPath(removed).replace(/\/$/, '') : '';
    this.path = outer + normalPath(mark < 0 ? target : target.slice(0, mark));
    this.query = mark < 0 ? '' : target.slice(mark + 1);
    this.prefix = outer + (exchange.prefix && normalPath(exchange.prefix).replace(/\/$/, ''));
    this.#exchange = exchange;
    this.#settings = settings;
    this.#method = exchange.method;
    this.#fields = new Fields(settings.limits);
    this[REPLY] = new Reply(exchange, settings.limits.idleMs);
  }

  /** @internal */
  get [EXCHANGE](): Exchange {
    return this.#exchange;
  }

  /** @internal */
  get [FIELDS](): Fields {
    return this.#fields;
  }

  /** @internal Turns the request into a same-origin POST without fields, to which the caller adds stored ones. */
  [REPLAY](): void {
    this.#method = 'POST';
    this.#isCrossSite = false;
    this.#fields = new Fields(this.#settings.limits);
  }

  /** @internal Notes that the request has proved to be from this site's own form, whatever its Origin suggests. */
  [VOUCH](): void {
    if (this.#exchange.header('sec-fetch-site') === undefined) this.#isCrossSite = false;
  }

  /** @internal Reads the fields. Without `mixesQuery`, those of a POST come from its body alone. */
  [RECEIVE](mixesQuery: boolean): void | Promise<void> {
    if (this.#isReceived) return;
    this.#isReceived = true;
    const { method } = this.#exchange;
    if (mixesQuery || method !== 'POST') this.#fields.addEncoded(this.query);
    if (method !== 'GET' && method !== 'HEAD') return this.#receiveBody();
  }

  /** @internal Frees the uploads. */
  [DISPOSE](): Promise<void> | undefined {
    return this.#spool?.close();
  }

  /** Names this request in logs: what a trusted proxy sent in `X-Request-Id`, or else a new UUID. */
  get id(): string {
    if (this.#id === undefined) {
      const { trust, requestIdHeader = 'x-request-id' } = this.#settings;
      const given = forwarded(this.#exchange, trust, requestIdHeader);
      this.#id = given !== undefined && REQUEST_ID.test(given) ? given : crypto.randomUUID();
    }
    return this.#id;
  }

  hasField(name: string): boolean {
    return this.#fields.texts.has(name) || this.#fields.files?.has(name) === true;
  }

  /** The names in the query string and the body. */
  fieldNames(): string[] {
    const { texts, files } = this.#fields;
    return [...(files ? new Set([...texts.keys(), ...files.keys()]) : texts.keys())];
  }

  /** A list when the name was sent more than once. */
  fieldValue(name: string): string | string[] | undefined {
    return this.#fields.texts.get(name);
  }

  /** The files uploaded under a name. */
  fieldFile(name: string): FileField[] {
    return this.#fields.files?.get(name) ?? [];
  }

  /** The body as it was sent. Empty for a multipart form. */
  bodyBytes(): Uint8Array {
    return this.#body ?? new Uint8Array();
  }

  /** The body read as JSON. If it is not JSON, the request is answered 400. */
  bodyJson(): unknown {
    try {
      return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(this.#body));
    } catch (cause) {
      throw new UserError('bad-request', createMessage('error.malformedJson'), { cause });
    }
  }

  getMethod(): string {
    return this.#method;
  }

  /** The path and query. */
  getUri(): string {
    return this.query === '' ? this.path : `${this.path}?${this.query}`;
  }

  getHeader(name: string): string | undefined {
    const lowerName = name.toLowerCase();
    const value = this.#exchange.header(lowerName);
    return STANDARD_NAME.test(lowerName) ? value : this.#recordRead(lowerName, value);
  }

  getCookie(name: string): string | undefined {
    this.#cookies ??= parseCookies(this.#exchange.header('cookie') ?? '');
    this.readCookieNames ??= new Set();
    this.readCookieNames.add(name);
    return this.#cookies[name];
  }

  /** The host that the browser asked for, with any port. The client chooses it: build no links from it. */
  getHost(): string {
    return forwarded(this.#exchange, this.#settings.trust, 'x-forwarded-host') ?? this.#exchange.header('host') ?? '';
  }

  /** `getHost()` without the port. */
  getServername(): string {
    return this.getHost().replace(/:\d*$/, '');
  }

  /** The scheme that the browser used, as far as `trustProxy` lets it be known. */
  getScheme(): 'http' | 'https' {
    const claimed = forwarded(this.#exchange, this.#settings.trust, 'x-forwarded-proto');
    return (claimed ? claimed.toLowerCase() === 'https' : this.#exchange.secure) ? 'https' : 'http';
  }

  /** The visitor's address, as far as `trustProxy` lets it be known. */
  getClientAddress(): string | undefined {
    return clientAddress(this.#exchange, this.#settings.trust);
  }

  /** A CGI variable, such as `REMOTE_ADDR` or `HTTP_USER_AGENT`, under any web server. */
  getParam(name: string, fallback?: string): string | undefined {
    const standard = this.#standardParam(name);
    if (standard !== undefined) return standard;
    const value = this.#exchange.variable?.(name);
    return (STANDARD_NAME.test(name) || name.startsWith('HTTP') ? value : this.#recordRead(name, value)) ?? fallback;
  }

  /** Whether the browser says that another origin, not among `trustedOrigins`, caused this request. */
  isCrossSite(): boolean {
    this.#isCrossSite ??= this.#comesFromElsewhere();
    return this.#isCrossSite;
  }

  status(): number {
    return this[REPLY].status;
  }

  /** The original's name for the status that is handed back to the web server. */
  returnCode(): number {
    return this.status();
  }

  setStatus(status: number): void {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new ApplicationError('bad-argument', `A status is a whole number from 200 to 599, not ${status}`);
    }
    this[REPLY].headers.checkOpen();
    this[REPLY].status = status;
  }

  /** Adds a header to a raw response, which has none of the context's headers. */
  writeHeader(name: string, value: string | number): void {
    if (!this.#hasRawHeaders) this[REPLY].headers.clear();
    this.#hasRawHeaders = true;
    this[REPLY].headers.add(name, value);
  }

  endHeaders(): void {
    this[REPLY].headers.checkOpen();
    this[REPLY].headers.isSealed = true;
  }

  /** Sends part of the body. Await it to keep pace with the client. */
  writeContent(data: Chunk): void | Promise<void> {
    return this[REPLY].send(data);
  }

  /** Makes the response a redirect, with no body. The status is 303 unless given. */
  redirect(location: string, status?: number): void {
    this[REPLY].redirect(location, status);
  }

  async #receiveBody(): Promise<void> {
    const exchange = this.#exchange;
    const { limits, uploadDir } = this.#settings;
    if ((exchange.header('content-encoding') ?? 'identity') !== 'identity') {
      throw new UserError('bad-request', createMessage('error.compressedBody'), { status: 415 });
    }
    const type = exchange.header('content-type') ?? '';
    const recoveryFactor = (exchange.header('origin') ?? exchange.header('cookie')) === undefined ? 1 : RECOVERY_FACTOR;
    if (MULTIPART.test(type)) {
      this.#spool = new Spool(uploadDir);
      await new MultipartReader(this.#fields, this.#spool, limits, recoveryFactor).read(exchange, type);
    } else {
      const isForm = URL_ENCODED.test(type);
      this.#body = await readWholeBody(exchange, limits, limits.bodyBytes * (isForm ? recoveryFactor : 1));
      if (isForm) this.#fields.addEncoded(this.#body.toString());
      this.#fields.complete(this.#body.length);
    }
  }

  #recordRead(name: string, value: string | undefined): string | undefined {
    this.readVariables ??= new Map();
    this.readVariables.set(name, value);
    return value;
  }

  #comesFromElsewhere(): boolean {
    const site = this.#exchange.header('sec-fetch-site');
    if (site === 'same-origin' || site === 'none') return false;
    const origin = this.#exchange.header('origin');
    if (origin !== undefined && this.#settings.trustedOrigins.has(origin)) return false;
    if (site !== undefined) return true;
    if (origin === undefined) return false;
    const host = this.getHost()
      .toLowerCase()
      .replace(/:(?:80|443)$/, '');
    // A request that seems to be plain http may have passed a proxy that ended TLS, but never the other way round.
    return origin !== `https://${host}` && (origin !== `http://${host}` || this.getScheme() === 'https');
  }

  #standardParam(name: string): string | undefined {
    switch (name) {
      case 'REMOTE_ADDR':
        return this.getClientAddress();
      case 'REQUEST_METHOD':
        return this.getMethod();
      case 'REQUEST_URI':
        return this.getUri();
      case 'QUERY_STRING':
        return this.query;
      case 'SCRIPT_NAME':
        return this.prefix;
      case 'SERVER_NAME':
        return this.getServername();
      case 'HTTPS':
        return this.getScheme() === 'https' ? 'on' : undefined;
      default: {
        const header = /^(?:HTTP_|(?=CONTENT_))(\w+)$/.exec(name)?.[1];
        return header && this.getHeader(header.replaceAll('_', '-'));
      }
    }
  }
}

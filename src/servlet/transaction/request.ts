import { dirname, posix, resolve } from 'node:path';
import type { RequestContext } from '../../app/core/context.js';
import { parseCookies } from '../../http/cookies.js';
import type { FileField } from '../../http/uploads.js';
import { strftimeLocal } from '../../python/modules/index.js';
import { Dict, nativeMethods } from '../../python/values/index.js';
import { ByName, foundOr } from './lookup.js';
import type { ServletSession } from './session.js';

/** The servlet that a request has led to. */
export interface ServletLocation {
  /** Its name on the template path. */
  readonly file: string;
  /** Its absolute path. */
  readonly path: string;
  readonly urlPath: string;
  readonly extraPath: string;
}

/** A list when the name was sent more than once. */
export type FieldValue = string | FileField | (string | FileField)[];

const VARIABLES = `REQUEST_METHOD REQUEST_URI QUERY_STRING SCRIPT_NAME SERVER_NAME SERVER_PORT SERVER_PROTOCOL HTTPS
  REMOTE_ADDR REMOTE_HOST REMOTE_USER CONTENT_TYPE CONTENT_LENGTH HTTP_HOST HTTP_ACCEPT HTTP_ACCEPT_ENCODING
  HTTP_ACCEPT_LANGUAGE HTTP_COOKIE HTTP_ORIGIN HTTP_REFERER HTTP_USER_AGENT`;

/** The server's variables: it lists the usual ones, and also finds any other by name. */
class Variables extends Dict {
  find: (name: string) => string | undefined = () => undefined;

  override has(name: unknown): boolean {
    return this.get(name) !== undefined;
  }

  override get(name: unknown): unknown {
    return super.get(name) ?? (/^[A-Z\d_]+$/.test(String(name)) ? this.find(String(name)) : undefined);
  }
}

/** What a servlet knows as `$request`, with the methods of Webware's request. */
export class ServletRequest {
  readonly #ctx: RequestContext;
  readonly #session: ServletSession;
  readonly #location: ServletLocation | undefined;
  readonly #began = Date.now() / 1000;
  #fields: Map<string, FieldValue> | undefined;

  /** @internal */
  constructor(ctx: RequestContext, session: ServletSession, location: ServletLocation | undefined) {
    this.#ctx = ctx;
    this.#session = session;
    this.#location = location;
  }

  /** The fields of the query and the body. A name in the body overrides the same name in the query. */
  fields(): Map<string, FieldValue> {
    this.#fields ??= this.#readFields();
    return this.#fields;
  }

  /** Without a `fallback`, a missing name raises KeyError. */
  field(name: string): FieldValue;
  field<Fallback>(name: string, fallback: Fallback): FieldValue | Fallback;
  field(name?: string, fallback?: unknown): unknown {
    return name === undefined ? this.fields() : foundOr(this.fields().get(name), name, fallback);
  }

  hasField(name: string): boolean;
  hasField(name?: string): unknown {
    return name === undefined ? new ByName((key) => this.hasField(key)) : this.fields().has(name);
  }

  cookies(): Map<string, string> {
    const { request } = this.#ctx;
    const names = Object.keys(parseCookies(request.getHeader('cookie') ?? ''));
    // A cached region varies with the cookies that `getCookie` has been asked for.
    return new Dict(names.map((name) => [name, request.getCookie(name)])) as Map<string, string>;
  }

  cookie(name: string): string;
  cookie<Fallback>(name: string, fallback: Fallback): string | Fallback;
  cookie(name?: string, fallback?: unknown): unknown {
    return name === undefined ? this.cookies() : foundOr(this.#ctx.request.getCookie(name), name, fallback);
  }

  hasCookie(name: string): boolean;
  hasCookie(name?: string): unknown {
    return name === undefined
      ? new ByName((key) => this.hasCookie(key))
      : this.#ctx.request.getCookie(name) !== undefined;
  }

  /** A field, or else a cookie. */
  value(name: string): FieldValue;
  value<Fallback>(name: string, fallback: Fallback): FieldValue | Fallback;
  value(name?: string, fallback?: unknown): unknown {
    if (name === undefined) return new Dict([...this.cookies(), ...this.fields()]);
    return this.fields().get(name) ?? this.cookie(name, fallback);
  }

  hasValue(name: string): boolean;
  hasValue(name?: string): unknown {
    return name === undefined ? new ByName((key) => this.hasValue(key)) : this.hasField(name) || this.hasCookie(name);
  }

  /** The session, or one of its values. */
  session(): ServletSession;
  session(name: string, fallback?: unknown): unknown;
  session(name?: string, fallback?: unknown): unknown {
    return name === undefined ? this.#session : this.#session.value(name, fallback);
  }

  method(): string {
    return this.#ctx.request.getMethod();
  }

  /** The path and query. */
  uri(): string {
    return this.#ctx.request.getUri();
  }

  queryString(): string {
    return this.#ctx.request.query;
  }

  isSecure(): boolean {
    return this.#ctx.request.getScheme() === 'https';
  }

  /** Whether another site caused the request. Only a GET, HEAD or OPTIONS from one gets this far. */
  isCrossSite(): boolean {
    return this.#ctx.request.isCrossSite();
  }

  /** When the servlet was started, in seconds since 1970. */
  time(): number {
    return this.#began;
  }

  timeStamp(): string {
    return strftimeLocal('%c', this.#began);
  }

  /** The CGI variables, under any web server. */
  serverDictionary(): Map<string, string> {
    const find = (name: string): string | undefined =>
      name === 'PATH_INFO' ? this.extraURLPath() : this.#ctx.request.getParam(name);
    const entries = ['PATH_INFO', ...VARIABLES.split(/\s+/)].map((name) => [name, find(name)] as const);
    const variables = new Variables();
    for (const [name, value] of entries) if (value !== undefined) variables.set(name, value);
    return Object.assign(variables, { find }) as Map<unknown, unknown> as Map<string, string>;
  }

  /** Another name for `serverDictionary`. */
  environ(): Map<string, string> {
    return this.serverDictionary();
  }

  /** The name that the web server has authenticated, which only CGI passes on. */
  remoteUser(): string | undefined {
    return this.#ctx.request.getParam('REMOTE_USER');
  }

  remoteAddress(): string | undefined {
    return this.#ctx.request.getClientAddress();
  }

  /** The visitor's host name if the web server has looked it up, and else the address. */
  remoteName(): string | undefined {
    return this.#ctx.request.getParam('REMOTE_HOST') ?? this.remoteAddress();
  }

  /** What the path holds after the servlet's name, such as `/2024/may`. */
  extraURLPath(): string {
    return this.#location?.extraPath ?? '';
  }

  /** The path of the servlet, still percent-encoded. */
  urlPath(): string {
    return this.#location?.urlPath ?? this.#ctx.request.path;
  }

  urlPathDir(): string {
    return posix.dirname(`${this.urlPath()}x`).replace(/\/?$/, '/');
  }

  /** The host and `urlPath`. The client chooses the host: build no links from it. */
  serverURL(): string {
    return this.#ctx.request.getHost() + this.urlPath();
  }

  serverURLDir(): string {
    return this.#ctx.request.getHost() + this.urlPathDir();
  }

  /** The servlet's file, or a path relative to its folder. */
  serverSidePath(path?: string | null): string | undefined {
    const file = this.#location?.path;
    return file && path ? resolve(dirname(file), path) : file;
  }

  #readFields(): Map<string, FieldValue> {
    const { request } = this.#ctx;
    const inQuery = new Map<string, number>();
    for (const name of new URLSearchParams(`?${request.query}`).keys()) inQuery.set(name, (inQuery.get(name) ?? 0) + 1);
    const entries = request.fieldNames().map((name) => {
      const all = [request.fieldValue(name) ?? [], request.fieldFile(name)].flat();
      const posted = all.slice(inQuery.get(name) ?? 0);
      const values = posted.length > 0 ? posted : all;
      return [name, values.length === 1 ? values[0] : values] as const;
    });
    return new Dict(entries) as Map<string, FieldValue>;
  }
}

nativeMethods(
  ServletRequest.prototype,
  ...['field', 'cookie', 'value', 'session'].map((method) => `${method}(name=, default=)`),
);

import { ApplicationError } from '../../errors/classes.js';
import { type CookieOptions, formatCookie } from '../../http/cookies.js';
import { contentDisposition, encodeUrl } from '../../http/encoding.js';
import { HeaderList } from '../../http/header-list.js';
import { mediaTypeOf } from '../../http/media-types.js';
import { Redirect } from '../../http/redirect.js';
import { type AppRequest, REPLY } from '../../http/request.js';
import { acceptLanguage } from '../../i18n/accept-language.js';
import { TemplateContext } from '../../template/context.js';
import { SCOPE } from '../../template/private-keys.js';
import { cookieDefaults } from '../sessions/session-cookie.js';
import { isClientSupplied, isInternalUrl } from './destinations.js';
import { filled, type MessageValues } from './languages.js';
import { CYCLE, RequestCycle } from './request-cycle.js';
import type { Settings } from './settings.js';

/** A scheme, a path from the root, or a place in the same page. */
const NOT_A_PAGE = /^(?:[a-z][a-z\d+.-]*:|[/#])/i;

export interface DownloadOptions {
  /** The name to save it under. Any text will do. */
  readonly filename?: string | undefined;
  /** Default: the type that goes with the ending of `filename`. */
  readonly type?: string | undefined;
  /** Shows it in the browser instead of saving it. Default false. */
  readonly inline?: boolean | undefined;
}

/** The part of an application's context that deals with URLs and the response. */
export class ResponseContext<Locals extends object> extends TemplateContext<Locals> {
  /** @internal */
  readonly [CYCLE]: RequestCycle;
  readonly #settings: Settings;
  readonly #headers = new HeaderList();
  /** The option `language` may ask for every message. */
  #accepted: [offered: string, chosen: string] | undefined;

  /** @internal */
  constructor(settings: Settings) {
    super(settings.resources);
    this.#settings = settings;
    this[CYCLE] = new RequestCycle(settings, this[SCOPE].output);
    if (settings.languages.varies) this[SCOPE].output.translations = () => settings.languages.translationsOf(this);
  }

  /** The offered language that the browser likes best, or else the first. The answer is marked as varying with it. */
  acceptLanguage<const Tag extends string>(offered: readonly [Tag, ...Tag[]]): Tag {
    const { request } = this;
    const isMarked = this.getHeader('Vary')?.some((value) => /accept-language/i.test(value));
    if (!isMarked && !request[REPLY].hasBegun) this.addHeader('Vary', 'Accept-Language');
    const key = offered.join();
    if (this.#accepted?.[0] !== key)
      this.#accepted = [key, acceptLanguage(request.getHeader('accept-language'), offered)];
    return this.#accepted[1] as Tag;
  }

  /** The message in this request's language, with `values` in the place of each `%(name)s`. */
  _(message: string, values?: MessageValues): string {
    return filled(this.#settings.languages.translationsOf(this).gettext(message), message, values);
  }

  /** As `_`, for a message whose meaning depends on where it is used. */
  pgettext(context: string, message: string, values?: MessageValues): string {
    return filled(this.#settings.languages.translationsOf(this).gettext(message, context), message, values);
  }

  /** As `_`, in the form that the language has for `count`. */
  ngettext(singular: string, plural: string, count: number, values?: MessageValues): string {
    const translation = this.#settings.languages.translationsOf(this).ngettext(singular, plural, count);
    return filled(translation, count === 1 ? singular : plural, values);
  }

  /** The IANA name of the zone in which this request shows and reads times. */
  get timeZone(): string {
    return this.#settings.getTimeZone(this);
  }

  get request(): AppRequest {
    const { request } = this[CYCLE];
    if (request) return request;
    throw new ApplicationError('misuse', 'ctx.request is not set until createContext has returned');
  }

  setRequest(request: AppRequest): void {
    this[CYCLE].request = request;
    this[CYCLE].reply = request[REPLY];
    request[REPLY].headers = this.#headers;
  }

  /** The application's `baseUrl` option, as given. */
  baseUrl(): string {
    return this.#settings.base.given;
  }

  /** The path of this request, without the query. */
  override currentUrl(): string {
    return this.request.path;
  }

  parsedRequestUri(): { scheme: string; host: string; path: string; query: string } {
    const { request } = this;
    return { scheme: request.getScheme(), host: request.getHost(), path: request.path, query: request.query };
  }

  /** The application's path from the root, with any prefix that it is mounted under. */
  absoluteBaseUrl(): string {
    return this.#settings.base.pathFor(this.request) || '/';
  }

  /** The URL of a page. It names a host only if `baseUrl` does. A URL or a path from the root is returned as it is. */
  override redirectUrl(loc: string): string {
    if (NOT_A_PAGE.test(loc)) return loc;
    const { base } = this.#settings;
    if (loc.startsWith('?')) return base.origin + this.request.path + encodeUrl(loc);
    return `${base.origin}${base.pathFor(this.request)}/${encodeUrl(loc)}`;
  }

  /**
   * Ends the request, saves the session, and sends the browser to a page or a URL. Text that came with the request and
   * leads outside the application is replaced by the application's root; pass a `URL` to go there all the same.
   */
  redirect(loc: string | URL, status?: 301 | 302 | 303 | 307 | 308): never {
    throw new Redirect(loc instanceof URL ? loc.href : this.checkDestination(loc, this.redirectUrl(loc)), status);
  }

  /** @internal Returns `location`, which `loc` resolves to, unless the client has chosen a destination outside. */
  checkDestination(loc: string, location: string): string {
    const { request, basePath } = this[CYCLE];
    const isOwn =
      this.#settings.base.origin !== '' &&
      location.startsWith(`${this.#settings.base.origin}${basePath}/`) &&
      !NOT_A_PAGE.test(loc);
    if (isOwn || isInternalUrl(location, request, basePath)) return location;
    return isClientSupplied(loc, request, this.getPathParameters()) ? `${basePath}/` : location;
  }

  /** @internal */
  protected getPathParameters(): string[] {
    return [];
  }

  sendRedirect(loc: string, status?: number): void {
    this.resetContent();
    this.request.redirect(loc, status);
  }

  /** The values of a response header. Request headers are in `ctx.request`. */
  getHeader(name: string): string[] | undefined {
    return this.#headers.get(name);
  }

  /** Replaces all headers of this name. Line breaks and other text that a header cannot hold are percent-encoded. */
  setHeader(name: string, value: string | number): void {
    this.#headers.set(name, value);
  }

  addHeader(name: string, value: string | number): void {
    this.#headers.add(name, value);
  }

  delHeader(name: string): void {
    this.#headers.delete(name);
  }

  /** Fixes the status and headers, which leave with the first content. */
  writeHeaders(): void {
    this.request.endHeaders();
  }

  /** Sets a cookie of the application's own, to any text. `ctx.request.getCookie` reads it. */
  setCookie(name: string, value: string, options?: CookieOptions): void {
    this.addHeader('Set-Cookie', formatCookie(name, value, cookieDefaults(this.#settings, this.request), options));
  }

  deleteCookie(name: string, options?: Pick<CookieOptions, 'path' | 'domain'>): void {
    this.setCookie(name, '', { ...options, maxAge: 0 });
  }

  /** @internal */
  protected describeDownload({ filename, type, inline }: DownloadOptions): void {
    this.setHeader('Content-Type', type ?? mediaTypeOf(filename ?? ''));
    this.setHeader('Content-Disposition', contentDisposition(inline ? 'inline' : 'attachment', filename));
    // What is shown may be a visitor's upload, and must not run scripts as this site. PDF viewers refuse a sandbox.
    if (inline && this.getHeader('Content-Type')?.[0] !== 'application/pdf') {
      this.addHeader('Content-Security-Policy', 'sandbox');
    }
  }
}

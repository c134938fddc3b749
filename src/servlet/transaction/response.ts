import type { RequestContext } from '../../app/core/context.js';
import type { CookieOptions } from '../../http/cookies.js';
import { Redirect } from '../../http/redirect.js';
import { PageWriter } from '../../languages/cheetah/runtime/web/writing.js';

/** What a servlet knows as `$response`, and a PSP page as `res`. */
export class ServletResponse extends PageWriter {
  readonly #ctx: RequestContext;

  /** @internal */
  constructor(ctx: RequestContext, template: object) {
    super(template);
    this.#ctx = ctx;
  }

  setStatus(status: number): void {
    this.#ctx.request.setStatus(status);
  }

  header(name: string, fallback?: string): string | undefined {
    return this.#ctx.getHeader(name)?.join(', ') ?? fallback;
  }

  hasHeader(name: string): boolean {
    return this.#ctx.getHeader(name) !== undefined;
  }

  setHeader(name: string, value: string | number): void {
    this.#ctx.setHeader(name, value);
  }

  addHeader(name: string, value: string | number): void {
    this.#ctx.addHeader(name, value);
  }

  /** From a template the options are keywords, such as `maxAge=3600`. A string in their place is the path. */
  setCookie(name: string, value: string | number, options?: CookieOptions | string): void {
    this.#ctx.setCookie(name, String(value), typeof options === 'string' ? { path: options } : options);
  }

  delCookie(name: string, options?: Pick<CookieOptions, 'path' | 'domain'>): void {
    this.#ctx.deleteCookie(name, options);
  }

  /** Ends the page and sends the browser to `url`, which may be relative to this one. The session is saved. */
  sendRedirect(url: string | URL, status?: 301 | 302 | 303 | 307 | 308): never {
    throw new Redirect(url instanceof URL ? url.href : this.#ctx.checkDestination(String(url), String(url)), status);
  }
}

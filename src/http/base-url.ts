import { ApplicationError } from '../errors/classes.js';
import { encodeUrl } from './encoding.js';
import type { AppRequest } from './request.js';

const ORIGIN = /^https?:\/\/[^/]+/i;

export const isUnder = (path: string, base: string): boolean =>
  path.startsWith(base) && (path.length === base.length || path[base.length] === '/');

/** Where an application lives: a path, a whole URL, or just the name of its script. */
export class BaseUrl {
  readonly given: string;
  /** `''` unless a whole URL was given. It never comes from a request. */
  readonly origin: string;
  /** With a slash in front and none behind; `''` for the root. */
  readonly #path: string;
  readonly #isRelative: boolean;

  constructor(given: string) {
    if (typeof given !== 'string' || /[?#]/.test(given)) {
      throw new ApplicationError('bad-argument', 'The option "baseUrl" is a path or a URL, without a query');
    }
    this.given = given;
    this.origin = ORIGIN.exec(given)?.[0] ?? '';
    const segments = given.slice(this.origin.length).split('/');
    this.#path = encodeUrl(segments.map((name) => (name === '' || name === '.' ? '' : `/${name}`)).join(''));
    this.#isRelative = this.origin === '' && !given.startsWith('/');
  }

  /** The application's path as the browser sees it, in the same form as `#path`. */
  pathFor({ path, prefix }: Pick<AppRequest, 'path' | 'prefix'>): string {
    const own = this.#path;
    if (own === '') return prefix;
    if (this.#isRelative) {
      const at = `${path}/`.indexOf(`${own}/`);
      return at < 0 ? prefix + own : path.slice(0, at + own.length);
    }
    // The base may or may not include the prefix that the application is mounted under.
    if (prefix === '' || (isUnder(own, prefix) && isUnder(path, own))) return own;
    return prefix + own;
  }
}

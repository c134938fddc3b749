import { HeaderList } from '../../http/header-list.js';

export type HeaderValues = Readonly<Record<string, string | readonly string[] | undefined>>;

/** The option `headers`. */
export type HeadersOption = HeaderValues | ((nonce: string) => HeaderValues);

const ROUTE_HEADERS = ['X-Content-Type-Options', 'nosniff'];
const PAGE_HEADERS = ['Content-Type', 'text/html; charset=utf-8', 'Cache-Control', 'no-store', ...ROUTE_HEADERS];

function overlay(defaults: readonly string[], values: HeaderValues): readonly string[] {
  const list = new HeaderList();
  list.reset(defaults);
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    list.delete(name);
    for (const each of Array.isArray(value) ? value : [value]) list.add(name, each);
  }
  return list.items;
}

/** The headers that every response starts with. */
export class DefaultHeaders {
  readonly #option: HeadersOption;
  readonly #fixed: { readonly page: readonly string[]; readonly route: readonly string[] };

  constructor(option: HeadersOption = {}) {
    this.#option = option;
    const values = typeof option === 'function' ? {} : option;
    this.#fixed = { page: overlay(PAGE_HEADERS, values), route: overlay(ROUTE_HEADERS, values) };
  }

  get(kind: 'page' | 'route', request: { readonly nonce: string }): readonly string[] {
    const option = this.#option;
    return typeof option === 'function' ? overlay(this.#fixed[kind], option(request.nonce)) : this.#fixed[kind];
  }
}

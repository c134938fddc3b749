// Why a browser sent a request, as far as its headers tell.

interface Asked {
  readonly path: string;
  getMethod(): string;
  getHeader(name: string): string | undefined;
}

/** Browsers and crawlers ask for these unbidden. */
const WELL_KNOWN = /^\/(?:apple-touch-icon[\w-]*\.png|robots\.txt|\.well-known\/.*)$/;
const ASSET_PATH = /\.(?:png|jpe?g|gif|webp|avif|svg|ico|css|m?js|map|woff2?|ttf|txt|xml|json|webmanifest)$/i;
const ASSET_TYPE = /^(?:image|audio|video|font)\/|^text\/css/;
/** `empty` is a script's own request, which may well want a page. */
const MAY_SHOW_PAGE = /^(?:document|i?frame|embed|object|empty)$/;

export const isSafeMethod = (method: string): boolean => method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

/** Whether the browser is fetching ahead a page that the visitor may never open. */
export const isPrefetch = (request: Asked): boolean =>
  request.getMethod() === 'GET' &&
  (request.getHeader('sec-purpose') ?? request.getHeader('purpose') ?? request.getHeader('x-moz'))?.includes(
    'prefetch',
  ) === true;

/** Whether an image, a script or the like is wanted, so that nobody would see a page sent in its place. */
export function wantsAsset(request: Asked): boolean {
  if (request.getMethod() !== 'GET') return false;
  const destination = request.getHeader('sec-fetch-dest');
  if (destination !== undefined && !MAY_SHOW_PAGE.test(destination)) return true;
  const accept = request.getHeader('accept') ?? '';
  const { path } = request;
  if (path.includes('.') && WELL_KNOWN.test(path)) return true;
  return (ASSET_TYPE.test(accept) || ASSET_PATH.test(path)) && !accept.includes('text/html');
}

/** Whether a cookie with this SameSite attribute would have been left off, because another site caused the request. */
export function withholdsCookie(request: Asked & { getServername(): string }, sameSite: string): boolean {
  if (sameSite === 'none' || (sameSite === 'lax' && isSafeMethod(request.getMethod()))) return false;
  const site = request.getHeader('sec-fetch-site');
  if (site !== undefined) return site === 'cross-site';
  const from = request.getHeader('origin') ?? request.getHeader('referer') ?? '';
  return URL.canParse(from) && new URL(from).hostname !== request.getServername().toLowerCase();
}

// Resolves the links of the navigation and the user menu for one request.
import { CYCLE } from '../app/core/request-cycle.js';
import type { RoutedContext } from '../app/routed/context.js';
import { ApplicationError } from '../errors/classes.js';
import type { ThemeLink, ThemeLinks, ThemeSettings } from './settings.js';

export interface ResolvedLink extends ThemeLink {
  readonly href: string;
}

interface Navigation {
  readonly links: readonly ResolvedLink[];
  readonly current: { readonly link: ResolvedLink; readonly isCurrentPage: boolean } | undefined;
}

const isValidLink = (link: Partial<ThemeLink> | null): boolean =>
  typeof link?.label === 'string' &&
  /^(?:\/(?![/\\])|https?:\/\/|mailto:)/.test(link.path ?? '') &&
  Array.isArray(link.roles ?? []);

export function checkLinks(links: unknown): asserts links is readonly ThemeLink[] {
  const expected = `{ label, path, roles? } with a path such as "/orders" or a whole URL`;
  if (!Array.isArray(links)) throw new ApplicationError('bad-argument', `addTheme: expected an array of ${expected}`);
  const index = links.findIndex((link) => !isValidLink(link));
  if (index < 0) return;
  const received = JSON.stringify(links[index]);
  throw new ApplicationError('bad-argument', `addTheme: expected ${expected} at index ${index}, received ${received}`);
}

/** Returns the links that the user may see. */
export function resolveLinks(ctx: RoutedContext, sources: readonly ThemeLinks[]): ResolvedLink[] {
  const userRoles = new Set((ctx.user as { roles?: readonly string[] } | null)?.roles);
  const resolved: ResolvedLink[] = [];
  for (const source of sources) {
    const links = typeof source === 'function' ? source(ctx) : source;
    checkLinks(links);
    for (const { label, path, group, roles } of links) {
      if (roles && !roles.some((role) => userRoles.has(role))) continue;
      resolved.push({ label, path, group, href: path.startsWith('/') ? ctx[CYCLE].basePath + path : path });
    }
  }
  return resolved;
}

/** Returns the link with the longest path that is the current page or a parent of it. The root is no parent. */
function findCurrentLink(ctx: RoutedContext, links: readonly ResolvedLink[]): Navigation['current'] {
  // The origin is arbitrary: parsing gives both sides the same percent-encoding.
  const current = new URL(`http://localhost${ctx.currentUrl()}`);
  const matches = links.flatMap((link) => {
    if (!link.path.startsWith('/')) return [];
    // Parsing would not change a path of these characters.
    if (/^[\w/-]+$/.test(link.href) && !`${current.pathname}/`.startsWith(link.href)) return [];
    const { pathname, searchParams } = new URL(link.href, current);
    const path = pathname.replace(/\/$/, '');
    const isCurrentPage = path === current.pathname.replace(/\/$/, '');
    const isParent = path !== ctx[CYCLE].basePath && current.pathname.startsWith(`${path}/`);
    const hasQuery = searchParams.entries().every(([name, value]) => current.searchParams.has(name, value));
    return (isCurrentPage || isParent) && hasQuery ? [{ link, isCurrentPage }] : [];
  });
  return matches.sort((a, b) => b.link.href.length - a.link.href.length)[0];
}

/** Keyed by the locals of a render, which an error page replaces. */
const navigationByLocals = new WeakMap<object, Navigation>();

/** Several parts of the layout need it, and it is resolved once. */
export const getNavigation = (ctx: RoutedContext, settings: ThemeSettings): Navigation =>
  navigationByLocals.getOrInsertComputed(ctx.locals, () => {
    const links = resolveLinks(ctx, settings.navigation);
    return { links, current: findCurrentLink(ctx, links) };
  });

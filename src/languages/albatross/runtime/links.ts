import { isNone, str } from '../../../python/values/index.js';
import { findField } from './fields.js';
import { ListIterator } from './list-iterator.js';
import type { AlbatrossScope } from './scope.js';
import { LazyTreeIterator } from './tree-iterator.js';

/** Whether the target of `<al-a>` is a URL as it stands, and neither a page name nor a bare query. */
export const isCompleteLink = (target: string): boolean =>
  target[0] === '/' || /^(?:#|[a-z][a-z\d+.-]*:)|\?/i.test(target);

export const currentUrl = (scope: AlbatrossScope): string => scope.knownContext?.currentUrl() ?? '';

export function linkUrl(scope: AlbatrossScope, value: unknown): unknown {
  if (isNone(value)) return null;
  const target = str(value);
  if (isCompleteLink(target)) return value;
  if (!target.includes('=')) return scope.knownContext?.redirectUrl(target) ?? target;
  return `${currentUrl(scope).split('?', 1)[0]}?${target}`;
}

/** What the command starts from: a list's position, or 1 for a node that is open or selected. */
function startingPoint(scope: AlbatrossScope, [operation, name = '', ...alias]: string[]): number {
  const iterator = findField(scope, name);
  if (iterator instanceof ListIterator) return iterator.start();
  return iterator instanceof LazyTreeIterator ? Number(iterator.isAliasMarked(operation, alias.join(','))) : 0;
}

/**
 * The link that sends a command such as `nextpage,rows`. In an application it says where it starts from, after an `@`,
 * so that Reload and Back lead to the same place again.
 */
export function commandUrl(scope: AlbatrossScope, command: string): string {
  const parts = command.split(',');
  const name = parts.map((part) => encodeURIComponent(part)).join(',');
  const [path, query = ''] = currentUrl(scope).split('?');
  if (!path?.startsWith('/')) return `${path}?${name}=1`;
  const sameIterator = `${name.slice(name.indexOf(','))}=`;
  const kept = query.split('&').filter((pair) => pair !== '' && !pair.includes(sameIterator));
  return `${path}?${[...kept, `${name}=1@${startingPoint(scope, parts)}`].join('&')}`;
}

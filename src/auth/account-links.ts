import type { RoutedContext } from '../app/routed/context.js';
import { createMessage } from '../i18n/create-message.js';
import type { ThemeLink } from '../theme/settings.js';
import { translate } from './pages/page-data.js';
import { AUTH_PATHS } from './paths.js';

/** Returns the links to the built-in pages, for the theme's top bar. */
export function createAccountLinks(ctx: RoutedContext): ThemeLink[] {
  const createLink = (name: 'signIn' | 'changePassword' | 'signOut', query = ''): ThemeLink => ({
    label: translate(ctx, createMessage(`auth.${name}`)),
    path: AUTH_PATHS[name] + query,
  });
  if (ctx.user) return [createLink('changePassword'), createLink('signOut')];
  return [createLink('signIn', `?${new URLSearchParams({ next: ctx.currentUrl() })}`)];
}

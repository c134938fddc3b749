import { App } from '../app/routed/app.js';
import type { RoutedContext } from '../app/routed/context.js';
import { ApplicationError } from '../errors/classes.js';
import { didYouMean } from '../errors/suggest.js';
import { ERROR_TEMPLATES } from './error-parts.js';
import { checkLinks } from './links.js';
import { getThemeSettings, type ThemeLinks } from './settings.js';
import { LAYOUT_TAGS } from './tags.js';

export interface ThemeOptions<Session extends object = Record<string, unknown>> {
  /** The application's name. */
  readonly title?: string | ((ctx: RoutedContext<Session>) => string) | undefined;
  /** The URL of an image, for the top bar and the browser's tab. */
  readonly logo?: string | undefined;
  /** The URLs of the application's own stylesheets, whose rules take precedence over the theme's. */
  readonly stylesheets?: readonly string[] | undefined;
  readonly navigation?: ThemeLinks<Session> | undefined;
  readonly userMenu?: ThemeLinks<Session> | undefined;
}

const OPTION_NAMES: readonly string[] = [
  'title',
  'logo',
  'stylesheets',
  'navigation',
  'userMenu',
] satisfies (keyof ThemeOptions)[];

function checkOption(name: string, value: unknown): void {
  if (!OPTION_NAMES.includes(name)) {
    throw new ApplicationError('bad-argument', `addTheme has no option "${name}"${didYouMean(name, OPTION_NAMES)}`);
  }
  if (value === undefined || (name === 'title' && typeof value === 'function')) return;
  if (name === 'navigation' || name === 'userMenu') {
    if (typeof value !== 'function') checkLinks(value);
  } else if (name === 'stylesheets' ? !Array.isArray(value) : typeof value !== 'string') {
    const expected = name === 'stylesheets' ? 'an array of URLs' : 'a string';
    throw new ApplicationError('bad-argument', `addTheme: expected "${name}" to be ${expected}`);
  }
}

/**
 * Configures the macros of `theme/layout.html`, and renders error pages with them. A later call adds its links and
 * stylesheets to those of earlier ones.
 *
 * @example
 * addTheme(app, { title: 'Purchasing', navigation: [{ label: 'Orders', path: '/orders' }] });
 */
export function addTheme<Session extends object>(app: App<Session>, options: ThemeOptions<Session> = {}): void {
  if (!(app instanceof App) || typeof options !== 'object' || options === null) {
    throw new ApplicationError('bad-argument', 'addTheme: expected the result of createApp, and an object of options');
  }
  for (const [name, value] of Object.entries(options)) checkOption(name, value);
  const { title, logo, stylesheets = [], navigation = [], userMenu = [] } = options as ThemeOptions;
  const settings = getThemeSettings(app);
  settings.title = title ?? settings.title;
  settings.logo = logo ?? settings.logo;
  settings.stylesheets.push(...stylesheets);
  settings.navigation.push(navigation);
  settings.userMenu.push(userMenu);
  // A request can fail before the first page has loaded the plugins.
  app.registerTagclasses(...LAYOUT_TAGS.filter(({ name }) => !app.getTagclass(name)));
  app.extend({ templates: ERROR_TEMPLATES });
}

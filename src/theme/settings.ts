// What `addTheme` has been told about each application.
import type { RoutedContext } from '../app/routed/context.js';

export interface ThemeLink {
  readonly label: string;
  /** A path in the application, such as `'/orders'`, or a whole URL. */
  readonly path: string;
  /** Shows the link only to a user with at least one of these. The page still needs its guard. */
  readonly roles?: readonly string[] | undefined;
  /** The heading under which the navigation lists it. */
  readonly group?: string | undefined;
}

export type ThemeLinks<Session extends object = Record<string, unknown>> =
  readonly ThemeLink[] | ((ctx: RoutedContext<Session>) => readonly ThemeLink[]);

export interface ThemeSettings {
  title: string | ((ctx: RoutedContext) => string) | undefined;
  logo: string | undefined;
  readonly stylesheets: string[];
  readonly navigation: ThemeLinks[];
  readonly userMenu: ThemeLinks[];
  /** Set by `createAuth`. These links end the user menu, or replace it while nobody is signed in. */
  accountLinks: ThemeLinks;
}

const settingsByApp = new WeakMap<object, ThemeSettings>();

export const getThemeSettings = (app: object): ThemeSettings =>
  settingsByApp.getOrInsertComputed(app, () => ({
    title: undefined,
    logo: undefined,
    stylesheets: [],
    navigation: [],
    userMenu: [],
    accountLinks: [],
  }));

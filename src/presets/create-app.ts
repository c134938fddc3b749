import type { App, AppOptions, AppPlugins } from '../app/routed/app.js';
import { ApplicationError } from '../errors/classes.js';
import { servletPlugin } from '../servlet/plugin.js';
import { onDemand } from '../text/on-demand.js';
import { THEME_TEMPLATES } from '../theme/templates.js';

const loadRoutedApp = onDemand<typeof import('../app/routed/app.js')>(() => require('../app/routed/app.js'));

const PLUGINS: AppPlugins = {
  plugins: [servletPlugin],
  async loadPagePlugins() {
    const [forms, widgets, theme] = await Promise.all([
      import('../forms/plugin.js'),
      import('../widgets/plugin.js'),
      import('../theme/plugin.js'),
    ]);
    return [forms.formsPlugin, widgets.widgetsPlugin, theme.themePlugin];
  },
};

/**
 * Makes an application. The type argument says what `ctx.session` may hold.
 *
 * @example
 * const app = createApp<{ user?: User }>({ templatePath: 'templates', secret });
 * app.page('/claims/:id', { template: 'claim.html', data: (ctx) => ({ claim: findClaim(ctx.params.id) }) });
 */
export function createApp<Session extends object = Record<string, unknown>>(
  options: AppOptions<Session>,
): App<Session> {
  if (typeof options !== 'object' || options === null) {
    throw new ApplicationError(
      'bad-argument',
      'createApp takes one object of options, such as { templatePath, secret }',
    );
  }
  const app = new (loadRoutedApp().App)(options, PLUGINS);
  app.extend({ templates: THEME_TEMPLATES });
  return app;
}

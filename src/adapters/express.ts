import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Servable } from '../http/servable.js';
import type { Resources } from '../template/resources.js';
import { NodeExchange } from './node/node-exchange.js';
import { renderView, type ViewOptions, viewResources } from './views.js';

export type { ViewOptions };

export type Middleware = (
  request: IncomingMessage & { baseUrl?: string; originalUrl?: string },
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

export type ViewEngine = (path: string, data: object, done: (error: unknown, html?: string) => void) => void;

/**
 * Answers every request under the path that it is mounted at.
 *
 * @example server.use('/desk', createMiddleware(app))
 */
export function createMiddleware(app: Pick<Servable, 'run'>): Middleware {
  return (request, response, next) => {
    app.run(new NodeExchange(request, response, request.baseUrl, request.originalUrl)).catch(next);
  };
}

/** Express adds its own workings to a view's data. */
function withoutExpress({ _locals, ...data }: Record<string, unknown>): object {
  if (typeof (data.settings as { view?: unknown } | null | undefined)?.view === 'function') delete data.settings;
  return data;
}

/**
 * Renders views of any syntax, chosen by the file's ending. Includes are found in the `views` folders.
 *
 * @example server.engine('html', viewEngine())
 */
export function viewEngine(options: ViewOptions = {}): ViewEngine {
  // Mounted Express applications inherit the engine, and each may have its own folders.
  const byRoot = new Map<string, Resources>();
  const render = async (root: string | string[] | undefined, path: string, data: object): Promise<string> => {
    const key = JSON.stringify(root ?? []);
    const resources = byRoot.get(key) ?? viewResources({ ...options, path: options.path ?? root });
    byRoot.set(key, resources);
    return renderView(resources, path, withoutExpress(data as Record<string, unknown>));
  };
  // The folders come from Express's view object, because the data could hold a "settings" key of its own.
  return function (this: { root?: string | string[] } | undefined, path, data, done) {
    render(this?.root, path, data).then((html) => done(null, html), done);
  };
}

import type { FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import type { Servable } from '../http/servable.js';
import { breakOff } from './node/break-off.js';
import { NodeExchange } from './node/node-exchange.js';
import { renderView, type ViewOptions, viewResources } from './views.js';

export type { ViewOptions };

declare module 'fastify' {
  interface FastifyReply {
    /** Renders a template and sends it. The template sees `data`, then `reply.locals` if there is one. */
    view(name: string, data?: object): Promise<FastifyReply>;
  }
}

/**
 * Answers every request under the prefix that it is registered with, and closes the application with the server.
 *
 * @example server.register(createPlugin(app), { prefix: '/desk' })
 */
export function createPlugin(app: Servable): FastifyPluginAsync {
  return async function albatross(scope) {
    // The application reads the body itself, within its own limits. Routes outside this plugin keep their parsers.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    // A prefix may hold parameters, so the real one is read from each URL.
    const prefix = new RegExp(`^(?:/[^/?]*){${scope.prefix.split('/').filter(Boolean).length}}`);

    const handler = async ({ raw }: FastifyRequest, reply: FastifyReply): Promise<void> => {
      reply.hijack();
      // `inject` would call a streamed body chunked though it is not, and Lambda wrappers then decode it to nothing.
      if ('_lightMyRequest' in reply.raw) reply.raw.useChunkedEncodingByDefault = false;
      for (const [name, value] of Object.entries(reply.getHeaders())) {
        if (value !== undefined) reply.raw.setHeader(name, value);
      }
      try {
        await app.run(new NodeExchange(raw, reply.raw, prefix.exec(raw.url ?? '')?.[0]));
      } catch (error) {
        breakOff(reply.raw);
        throw error;
      }
    };
    scope.all('/', handler);
    scope.all('/*', handler);
    scope.addHook('onClose', () => app.close());
  };
}

/**
 * Adds `reply.view(name, data)`, for templates of any syntax, chosen by the file's ending.
 *
 * @example server.register(viewPlugin({ path: 'views' }))
 */
export function viewPlugin(options: ViewOptions): FastifyPluginAsync {
  const resources = viewResources(options);
  const plugin: FastifyPluginAsync = async (scope) => {
    scope.decorateReply('view', async function (this: FastifyReply & { locals?: object }, name: string, data = {}) {
      let html: string;
      try {
        html = await renderView(resources, name, this.locals ? [data, this.locals] : data);
      } catch (error) {
        // A handler need not return this promise, so the error goes to Fastify's handler directly.
        return this.send(error instanceof Error ? error : new Error(String(error)));
      }
      if (!this.hasHeader('content-type')) this.type('text/html; charset=utf-8');
      return this.send(html);
    });
  };
  // Fastify's mark for a plugin whose decorators belong to the scope that registers it.
  return Object.assign(plugin, { [Symbol.for('skip-override')]: true });
}

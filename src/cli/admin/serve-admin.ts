// The application of `albatross admin`. Its sessions are in memory, and it stores nothing of its own.
import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { serve } from '../../adapters/node/serve.js';
import { createAdmin } from '../../admin/index.js';
import type { Database } from '../../database/database.js';
import type { Servable } from '../../http/servable.js';
import { BUILT_IN_MESSAGES } from '../../i18n/select-messages.js';
import { type App, createApp } from '../../presets/index.js';
import { openExistingDatabase } from './open-existing.js';
import { addTokenSignIn, SignInTokens } from './token-sign-in.js';

const SESSION_AGE_SECONDS = 12 * 3600;
const SECRET_BYTES = 32;
/** The port is not checked, because an SSH tunnel may have another. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;

/** A site whose name resolves to this machine would otherwise have the same origin as the admin. */
function rejectForeignHosts(app: Servable): Servable {
  return {
    async run(exchange) {
      if (LOOPBACK_HOST.test(exchange.header('host') ?? '')) return app.run(exchange);
      const message = 'The Host header must be 127.0.0.1 or localhost.\n';
      exchange.respond(403, ['Content-Type', 'text/plain; charset=utf-8'], message);
      return 403;
    },
    close: (graceMs) => app.close(graceMs),
  };
}

async function createAdminApp(
  database: Database<unknown>,
  tokens: SignInTokens,
  readOnly: boolean,
  port: number | undefined,
): Promise<App> {
  const languages = [...BUILT_IN_MESSAGES.keys()] as [string, ...string[]];
  const app: App = createApp({
    templatePath: [],
    secret: randomBytes(SECRET_BYTES),
    sessionAge: SESSION_AGE_SECONDS,
    // Browsers share cookies between the ports of a host.
    sessionAppid: `albatross-admin-${port === 0 ? process.pid : (port ?? 'default')}`,
    language: (ctx) => ctx.acceptLanguage(languages),
    reload: false,
    headers: (nonce) => ({
      'Content-Security-Policy': `default-src 'self'; script-src 'self' 'nonce-${nonce}'; frame-ancestors 'none'`,
    }),
  });
  app.extend({ close: () => database.close() });
  addTokenSignIn(app, tokens);
  const title = basename(database.description);
  const admin = await createAdmin(app, { database: database.kysely, auth: false, history: false, readOnly, title });
  admin.addAllResources();
  return app;
}

/** Serves the database on loopback until the process gets a signal. */
export async function serveAdmin(source: string, port: number | undefined, isReadOnly: boolean): Promise<void> {
  const database = await openExistingDatabase(source, isReadOnly);
  let baseUrl = '';
  const tokens = new SignInTokens((path) => process.stdout.write(`Sign in once at ${new URL(path, baseUrl)}\n`));
  try {
    const app = await createAdminApp(database, tokens, isReadOnly, port);
    baseUrl = (await serve(rejectForeignHosts(app), { port, host: '127.0.0.1' })).url;
  } catch (error) {
    await database.close();
    throw error;
  }
  process.stdout.write(`Serving ${database.description}${isReadOnly ? ', read-only' : ''}\n`);
  tokens.ensureToken();
}

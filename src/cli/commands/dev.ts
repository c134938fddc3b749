import { once } from 'node:events';
import { basename, relative, sep } from 'node:path';
import { Command } from 'commander';
import { loadHttp } from '../../adapters/node/load-http.js';
import { listenOn, serve } from '../../adapters/node/serve.js';
import { AppProcess, CHILD_MARK } from '../dev/app-process.js';
import { Findings } from '../dev/findings.js';
import { relayTo } from '../dev/relay.js';
import { Reloader } from '../dev/reloader.js';
import { loadDotEnv, portFrom, type ServerFlags, withServerFlags } from '../serve/flags.js';
import { endAfterReporting, findAppModule, loadApp } from '../serve/load-app.js';
import type { Listening } from '../serve/workers.js';

// Other files are left alone, so that an application which writes its data here does not restart itself.
const CODE = /\.[cm]?[jt]sx?$|^\.env$|^package\.json$/;
const SHOWN = /\.(?:html?|tmpl|psp|css|svg)$/;
/** Editors save in several steps. */
const SETTLE_MS = 60;

async function runApplication(file: string, flags: ServerFlags): Promise<void> {
  loadDotEnv();
  process.once('disconnect', () => process.exit());
  const { app, options } = await loadApp(file, flags);
  const { url } = await serve(app, { ...options, port: 0, host: '127.0.0.1', tls: undefined, shutdownMs: 500 });
  process.send?.({ url } satisfies Listening);
}

const isIgnored = (path: string): boolean =>
  relative('.', path)
    .split(sep)
    .some((name) => name === 'node_modules' || (name.startsWith('.') && name !== '.env'));

async function supervise(flags: ServerFlags): Promise<void> {
  const { watch } = await import('chokidar');
  const reloader = new Reloader();
  const server = loadHttp().createServer();
  const url = await listenOn(server, { port: portFrom(flags), host: flags.host });
  const app = new AppProcess();
  const findings = new Findings();
  process.once('exit', () => findings.stop());
  server.on('request', relayTo(app, reloader));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.stop().then(() => process.exit()));

  let timer: NodeJS.Timeout | undefined;
  let changedCode: string | undefined;
  const react = (): void => {
    if (changedCode) {
      process.stdout.write(`${changedCode} has changed; restarting\n`);
      app.restart();
    }
    changedCode = undefined;
    reloader.announce();
    app.outcome.then(() => findings.check());
  };
  const watcher = watch('.', { ignoreInitial: true, ignored: isIgnored, followSymlinks: false }).on(
    'all',
    (_, path) => {
      if (CODE.test(basename(path))) changedCode = path;
      else if (!SHOWN.test(path)) return;
      clearTimeout(timer);
      timer = setTimeout(react, SETTLE_MS);
    },
  );
  await Promise.all([once(watcher, 'ready'), app.outcome]);
  process.stdout.write(`Serving ${url} and watching for changes\n`);
  findings.check();
}

export const command: Command = withServerFlags(new Command('dev'))
  .description('Serve an application while you work on it.')
  .addHelpText(
    'after',
    `
A saved template or stylesheet refreshes the browser, and saved code restarts the application first.
With a tsconfig.json, what "albatross check --project" finds is printed after each change.
Errors are shown in full, so do not use this in production.

Examples:
  albatross dev
  albatross dev src/desk.ts --port 3000`,
  )
  .action((given: string | undefined, flags: ServerFlags) => {
    const file = findAppModule(given);
    return process.env[CHILD_MARK] && process.send
      ? runApplication(file, flags).catch(endAfterReporting)
      : supervise(flags);
  });

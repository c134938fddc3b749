import cluster from 'node:cluster';
import { Command } from 'commander';
import { serve } from '../../adapters/node/serve.js';
import { leaveSecondSignalToSupervisor } from '../../adapters/node/signals.js';
import { BaseApplication, SESSIONS } from '../../app/core/application.js';
import { AlbatrossError } from '../../errors/classes.js';
import { wholeNumber } from '../flag-values.js';
import { loadDotEnv, type ServerFlags, withServerFlags } from '../serve/flags.js';
import { endAfterReporting, findAppModule, loadApp } from '../serve/load-app.js';
import { type Listening, superviseWorkers } from '../serve/workers.js';

interface Flags extends ServerFlags {
  readonly workers: number;
}

function refuseMemorySessions(app: unknown): void {
  if (!(app instanceof BaseApplication && app[SESSIONS].isPerProcess)) return;
  throw new AlbatrossError(
    'misuse',
    'sessions are kept in memory, which workers cannot share; keep them in files, PostgreSQL or Redis',
  );
}

async function listen(file: string, flags: Flags): Promise<string> {
  const { app, options } = await loadApp(file, flags);
  if (flags.workers > 1) refuseMemorySessions(app);
  return (await serve(app, options)).url;
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  loadDotEnv();
  process.env.NODE_ENV ??= 'production';
  const file = findAppModule(given);
  if (flags.workers > 1 && cluster.isPrimary) {
    const url = await superviseWorkers(flags.workers);
    if (url) process.stdout.write(`Serving ${url} with ${flags.workers} workers\n`);
  } else if (flags.workers > 1) {
    leaveSecondSignalToSupervisor();
    process.send?.({ url: await listen(file, flags) } satisfies Listening);
  } else {
    process.stdout.write(`Serving ${await listen(file, flags)}\n`);
  }
}

export const command: Command = withServerFlags(new Command('serve'))
  .description('Serve an application in production.')
  .option('-w, --workers <count>', 'processes that share the port; one that dies is replaced', wholeNumber(1, 256), 1)
  .addHelpText(
    'after',
    `
Variables are read from .env if there is one. SIGTERM lets running requests finish.

Examples:
  albatross serve
  albatross serve dist/app.js --host 0.0.0.0 --port 3000 --workers 4`,
  )
  .action((given: string | undefined, flags: Flags) => run(given, flags).catch(endAfterReporting));

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Argument, Command } from 'commander';
import { ApplicationError } from '../../errors/classes.js';
import { sessionSchema } from '../../session/postgres/statements.js';
import { SESSION_SERVER_PORT } from '../../session/redis/options.js';
import { getPasswordPath, getServerDirectory, readPassword } from '../../session/redis/server-password.js';
import { wholeNumber } from '../flag-values.js';
import {
  type DaemonSettings,
  findDaemon,
  HOST,
  isReady,
  protectDaemon,
  type RunningDaemon,
  startDaemon,
  stopDaemon,
} from '../session-server/daemon.js';

interface Flags {
  readonly port: number;
  readonly dir?: string;
  readonly pidfile?: string;
  readonly log?: string;
  readonly passwordFile?: string;
  readonly table?: string;
}

function settingsOf({ port, dir, pidfile, log }: Flags): Omit<DaemonSettings, 'passwordFile'> {
  const directory = resolve(dir ?? getServerDirectory(port));
  return {
    port,
    directory,
    pidfile: resolve(pidfile ?? join(directory, 'server.pid')),
    log: resolve(log ?? join(directory, 'server.log')),
  };
}

const place = ({ pid, port }: RunningDaemon): string => `on ${HOST}:${port} (pid ${pid})`;

async function start(settings: DaemonSettings, running: RunningDaemon | undefined): Promise<string> {
  const { directory, passwordFile } = settings;
  if (!running) {
    const started = await startDaemon(settings);
    return `Session server started ${place(started)}, data in ${directory}, password in ${passwordFile}`;
  }
  if (running.port === settings.port) {
    await protectDaemon(running, passwordFile);
    return `Session server is already running ${place(running)}`;
  }
  throw new ApplicationError('misuse', `${settings.pidfile} belongs to a server that is running ${place(running)}`);
}

async function stop({ pidfile }: DaemonSettings, running: RunningDaemon | undefined): Promise<string> {
  if (!running) return 'Session server is not running';
  await stopDaemon(running, pidfile);
  return 'Session server stopped';
}

async function status({ passwordFile }: DaemonSettings, running: RunningDaemon | undefined): Promise<string> {
  const password = existsSync(passwordFile) ? readPassword(passwordFile) : undefined;
  if (running && (await isReady(running.port, password))) {
    const isUnprotected = await isReady(running.port, undefined);
    const protection = isUnprotected ? 'without a password: "start" sets one' : `password in ${passwordFile}`;
    return `Session server is running ${place(running)}, ${protection}`;
  }
  process.exitCode = 1;
  if (!running) return 'Session server is not running';
  return `Session server does not answer ${place(running)}, or rejects the password in ${passwordFile}`;
}

const ACTIONS = { start, stop, status };

export const command: Command = new Command('session-server')
  .summary("Run a Redis or Valkey server for sessions, or print PostgreSQL's tables.")
  .description(
    'Run the installed redis-server or valkey-server on loopback with a password, keeping every write on disk.',
  )
  .addArgument(new Argument('<action>', 'what to do').choices([...Object.keys(ACTIONS), 'sql']))
  .option('-p, --port <number>', 'port to listen on', wholeNumber(1, 65535), SESSION_SERVER_PORT)
  .option('-d, --dir <directory>', 'where data is kept (default: ~/.local/state/albatross/session-server-PORT)')
  .option('-k, --pidfile <file>', "file for the server's process id (default: server.pid in the data directory)")
  .option('-l, --log <file>', "file for the server's log (default: server.log in the data directory)")
  .option('--password-file <file>', 'generated if missing (default: password in the default data directory)')
  .option('--table <name>', 'for "sql": the table of sessions (default: albatross_sessions)')
  .addHelpText(
    'after',
    `
"status" exits with 0 only when the server is running and answers.
"sql" runs no server: it prints the SQL that makes the tables for sessions in PostgreSQL.

Examples:
  albatross session-server start
  albatross session-server start -p 7000 -k run/sessions.pid --log log/sessions.log
  albatross session-server stop -k run/sessions.pid
  albatross session-server sql > migrations/sessions.sql`,
  )
  .action(async (action: keyof typeof ACTIONS | 'sql', flags: Flags) => {
    if (action === 'sql') return void process.stdout.write(sessionSchema(flags.table));
    const settings = settingsOf(flags);
    const running = findDaemon(settings.pidfile);
    const passwordFile = resolve(flags.passwordFile ?? getPasswordPath(running?.port ?? flags.port));
    console.log(await ACTIONS[action]({ ...settings, passwordFile }, running));
  });

import { spawn, spawnSync } from 'node:child_process';
import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationError, ServerError } from '../../errors/classes.js';
import { writeAtomically } from '../write-atomically.js';
import { ensurePassword } from './password-file.js';

export const HOST = '127.0.0.1';
const PROGRAMS = ['redis-server', 'valkey-server'];
/** Reading or writing a large append-only file takes a while. */
const TIMEOUT_MS = 60_000;
const POLL_MS = 20;

export interface DaemonSettings {
  readonly port: number;
  readonly directory: string;
  readonly pidfile: string;
  readonly log: string;
  readonly passwordFile: string;
}

export interface RunningDaemon {
  readonly pid: number;
  readonly port: number;
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findServerProgram(): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const program = PROGRAMS.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
  if (program) return program;
  throw new ApplicationError(
    'missing-dependency',
    `neither redis-server nor valkey-server is on the PATH. Install one:
  Debian, Ubuntu   apt-get install redis-server
  Fedora           dnf install valkey
  macOS            brew install valkey`,
  );
}

/** Empty if the process has ended, even if its parent has yet to notice. */
function commandLineOf(pid: number): string {
  if (!existsSync('/proc/self/cmdline')) {
    return spawnSync('ps', ['-p', String(pid), '-o', 'args='], { encoding: 'utf8' }).stdout ?? '';
  }
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
  } catch {
    return '';
  }
}

/** The server that a pid file names. After a crash the number may have passed to another program, which is not one. */
export function findDaemon(pidfile: string): RunningDaemon | undefined {
  const text = existsSync(pidfile) ? readFileSync(pidfile, 'utf8').trim() : '';
  if (text === '') return undefined;
  if (!/^\d+$/.test(text)) throw new ApplicationError('bad-argument', `${pidfile} is not a pid file`);
  const pid = Number(text);
  // The server replaces its arguments with its address soon after it starts.
  const port = /(?:redis|valkey)-server (?:127\.0\.0\.1:|(?:- )?--port )(\d+)/.exec(commandLineOf(pid))?.[1];
  return port === undefined ? undefined : { pid, port: Number(port) };
}

/** Returns the reply to the last of the inline `commands`, each of which has a one-line reply; `''` without one. */
function sendCommands(port: number, ...commands: string[]): Promise<string> {
  return new Promise((resolve) => {
    let received = '';
    const socket = connect(port, HOST, () => socket.write(`${commands.join('\r\n')}\r\n`));
    socket.setTimeout(2000, () => socket.destroy());
    socket.on('data', (chunk) => {
      received += chunk;
      const replies = received.split('\r\n').slice(0, -1);
      if (replies.length < commands.length) return;
      resolve(replies.at(-1) as string);
      socket.destroy();
    });
    socket.on('error', () => resolve('')).on('close', () => resolve(''));
  });
}

/** Returns whether the server accepts `password` and executes commands, which it does not while it loads its data. */
export async function isReady(port: number, password: string | undefined): Promise<boolean> {
  return (await sendCommands(port, ...(password ? [`AUTH ${password}`] : []), 'PING')) === '+PONG';
}

/** Sets the password of a running server that has none. Connections that are open stay authenticated. */
export async function protectDaemon({ port }: RunningDaemon, passwordFile: string): Promise<void> {
  if (!(await isReady(port, undefined))) return;
  const reply = await sendCommands(port, `CONFIG SET requirepass ${ensurePassword(passwordFile)}`);
  if (reply !== '+OK') throw new ServerError('store-unavailable', 'cannot set the password; run "stop", then "start"');
}

function checkPortIsFree(port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const probe = createServer().listen(port, HOST, () => probe.close(() => resolve()));
    probe.on('error', (error: NodeJS.ErrnoException) => {
      const taken = `port ${port} is in use by another program; choose another with -p`;
      reject(error.code === 'EADDRINUSE' ? new ServerError('store-unavailable', taken) : error);
    });
  });
}

function serverArguments({ port, directory }: DaemonSettings): string[] {
  // With "always" a write is on disk before it is acknowledged. An empty "save" turns snapshots off.
  const settings = { port, bind: HOST, dir: directory, appendonly: 'yes', appendfsync: 'always', save: '' };
  // "-" reads the password from standard input, because every user can list the arguments of a process.
  return ['-', ...Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)])];
}

/** Starts a server that outlives this process, and waits until it takes commands. */
export async function startDaemon(settings: DaemonSettings): Promise<RunningDaemon> {
  const { port, directory, pidfile, log } = settings;
  const program = findServerProgram();
  await checkPortIsFree(port);
  // The server inherits the mask, so its files are private too.
  process.umask(0o077);
  for (const folder of [directory, dirname(pidfile), dirname(log)]) mkdirSync(folder, { recursive: true });
  const password = ensurePassword(settings.passwordFile);
  const output = openSync(log, 'a');
  const server = spawn(program, serverArguments(settings), { detached: true, stdio: ['pipe', output, output] });
  // A server that exits without reading is reported below, with its log.
  server.stdin?.on('error', () => {}).end(`requirepass ${password}\n`);
  closeSync(output);
  await new Promise((resolve, reject) => server.once('spawn', resolve).once('error', reject));

  try {
    writeAtomically(pidfile, `${server.pid}\n`);
    const deadline = Date.now() + TIMEOUT_MS;
    while (!(await isReady(port, password))) {
      if (server.exitCode !== null || server.signalCode !== null || Date.now() > deadline) {
        rmSync(pidfile, { force: true });
        const ending = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-6).join('\n  ');
        throw new ServerError('store-unavailable', `${program} did not start. ${log} ends with:\n  ${ending}`);
      }
      await sleep(POLL_MS);
    }
  } catch (error) {
    server.kill();
    throw error;
  } finally {
    server.unref();
  }
  return { pid: server.pid as number, port };
}

/** Asks the server to finish writing and end, and waits until it has. */
export async function stopDaemon({ pid }: RunningDaemon, pidfile: string): Promise<void> {
  process.kill(pid, 'SIGTERM');
  const deadline = Date.now() + TIMEOUT_MS;
  while (findDaemon(pidfile)) {
    if (Date.now() > deadline)
      throw new ServerError('store-unavailable', `process ${pid} has not stopped; see its log`);
    await sleep(POLL_MS);
  }
  rmSync(pidfile, { force: true });
}

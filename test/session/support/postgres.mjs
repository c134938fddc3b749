// PostgreSQL and PgBouncer on free loopback ports, with their data in temporary folders. Benchmarks use this too.
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { findFreePort, HOST, kill, launch } from './processes.mjs';

const DEBIAN = '/usr/lib/postgresql';
const newest = existsSync(DEBIAN) ? Math.max(...readdirSync(DEBIAN).map(Number)) : undefined;
/** Debian keeps the server's programs off the PATH. */
export const getPostgresProgram = (name) => (newest ? `${DEBIAN}/${newest}/bin/${name}` : name);

/** Neither server will run as root. */
const USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

function folderFor(name, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), `albatross-${name}-`));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text, { mode: 0o600 });
  for (const file of USER.uid ? ['', ...Object.keys(files)] : []) chownSync(join(folder, file), USER.uid, USER.gid);
  return folder;
}

/** Each of the server's processes leads a group of its own. */
function signalAll(child, name) {
  child.kill('SIGSTOP');
  const { stdout } = spawnSync('pgrep', ['-P', child.pid], { encoding: 'utf8' });
  for (const pid of stdout.match(/\d+/g) ?? []) process.kill(Number(pid), name);
  child.kill(name);
}

/** The user "postgres" needs no password; any other does. `files` are put in its working folder. */
export async function startPostgres(settings = {}, files = {}) {
  const rules = `local all all trust\nhost all postgres ${HOST}/32 trust\nhost all all ${HOST}/32 scram-sha-256\n`;
  const folder = folderFor('postgres', { 'hba.conf': rules, ...files });
  const [data, options, port] = [join(folder, 'data'), { ...USER, cwd: folder }, await findFreePort()];
  const initial = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  await promisify(execFile)(getPostgresProgram('initdb'), initial, options);
  const all = { port, listen_addresses: HOST, unix_socket_directories: folder, hba_file: join(folder, 'hba.conf') };
  // After a crash the server would flush each of its thousand files in turn.
  if (process.platform === 'linux') all.recovery_init_sync_method = 'syncfs';
  const args = Object.entries({ ...all, ...settings }).map(([name, value]) => `--${name}=${value}`);
  let child = null;
  let closed = null;
  const server = {
    port,
    folder,
    url: `postgres://postgres@${HOST}:${port}/postgres`,
    async start() {
      child = await launch(
        getPostgresProgram('postgres'),
        ['-D', data, ...args],
        /ready to accept connections/,
        options,
      );
      closed = once(child, 'close');
    },
    signal: (name) => signalAll(child, name),
    /** SIGINT is an orderly shutdown, SIGQUIT an immediate one, and SIGKILL a crash of every process. */
    async kill(signal = 'SIGKILL') {
      if (child.exitCode !== null || child.signalCode !== null) return;
      if (signal === 'SIGKILL') signalAll(child, signal);
      await kill(child, signal);
      await closed;
    },
    async query(text, values) {
      const client = new pg.Client(server.url).on('error', () => {});
      await client.connect();
      return (await client.query(text, values).finally(() => client.end())).rows;
    },
    async dispose() {
      if (child.exitCode === null && child.signalCode === null) signalAll(child, 'SIGCONT');
      await server.kill('SIGQUIT');
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

/** In transaction mode, with `size` connections to `database`. */
export async function startPgBouncer(program, database, size) {
  const port = await findFreePort();
  const lines = [
    '[databases]',
    `postgres = host=${HOST} port=${database.port} user=postgres`,
    '[pgbouncer]',
    `listen_addr = ${HOST}`,
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    `default_pool_size = ${size}`,
  ];
  const folder = folderFor('pgbouncer', { 'pgbouncer.ini': lines.join('\n') });
  let child = null;
  const server = {
    url: `postgres://postgres@${HOST}:${port}/postgres`,
    async start() {
      child = await launch(program, ['pgbouncer.ini'], /process up/, { ...USER, cwd: folder });
    },
    kill: (signal) => kill(child, signal),
    async dispose() {
      await kill(child);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const HOST = '127.0.0.1';

/** Below the ephemeral range, from which any process can be assigned a port by `listen(0)` or `connect`. */
const FIRST_PORT = 20_000;
const PORT_COUNT = 12_000;

/**
 * Returns a TCP port that stays free until the caller uses it, and while its server restarts. This process binds the
 * UDP port of that number until it exits, which excludes other callers.
 */
export async function findFreePort() {
  for (let offset = 0; offset < PORT_COUNT; offset++) {
    const port = FIRST_PORT + ((process.pid + offset) % PORT_COUNT);
    const reservation = createSocket('udp4').unref();
    try {
      await once(reservation.bind(port, HOST), 'listening');
      const probe = createServer().listen(port, HOST);
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch (error) {
      reservation.close();
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
  throw new Error(`findFreePort: all ${PORT_COUNT} ports from ${FIRST_PORT} are in use`);
}

/** Ends a child process and waits for it. */
export async function kill(child, signal = 'SIGKILL') {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

/** Starts a program, and waits until its log matches `ready`. */
export async function launch(program, args, ready, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let log = '';
  await new Promise((resolve, reject) => {
    const read = (text) => {
      log = (log + text).slice(-10_000);
      if (ready.test(log)) resolve();
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('close', () => reject(new Error(log)));
  });
  return child;
}

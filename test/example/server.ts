// Runs the example as `npm start` does.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { kill } from '../session/support/servers.js';

export const root = fileURLToPath(new URL('../../', import.meta.url));

const UNSET = { HOST: '', BOOKING_SESSIONS: '', REDIS_URL: '', ALBATROSS_DEV: '' };

/** Resolves once the desk has printed its address, and rejects with what it said if it ends first. */
export function startDesk(env) {
  const child = spawn(process.execPath, ['examples/booking/main.ts'], {
    cwd: root,
    env: { ...process.env, ...UNSET, PORT: '0', ...env },
  });
  let output = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => {
      output += text;
    });
    child.stdout.on('data', (text) => {
      const url = /http:\S+/.exec(text)?.[0];
      if (url) resolve({ url, getStderr: () => output, stop: (signal = 'SIGTERM') => kill(child, signal) });
    });
    child.on('close', (code) => reject(new Error(`exit ${code}: ${output}`)));
  });
}

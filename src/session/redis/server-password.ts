// The password of `albatross session-server`, in a file that the same user's applications find by the port.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onDemand } from '../../text/on-demand.js';
import type { Address } from './options.js';

const os = onDemand<typeof import('node:os')>('node:os');

/** The default data directory of the session server on `port`. */
export function getServerDirectory(port: number): string {
  const stateHome = process.env.XDG_STATE_HOME || join(os().homedir(), '.local', 'state');
  return join(stateHome, 'albatross', `session-server-${port}`);
}

/** Independent of `--dir`, which an application does not know. */
export const getPasswordPath = (port: number): string => join(getServerDirectory(port), 'password');

export const readPassword = (path: string): string => readFileSync(path, 'utf8').trim();

/** Whether `address` could be that of a session server, which listens on loopback only. */
export const isLoopback = ({ host }: Address): boolean => host === '127.0.0.1' || host === 'localhost';

/** Returns undefined if this user has started no session server at `address`. */
export function findServerPassword(address: Address): string | undefined {
  try {
    return isLoopback(address) ? readPassword(getPasswordPath(address.port)) : undefined;
  } catch {
    // Any other Redis server has no such file. One that needs a password rejects the connection.
    return undefined;
  }
}

// Everything that the environment decides. README.md lists the variables.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const { env } = process;

/** Ends the program with a message for whoever started it. */
export function refuseToStart(reason: string): never {
  console.error(`The booking desk cannot start. ${reason}`);
  process.exit(1);
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  return refuseToStart(`PORT is "${text}"; give a number from 0 to 65535.`);
}

export const host = env.HOST || '127.0.0.1';
export const port = env.PORT ? portNumber(env.PORT) : undefined;

export const dataDir = resolve(env.BOOKING_DATA || join(import.meta.dirname, 'data'));
mkdirSync(dataDir, { recursive: true, mode: 0o700 });

/** Made on the first run and then kept, so that open pages outlive a restart. */
export function loadSecret(): string {
  const file = join(dataDir, 'secret');
  if (!existsSync(file)) writeFileSync(file, randomBytes(32).toString('hex'), { mode: 0o600 });
  return readFileSync(file, 'utf8').trim();
}

const STORES = new Map([
  ['files', { sessionDir: join(dataDir, 'sessions') }],
  ['redis', { sessionServer: env.REDIS_URL || '127.0.0.1' }],
  ['memory', {}],
]);

/** The pages are the same whichever this is. */
export const sessionStore =
  STORES.get(env.BOOKING_SESSIONS || 'files') ??
  refuseToStart(`BOOKING_SESSIONS is "${env.BOOKING_SESSIONS}"; choose one of ${[...STORES.keys()].join(', ')}.`);

import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import type { Command } from 'commander';
import { AlbatrossError, messageOf } from '../../errors/classes.js';
import { decodeText } from '../../text/decode.js';
import { wholeNumber } from '../flag-values.js';

export interface ServerFlags {
  readonly port?: number;
  readonly host?: string;
  readonly static?: string;
}

const portNumber = wholeNumber(0, 65535);

const dotEnv = (): NodeJS.Dict<string> =>
  existsSync('.env') ? parseEnv(decodeText(readFileSync('.env'), { filename: '.env' })) : {};

/** Variables that are set already win over the file. */
export function loadDotEnv(): void {
  for (const [name, value] of Object.entries(dotEnv())) process.env[name] ??= value;
}

/** The port from the flag, or else from the variable PORT. */
export function portFrom({ port }: ServerFlags): number | undefined {
  const variable = process.env.PORT ?? dotEnv().PORT;
  if (port !== undefined || !variable) return port;
  try {
    return portNumber(variable);
  } catch (error) {
    throw new AlbatrossError('bad-argument', `PORT is "${variable}". ${messageOf(error)}`);
  }
}

export const withPortFlag = (command: Command): Command =>
  command.option('-p, --port <number>', '0 takes any free port (default: the variable PORT, or 8080)', portNumber);

export function withServerFlags(command: Command): Command {
  return withPortFlag(command)
    .argument(
      '[module]',
      'exports the application, or a function that makes it, as its default (default: app.ts or src/app.ts, or .js)',
    )
    .option('--host <address>', '0.0.0.0 lets other machines connect (default: 127.0.0.1)')
    .option('--static <folder>', 'files to serve as they are (default: public, if it exists)');
}

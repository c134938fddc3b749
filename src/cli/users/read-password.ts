// Reads a password without showing it, and never from an argument, which other users of the machine can see.

import { isUtf8 } from 'node:buffer';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { AlbatrossError } from '../../errors/classes.js';

async function promptTwice(): Promise<string> {
  const output = new Writable({ write: (_chunk, _encoding, callback) => callback() });
  using terminal = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  async function prompt(label: string): Promise<string> {
    process.stderr.write(label);
    const { value, done } = await lines.next();
    process.stderr.write('\n');
    if (done) throw new AlbatrossError('bad-argument', 'cancelled; nothing was changed');
    return value;
  }
  const password = await prompt('Password: ');
  if (password === (await prompt('Repeat the password: '))) return password;
  throw new AlbatrossError('bad-argument', 'the two passwords differ; nothing was changed');
}

/** Prompts at a terminal, and otherwise reads one line from standard input. */
export async function readPassword(): Promise<string> {
  if (process.stdin.isTTY) return promptTwice();
  const bytes = await buffer(process.stdin);
  // TextDecoder removes a byte order mark.
  const password = new TextDecoder().decode(bytes).replace(/\r?\n$/, '');
  if (isUtf8(bytes) && /^[^\0\r\n]+$/.test(password)) return password;
  throw new AlbatrossError('bad-argument', 'expected the password on standard input, as one line of UTF-8');
}

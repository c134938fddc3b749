// What `albatross render` and `cheetah fill` share about encodings.
import type { Command } from 'commander';

export interface EncodingFlags {
  readonly dataEncoding?: string;
  readonly outputEncoding?: string;
}

export function withEncodingFlags(command: Command): Command {
  return command
    .option('--data-encoding <name>', 'the encoding of the JSON files, such as shift_jis (default: UTF-8)')
    .option('--output-encoding <name>', "the encoding to write (default: a page's own <meta charset>, else UTF-8)");
}

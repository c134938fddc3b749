import { type Command, CommanderError } from 'commander';
import { AlbatrossError, messageOf } from '../errors/classes.js';
import { onDemand } from '../text/on-demand.js';

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

export function packageVersion(): string {
  return onDemand<{ version: string }>(() => require('albatross-ts/package.json'))().version;
}

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().showHelpAfterError('(add --help for the usage)');
  command.commands.forEach(throwInsteadOfExiting);
}

/** Imports that Node rejects. Their messages name the file and the cause, and their stacks show only the loader. */
const IMPORT_ERROR_CODES = new Set([
  'ERR_MODULE_NOT_FOUND',
  'ERR_IMPORT_ATTRIBUTE_MISSING',
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
]);

/** Our own errors and the operating system's explain themselves; anything else is a bug and keeps its stack. */
function describe(error: unknown): string {
  if (!(error instanceof Error) || error instanceof AlbatrossError) return messageOf(error);
  const { code, syscall, path }: NodeJS.ErrnoException = error;
  if (code === 'ENOENT' && path && !syscall?.startsWith('spawn')) return `${path}: there is no such file or folder`;
  if (code === 'ENOTDIR' && syscall === 'scandir') return `${path}: this is a file, not a folder`;
  return syscall || IMPORT_ERROR_CODES.has(code ?? '') ? error.message : (error.stack ?? error.message);
}

/** Runs a command line. The exit code is 0 for success, 1 for a failure and 2 for wrong usage. */
export async function runProgram(program: Command, argv: readonly string[] = process.argv): Promise<void> {
  throwInsteadOfExiting(program);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  });
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
    } else {
      process.stderr.write(`${program.name()}: ${describe(error)}\n`);
      process.exitCode = EXIT_FAILURE;
    }
  }
}

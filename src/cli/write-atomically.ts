import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';

/** Text or bytes, or text in pieces that need never be in memory together. */
export type Content = string | Uint8Array | Iterable<string>;

function write(
  file: string,
  content: Content,
  { mode, flush }: { mode?: number | undefined; flush?: boolean } = {},
): void {
  const descriptor = openSync(file, 'w', mode);
  try {
    const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for (const piece of pieces) writeFileSync(descriptor, piece);
    if (flush) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Replaces a file in one step, so that a failure leaves the old content. Links and permissions are kept. With `flush`
 * false it does not wait for the disk, which suits many files that can be generated again.
 */
export function writeAtomically(file: string, content: Content, { flush = true } = {}): void {
  const old = statSync(file, { throwIfNoEntry: false });
  if (old && !old.isFile()) {
    // A device or pipe cannot be replaced, only written to.
    write(file, content);
    return;
  }
  const target = existsSync(file) ? realpathSync(file) : file;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    write(draft, content, { mode: old?.mode, flush });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    if (error instanceof Error) Object.assign(error, { message: error.message.replaceAll(draft, file), path: file });
    throw error;
  }
}

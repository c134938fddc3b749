import { ControlSignal } from '../errors/classes.js';
import { Output } from './output.js';

interface Piece {
  readonly text: string;
  /** Lets the render go on, or stops it. Absent on the last piece. */
  readonly resume?: (stop?: ControlSignal) => void;
}

/**
 * Turns a render into the pieces that it flushes. `render` gives the text that it has not handed to the output.
 * The render waits at each flush until the next piece is asked for, and stops when the reader leaves.
 */
export async function* streamOf(render: (output: Output) => unknown): AsyncGenerator<string, void> {
  // Code that flushes without waiting, such as a custom tag, can run several pieces ahead.
  const pieces: Piece[] = [];
  let failure: { error: unknown } | undefined;
  let wake: (() => void) | undefined;
  let stop: ControlSignal | undefined;
  const offer = (piece: Piece): void => {
    pieces.push(piece);
    wake?.();
  };
  const output = new Output((text) => {
    const taken = new Promise<void>((resolve, reject) => {
      if (stop) reject(stop);
      else offer({ text, resume: (signal) => (signal ? reject(signal) : resolve()) });
    });
    taken.catch(() => {});
    return taken;
  });
  const finished = (async () => {
    try {
      const rest = await render(output);
      offer({ text: output.take() + rest });
    } catch (error) {
      failure = { error };
      offer({ text: '' });
    }
  })();
  try {
    for (;;) {
      if (pieces.length === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      const { text, resume } = pieces[0] as Piece;
      if (text !== '') yield text;
      pieces.shift();
      if (!resume) break;
      resume();
    }
    if (failure) throw failure.error;
  } finally {
    stop = new ControlSignal('the reader of the stream has left');
    for (const { resume } of pieces) resume?.(stop);
    await finished;
  }
}

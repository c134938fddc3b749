// A line on the terminal that says what a long conversion is doing. The conversion never yields, so a thread draws it.
import { writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';

const STAGES = ['reading', 'calculating', 'writing'] as const;
/** Places in the memory that the threads share. */
const [STATE, STAGE, ROWS] = [0, 1, 2];
const [BLANK, SHOWN, BUSY, ENDED] = [0, 1, 2, 3];
const ERASE = '\r\x1b[K';
const QUIET_MILLISECONDS = 2000;
/** No smaller input takes long, and it is spared the cost of a thread. */
const LEAST_BYTES = 50_000;

const DRAWING = `
const { shared, started } = require('node:worker_threads').workerData;
setInterval(() => {
  const [elapsed, state] = [Date.now() - started, Atomics.load(shared, ${STATE})];
  if (elapsed < ${QUIET_MILLISECONDS} || state > ${SHOWN}) return;
  if (Atomics.compareExchange(shared, ${STATE}, state, ${BUSY}) !== state) return;
  const rows = shared[${ROWS}] > 0 ? ' ' + shared[${ROWS}].toLocaleString('en') + ' rows' : '';
  const stage = ${JSON.stringify(STAGES)}[shared[${STAGE}]];
  try {
    require('node:fs').writeSync(2, ${JSON.stringify(ERASE)} + stage + rows + ', ' + Math.floor(elapsed / 1000) + ' s');
  } finally {
    Atomics.store(shared, ${STATE}, ${SHOWN});
  }
}, 200);`;

export class Progress {
  readonly #shared = new Int32Array(new SharedArrayBuffer(12));

  /** Nothing is drawn unless standard error is a terminal. */
  start(bytes: number): void {
    if (bytes < LEAST_BYTES || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    const workerData = { shared: this.#shared, started: performance.timeOrigin };
    // The conversion goes on without its progress line, should that fail.
    new Worker(DRAWING, { eval: true, workerData, execArgv: [] }).on('error', () => undefined).unref();
  }

  report(stage: (typeof STAGES)[number], rows: number): void {
    this.#shared[STAGE] = STAGES.indexOf(stage);
    this.#shared[ROWS] = rows;
  }

  /** Writes a line to standard error, in place of the progress line. */
  print(line: string): void {
    const ended = this.#erase() === ENDED;
    process.stderr.write(`${line}\n`);
    Atomics.store(this.#shared, STATE, ended ? ENDED : BLANK);
  }

  end(): void {
    this.#erase();
    Atomics.store(this.#shared, STATE, ENDED);
  }

  /** Takes the terminal from the drawing thread, and gives the state that it was in. */
  #erase(): number {
    for (;;) {
      const state = Atomics.load(this.#shared, STATE);
      if (state === BUSY || Atomics.compareExchange(this.#shared, STATE, state, BUSY) !== state) continue;
      if (state === SHOWN) writeSync(2, ERASE);
      return state;
    }
  }
}

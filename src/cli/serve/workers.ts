import cluster, { type Worker } from 'node:cluster';
import { ECHO_MS, SIGNALS } from '../../adapters/node/signals.js';

/** So that a worker that dies at once does not take all the processor with it. */
const RESTART_DELAY_MS = 500;

/** A worker sends its address once it is listening. */
export interface Listening {
  readonly url: string;
}

/** Keeps `count` copies of this command running until a signal comes. If the first ones cannot start, it gives up. */
export async function superviseWorkers(count: number): Promise<string | undefined> {
  let isStopping = false;
  let hasStarted = false;
  const stop = (signal: NodeJS.Signals = 'SIGTERM'): void => {
    isStopping = true;
    for (const worker of Object.values(cluster.workers ?? {})) worker?.process.kill(signal);
  };
  const fork = (): Promise<string | undefined> =>
    new Promise((resolve) => {
      const worker: Worker = cluster.fork();
      worker.once('message', ({ url }: Listening) => resolve(url));
      worker.once('exit', (code, signal) => {
        resolve(undefined);
        if (isStopping) return;
        if (!hasStarted) {
          process.exitCode = 1;
          stop();
          return;
        }
        process.stderr.write(
          `Worker ${worker.process.pid} ended (${signal ?? `exit code ${code}`}); starting another\n`,
        );
        setTimeout(() => isStopping || fork(), RESTART_DELAY_MS);
      });
    });
  let signalledAt: number | undefined;
  const onSignal = (): void => {
    if (signalledAt === undefined) stop();
    else if (performance.now() - signalledAt > ECHO_MS) stop('SIGKILL');
    signalledAt ??= performance.now();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);

  // The first starts alone: a fault is then reported once, and whatever it sets up is there for the others.
  const url = await fork();
  if (url === undefined) return undefined;
  await Promise.all(Array.from({ length: count - 1 }, fork));
  hasStarted = true;
  return isStopping ? undefined : url;
}

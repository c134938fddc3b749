export const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A signal to a process group arrives twice where a parent such as npm passes its own copy on. */
export const ECHO_MS = 250;

/** Signals belong to the process, so all its servers share one listener and it exits after the last has closed. */
const closers = new Set<() => Promise<void>>();
let isSupervised = false;

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, shutDown);
}

function ignoreEchoes(): void {
  const ignore = (): void => {};
  for (const signal of SIGNALS) {
    process.on(signal, ignore);
    // Then a second signal finds no listener, and ends the process at once.
    if (!isSupervised) setTimeout(() => process.off(signal, ignore), ECHO_MS).unref();
  }
}

async function shutDown(signal: NodeJS.Signals): Promise<void> {
  const hasOtherListeners = process.listenerCount(signal) > 1;
  ignoreEchoes();
  stopListening();
  await Promise.allSettled([...closers].map((close) => close()));
  if (!hasOtherListeners) process.exit();
}

/** For a worker, whose supervisor passes signals on however late, and kills it when it is to end at once. */
export function leaveSecondSignalToSupervisor(): void {
  isSupervised = true;
}

/** Calls `close` on SIGINT or SIGTERM. Returns a function that cancels this. */
export function closeOnSignals(close: () => Promise<void>): () => void {
  if (closers.size === 0) for (const signal of SIGNALS) process.prependListener(signal, shutDown);
  closers.add(close);
  return () => {
    if (closers.delete(close) && closers.size === 0) stopListening();
  };
}

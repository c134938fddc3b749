const SLICES = 10;

/**
 * Settles as `work` does, or rejects and calls `onTimeout` once this process has been listening for `ms`.
 * The time is counted in slices, and a blocked event loop uses up only one: an answer that arrived meanwhile, or a
 * command that could not leave, is no fault of the server's.
 */
export function within<T>(ms: number, work: Promise<T>, onTimeout?: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    let left = SLICES;
    let lastLook: NodeJS.Immediate | undefined;
    const timer = setInterval(() => {
      if (--left > 0) return;
      clearInterval(timer);
      // Timers run before sockets are read.
      lastLook = setImmediate(() => {
        reject(new Error(`no answer in ${ms} ms`));
        onTimeout?.();
      });
    }, ms / SLICES);
    work.then(resolve, reject).then(() => {
      clearInterval(timer);
      clearImmediate(lastLook);
    });
  });
}

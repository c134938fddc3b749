import { onTestFinished, vi } from 'vitest';

/** Stops `Date` until the test ends. Returns a function that advances it. */
export function freezeClock() {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  return (ms) => vi.setSystemTime(Date.now() + ms);
}

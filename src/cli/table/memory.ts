import { getHeapStatistics } from 'node:v8';
import { AlbatrossError } from '../../errors/classes.js';

const MEGABYTE = 2 ** 20;
/** The least share of the default heap limit that the old generation gets. */
const OLD_GENERATION_SHARE = 0.95;
const MAX_USED_SHARE = 0.9;

/** In bytes. `heap_size_limit` includes the young generation, whose size depends on the machine. */
function getOldGenerationLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const [, megabytes] = /.*--max[-_]old[-_]space[-_]size=([1-9]\d*)/.exec(flags) ?? [];
  return megabytes ? Number(megabytes) * MEGABYTE : getHeapStatistics().heap_size_limit * OLD_GENERATION_SHARE;
}

/** Throws shortly before Node would run out of memory and crash. */
export function checkMemory(filename: string, rows: number): void {
  const limit = getOldGenerationLimit();
  // This includes the young generation, since a full collection can promote all of it at once.
  const used = getHeapStatistics().used_heap_size;
  if (used < limit * MAX_USED_SHARE) return;
  const megabytes = Math.round(limit / MEGABYTE);
  throw new AlbatrossError(
    'limit-exceeded',
    `${filename} fills Node's ${megabytes} MB of memory after ${rows.toLocaleString('en')} rows; ` +
      `split it, or allow more with NODE_OPTIONS=--max-old-space-size=${megabytes * 4}`,
  );
}

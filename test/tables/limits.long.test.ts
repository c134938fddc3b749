import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { findProgram, runCommand } from '../support/programs.js';

const underHeap = (megabytes, content) =>
  runCommand('albatross', ['table', 'a.csv', '-o', 'a.md'], {
    cwd: createTempDirectory({ 'a.csv': content }),
    env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` },
  });

test.each([
  ['long', 10, 5_000_001],
  ['wide', 5000, 10_001],
])('a %s file past the limit is refused before it is read into a small heap', { timeout: 60_000 }, (_, width, rows) => {
  const line = `${new Array(width).fill(7)}\n`;
  const { status, stderr } = underHeap(64, Buffer.alloc(line.length * rows, line));
  expect([status, stderr]).toEqual([1, 'albatross: a.csv has more than the limit of 50 million cells\n']);
});

test('a file that is too large for the heap gets advice, not a crash', { timeout: 60_000 }, () => {
  const { status, stderr } = underHeap(128, 'a,b,c,d\n'.repeat(3_000_000));
  expect([status, stderr]).toEqual([1, expect.stringContaining('--max-old-space-size')]);
});

const script = process.platform === 'linux' ? findProgram('script', 'bsdutils') : undefined;

test.skipIf(!script)('progress shows on a terminal after two seconds, and is erased', { timeout: 60_000 }, () => {
  // The output is a pipe that nobody opens until the progress line has been seen.
  const shell = `mkfifo out.md
    ${script} -qfc '"$NODE" "$COMMAND" table a.csv -o out.md' screen.txt &
    until grep -qs rows screen.txt; do sleep 0.1; done; cat out.md > copy.md; wait`;
  const { stdout } = spawnSync('sh', ['-c', shell], {
    cwd: createTempDirectory({ 'a.csv': `a,b\n${'one,two\n'.repeat(10_000)}` }),
    env: { ...process.env, TERM: 'xterm', NODE: process.execPath, COMMAND: resolve('dist/cli/albatross.js') },
    encoding: 'utf8',
    timeout: 50_000,
  });
  const lines = stdout.split('\r\x1b[K');
  expect(lines[1]).toMatch(/ 10,000 rows, (?:[2-9]|\d\d) s$/);
  expect(lines.at(-1)).toBe('');
});

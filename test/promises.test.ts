import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const promised = JSON.parse(readFileSync('test/public-exports.json', 'utf8'));
const exported = JSON.parse(execFileSync(process.execPath, ['scripts/list-exports.mjs'], { encoding: 'utf8' }));

test.each(Object.keys(promised))('%s still exports all that it has promised', (entry) => {
  expect(promised[entry].filter((name) => !exported[entry]?.includes(name))).toEqual([]);
});

test('every export is on the list of promises, and is what the bundle has', async () => {
  expect(exported).toEqual(promised);
  for (const entry of Object.keys(promised)) {
    expect(promised[entry]).toEqual(expect.arrayContaining(Object.keys(await import(`albatross-ts${entry.slice(1)}`))));
  }
});

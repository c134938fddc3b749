import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { getTypeErrors } from './support/types.js';

const foldersIn = (folder) =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
    .flatMap(({ name }) => [join(folder, name), ...foldersIn(join(folder, name))]);

test('TypeScript accepts each typed-use.ts, and refuses the lines that are marked', { timeout: 120_000 }, () => {
  const folders = foldersIn('test').filter((folder) => readdirSync(folder).includes('typed-use.ts'));
  expect(folders.map((folder) => basename(folder))).toEqual(
    expect.arrayContaining(['routed', 'forms', 'html', 'list']),
  );
  expect(getTypeErrors(folders.map((folder) => join(folder, 'typed-use.ts')))).toBe('');
});

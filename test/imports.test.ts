import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createTempDirectory } from './support/files.js';

const check = (files) =>
  spawnSync(process.execPath, ['scripts/check-imports.mjs', createTempDirectory(files)], { encoding: 'utf8' });
const uses = (path) => `import { a } from '${path}.js';\n`;

test('the import check allows lower rows, Cheetah in PSP, and a parser’s types in the runtime', () => {
  const { status, stdout } = check({
    'runtime.ts': "export * from './render/a.js';\n",
    'render/a.ts': "import type { A } from '../python/syntax/a.js';\n",
    'python/syntax/a.ts': '',
    'languages/psp/a.ts': uses('../cheetah/a'),
    'languages/cheetah/a.ts': uses('../../render/a'),
  });
  expect([status, stdout]).toEqual([0, '5 files import downwards, without cycles\n']);
});

test.each([
  ['text/a.ts imports http/a.ts, which is not in a lower row', { 'text/a.ts': uses('../http/a') }],
  [
    'text/a.ts imports http/b.ts, which is not in a lower row',
    { 'text/a.ts': "import type { B } from '../http/b.js';" },
  ],
  [
    'languages/cheetah/a.ts imports languages/psp/a.ts, which is not in a lower row',
    { 'languages/cheetah/a.ts': uses('../psp/a') },
  ],
  [
    'forms/model/a.ts imports forms/fields/a.ts, which is not in a lower row',
    { 'forms/model/a.ts': "import type { A } from '../fields/a.js';" },
  ],
  [
    'import cycle: forms/table/a.ts -> forms/table/b.ts -> forms/table/a.ts',
    { 'forms/table/a.ts': uses('./b'), 'forms/table/b.ts': "import type { A } from './a.js';" },
  ],
  [
    'widgets/a.ts imports app/core/a.ts, which only plugin.ts and application.ts may',
    { 'widgets/a.ts': uses('../app/core/a') },
  ],
  ['forms/a.ts is in no row of the architecture', { 'forms/a.ts': '' }],
  ['misc/a.ts is in no row of the architecture', { 'misc/a.ts': '' }],
  ['import cycle: text/a.ts -> text/b.ts -> text/a.ts', { 'text/a.ts': uses('./b'), 'text/b.ts': uses('./a') }],
  [
    'import cycle: app/core/a.ts -> app/core/b.ts -> app/core/a.ts',
    { 'app/core/a.ts': uses('./b'), 'app/core/b.ts': "import type { A } from './a.js';" },
  ],
  [
    'app/routed/a.ts imports app/albatross/a.ts, which is not in a lower row',
    { 'app/routed/a.ts': uses('../albatross/a') },
  ],
  [
    'the runtime loads a parser or the compiler: runtime.ts -> render/a.ts -> python/syntax/a.ts',
    { 'runtime.ts': "export * from './render/a.js';", 'render/a.ts': uses('../python/syntax/a') },
  ],
  ['the runtime loads a parser or the compiler: runtime.ts -> compiler/a.ts', { 'runtime.ts': uses('./compiler/a') }],
])('the import check reports that %s', (fault, files) => {
  const { status, stdout } = check(files);
  expect([status, stdout]).toEqual([1, `${fault}\n`]);
});

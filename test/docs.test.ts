// Runs the examples in the README and docs/. On a page:
//   a block marked `file=NAME` is written to that file, for the examples below it;
//   a `ts` block is run by plain `node`, and an `sh` block as a script, when an `output` block follows it;
//   what it prints must equal that block.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { createProject } from './support/project.js';

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

function blocksOf(page) {
  const fences = readFileSync(page, 'utf8').matchAll(/^(`{3,})(\w*)(?: file=(\S+)| append=\S+)?\n([\s\S]*?)^\1$/gm);
  return Array.from(fences, ([, , language, file, text]) => ({ language, file, text }));
}

function projectFolder() {
  const folder = createProject({});
  mkdirSync(join(folder, 'node_modules/.bin'));
  for (const name of ['express', 'fastify', 'hono', 'zod', 'valibot']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  for (const name of ['albatross', 'cheetah']) {
    const script = `#!/bin/sh\nexec "${process.execPath}" "${resolve(`dist/cli/${name}.js`)}" "$@"\n`;
    writeFileSync(join(folder, 'node_modules/.bin', name), script, { mode: 0o755 });
  }
  return folder;
}

function run({ language, text }, cwd) {
  const env = { ...process.env, PATH: join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH, NO_COLOR: '1' };
  if (language === 'sh') return spawnSync('sh', ['-ec', text], { cwd, env, encoding: 'utf8' });
  writeFileSync(join(cwd, `example.${language}`), text);
  return spawnSync(process.execPath, [`example.${language}`], { cwd, env, encoding: 'utf8' });
}

// A stray fence would pair the others wrongly, and the examples below it would not run.
test('every code fence is closed before the next one opens', () => {
  const hasStrayFence = (page) => blocksOf(page).some(({ text }) => /^```\w/m.test(text));
  expect(pages.filter(hasStrayFence)).toEqual([]);
});

const pagesWithExamples = pages.filter((page) => blocksOf(page).some(({ language }) => language === 'output'));

test.each(pagesWithExamples)('the examples in %s print what the page says', (page) => {
  const folder = projectFolder();
  const blocks = blocksOf(page);
  for (const [index, block] of blocks.entries()) {
    if (block.file) {
      mkdirSync(dirname(join(folder, block.file)), { recursive: true });
      writeFileSync(join(folder, block.file), block.text);
    }
    if (blocks[index + 1]?.language !== 'output') continue;
    const { status, stdout, stderr } = run(block, folder);
    expect(status, `${block.text}\n${stderr}`).toBe(0);
    expect(stderr, block.text).not.toMatch(/^\(node:\d+\)/m);
    expect(stdout.trimEnd(), block.text).toBe(blocks[index + 1].text.trimEnd());
  }
});

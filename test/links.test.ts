import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

const pages = [
  'README.md',
  'starter/README.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
  ...readdirSync('examples').map((name) => `examples/${name}/README.md`),
].filter((page) => page.endsWith('.md') && existsSync(page));

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^(`{3,}).*\n[\s\S]*?^\1$/gm, '');

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.+)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  Array.from(
    proseOf(page)
      .replace(/(`+).+?\1/g, '')
      .matchAll(/\]\((?!\w+:)([^)\s]+)\)/g),
    ([, link]) => link,
  );

function resolves(page, link) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test('every relative link in the docs leads to a file, and to a heading if it names one', () => {
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter((link) => !resolves(page, link))
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the manual links only to what the package holds', () => {
  const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
  const packed = [...files, 'README.md', 'LICENSE'];
  const isPacked = (path) => packed.includes(path.split(sep)[0]);
  const outside = pages
    .filter((page) => isPacked(join(page)))
    .flatMap((page) =>
      linksOf(page)
        .filter((link) => !link.startsWith('#') && !isPacked(join(dirname(page), link.split('#')[0])))
        .map((link) => `${page}: ${link}`),
    );
  expect(files).toContain('docs');
  expect(outside).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md');
  expect(pages.filter((page) => page.startsWith('docs/') && !linked.includes(page))).toEqual([]);
});

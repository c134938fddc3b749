import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, Series, tags } from 'albatross-ts/html';
import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';

test('a document is a whole page', () => {
  const page = new Document({
    title: '</title>',
    lang: 'de',
    stylesheets: ['a.css'],
    scripts: ['a.js'],
    meta: { description: '"' },
    bodyAttributes: { id: 'b' },
  });
  page.append(tags.p('Grüße')).head.append(tags.base({ href: '/' }));
  const file = join(createTempDirectory(), 'new/page.html');
  page.write(file);
  expect(readFileSync(file, 'utf8')).toBe(`<!doctype html>
<html lang="de">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="description" content="&quot;">
<title>&lt;/title&gt;</title>
<link rel="stylesheet" href="a.css">
<script src="a.js" defer></script>
<base href="/"></head>
<body id="b">
<p>Grüße</p>
</body>
</html>
`);
});

const navigation = (page) =>
  Object.fromEntries(Array.from(String(page).matchAll(/<a rel="(\w+)" href="(.*?)"/g), ([, rel, href]) => [rel, href]));

test('pages link to their neighbours and share settings', () => {
  const site = new Series({
    title: 'Site',
    lang: 'fr',
    stylesheets: ['s.css', '/t.css'],
    labels: { next: 'Suivant' },
    footer: (page) => page.path,
  });
  const home = site.add('index.html', { title: 'Site' });
  home.append(home.contents());
  const part = site.add('a/index.html', { title: 'A' });
  const leaf = site.add('a/b/50% #1?.html', { title: 'B', up: part, lang: 'de', stylesheets: ['u.css'] });
  expect(site.pages.map(navigation)).toEqual([
    { next: 'a/index.html' },
    { prev: '../index.html', next: 'b/50%25%20%231%3F.html', up: '../index.html', home: '../index.html' },
    { prev: '../index.html', up: '../index.html', home: '../../index.html' },
  ]);
  expect(String(home)).toMatch(
    /lang="fr".*<title>Site<.*>Suivant<.*<main><ul><li><a href="a\/index.html">A<\/a><ul><li>.*>B</s,
  );
  expect(String(leaf)).toMatch(/lang="de".*B – Site.*"..\/..\/s.css".*"\/t.css".*"..\/..\/u.css".*<footer>a\/b\/50%/s);
});

test.each(['../x.html', '/x.html', 'a/../../x', 'a\\b', 'C:x', 'a/', '', undefined])(
  'the path %j is refused',
  (path) => {
    expect(() => new Series().add(path, { title: 't' })).toThrow('must name a file inside the site');
  },
);

test.each(['a/b.html', 'A/B.html', 'a', 'a/b.html/c'])('%s clashes with a/b.html', (path) => {
  expect(() => new Series().addFile('a/b.html', '').add(path, { title: 't' })).toThrow('clashes');
});

test('a page needs a title, and a parent from its own series', () => {
  const up = new Series().add('index.html', { title: 't' });
  expect(() => new Series().add('a.html')).toThrow('needs a title');
  expect(() => new Series().add('a.html', { title: 't', up })).toThrow('must be a page of the same series');
});

test('a page that fails leaves the old site as it was', () => {
  const folder = createTempDirectory({ 'index.html': 'old' });
  const site = new Series({ footer: ({ title }) => (title === 'bad' ? {} : '') });
  site.add('index.html', { title: 'good' });
  site.add('other.html', { title: 'bad' });
  expect(() => site.write(folder)).toThrow('has no text');
  expect([readdirSync(folder), readFileSync(join(folder, 'index.html'), 'utf8')]).toEqual([['index.html'], 'old']);
});

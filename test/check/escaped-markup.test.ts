import { expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

const FILES = {
  'a.tmpl': `#if $late then '<b>late</b>' else '&nbsp;'
#set global cell = '<td>%s</td>' % $name
$cell $text.replace('\\n', '<br>')
<p title="\${'&amp;'}">\${'a < b & c'} $write('<hr>') $text.replace('<br>', ' ')</p>
<script>f(\${'<b>'})</script>
#if $name == '<b>': bold`,
  'sub/b.html': `<al-value expr="late and '<i>x</i>' or ''"><al-value expr="'<hr>'" noescape><al-include name="../c.html">`,
  'c.html': '',
};

function notes(...flags) {
  const { stdout, status } = runCommand('albatross', ['check', '.', '--json', ...flags], {
    cwd: createTempDirectory(FILES),
  });
  expect(status, stdout).toBe(0);
  return JSON.parse(stdout).notes.filter(({ code }) => code === 'escaped-markup');
}

test('check points at the strings whose markup will be shown as text, and still passes', () => {
  const found = notes('--escape', 'context');
  expect(found.map(({ filename, line, column }) => `${filename}:${line}:${column}`)).toEqual([
    'a.tmpl:1:16',
    'a.tmpl:1:35',
    'a.tmpl:2:20',
    'a.tmpl:3:27',
    'a.tmpl:4:13',
    'sub/b.html:1:26',
  ]);
  expect(found[2].reason).toMatch(/escaped at line 3.*\$write/);
  expect(found[5].reason).toMatch(/noescape/);
});

test('a template that is not escaped has none', () => {
  expect(notes().map(({ filename }) => filename)).toEqual(['sub/b.html']);
});

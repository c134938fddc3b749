import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

const check = (cwd, ...args) => runCommand('albatross', ['check', ...args], { cwd });
const report = (files, ...args) => JSON.parse(check(createTempDirectory(files), '.', '--json', ...args).stdout);
const problems = (files) =>
  report(files).problems.map(({ filename, line, column, reason }) => `${filename}:${line}:${column} ${reason}`);

const sound = {
  'macros.html': `<al-macro name="frame"><al-setdefault name="note"/><h1><al-usearg name="title"></h1><al-usearg name="note"><al-usearg></al-macro>
<al-macro name="page"><al-expand name="frame"><al-include name="parts/body.html"></al-expand></al-macro>
<al-lookup name="state"><al-item expr="1"><al-value expr="labels.open"></al-item></al-lookup>`,
  'parts/body.html': '<al-usearg>',
  'list.html': `<al-exec expr="total = 0">
<al-expand name="page" titleargexpr="user.first_name.upper()">
<al-for vars="room" expr="rooms"><al-exec expr="total += room.seats"><al-value expr="room.state" lookup="state"></al-for>
<al-for iter="b" expr="bookings"><al-value expr="b.value().when, b.index()"></al-for>
<al-value expr="total, len([g.name for g in guests])"><alx-calendar>
</al-expand>`,
  'base.tmpl': '#attr brand = 1\n$site.name\n#block body\n#end block\n',
  'child.tmpl':
    '#extends base\n#import re\n#def row($x): $x.y\n#def body\n#for $r in $rows\n$r.id $row($r) $brand $re.escape($q.strip)\n#end for\n#end def\n',
};

test('sound templates pass', () => {
  expect(check(createTempDirectory(sound), '.')).toMatchObject({ status: 0, stdout: 'no problems in 5 templates\n' });
});

test('a single file is checked against the macros beside it', () => {
  expect(check(createTempDirectory(sound), 'list.html').status).toBe(0);
});

test('every fault in a file is listed with its place', () => {
  const page = `<al-value expr="1 +">
<al-if expr="a b"><al-value><al-else></al-if>
<alx-calender>
<al-expand name="pgae"/>
<al-expand name="page" titelarg="x"/>
<al-value expr="1" lookup="stat">
<al-include name="gone.html">`;
  expect(problems({ ...sound, 'bad.html': page })).toEqual([
    expect.stringMatching(/^bad.html:1:20 /),
    expect.stringMatching(/^bad.html:2:16 /),
    'bad.html:2:19 <al-value> needs the attribute "expr"',
    'bad.html:3:1 <alx-calender> is not a known tag; did you mean "alx-calendar"?',
    'bad.html:4:1 macro "pgae" is not defined; did you mean "page"?',
    'bad.html:5:1 macro "page" uses no argument "titel"; did you mean "title"?',
    'bad.html:5:1 macro argument "title" is used but not set',
    'bad.html:6:1 lookup "stat" is not defined; did you mean "state"?',
    expect.stringMatching(/^bad.html:7:1 the template "gone.html" was not found/),
  ]);
});

test('Cheetah: syntax, parents and includes', () => {
  const files = {
    'a.tmpl': 'x\n#if $a\n',
    'b.tmpl': '#extends gone\n',
    'c.tmpl': '\n#include "gone.txt"\n#include source="text"\n#include $name\n',
  };
  expect(problems(files)).toEqual([
    expect.stringMatching(/^a.tmpl:\d+:\d+ .*#end if/),
    expect.stringMatching(/^b.tmpl:1:10 the template "gone.tmpl" was not found/),
    expect.stringMatching(/^c.tmpl:2:1 the template "gone.txt" was not found/),
  ]);
});

test('a value that cannot be escaped, as text with an excerpt', () => {
  const { status, stdout } = check(
    createTempDirectory({ 'a.html': '<al-if expr="a"><script></al-if><al-value expr="b">' }),
    'a.html',
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/^a.html:1:\d+: .*\n {4}1 \| <al-if.*\n.*\^\n1 problem in 1 template\n$/);
});

test('a folder without templates is an error', () => {
  expect(check(createTempDirectory({ 'a.txt': '<al-value>' }), '.')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--ext'),
  });
  expect(report({ 'a.txt': '<al-value>' }, '--ext', '.txt').problems).toHaveLength(1);
});

describe('T10: the names that a template needs', () => {
  test('are listed through includes, macros, lookups and parents', () => {
    const { names } = report(sound, '--names');
    expect(names['list.html']).toEqual([
      'bookings[].when',
      'guests[].name',
      'labels.open',
      'rooms[].seats',
      'rooms[].state',
      'user.first_name',
    ]);
    expect(names['child.tmpl']).toEqual(['q', 'rows[].id', 'site.name']);
  });

  test('as types, let TypeScript find a renamed field', () => {
    const cwd = createTempDirectory(sound);
    expect(check(cwd, '.', '--types', 'inputs.d.ts').status).toBe(0);
    const typeCheck = (room) => {
      const data = `{ user: { firstName: 'Ida' }, rooms: [room], bookings: [], guests: new Set([{ name: 1 }]), labels: { open: '' } }`;
      const program = `import type { TemplateInputs } from './inputs.js';\nconst room = ${room};\nexport const data: TemplateInputs['list.html'] = ${data};`;
      writeFileSync(join(cwd, 'use.ts'), program);
      const tsc = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--noEmit', '--target', 'es2022', 'use.ts'];
      return spawnSync(process.execPath, tsc, { cwd, encoding: 'utf8' }).stdout;
    };
    expect(typeCheck('{ seats: 1, state: 2, floor: 3 }')).toBe('');
    expect(typeCheck('{ capacity: 1, state: 2 }')).toContain('error TS');
  });

  test('as types, accept a Date or a Temporal value for the methods of datetime', () => {
    const cwd = createTempDirectory({
      'day.html': `<al-value expr="day.strftime('%x')">`,
      'use.ts': `import type { TemplateInputs } from './inputs.js';
export const data: TemplateInputs['day.html'][] = [
  { day: new Date() },
  { day: Temporal.Now.plainDateISO() },
  { day: { year: 2030 } },
];`,
    });
    expect(check(cwd, '.', '--types', 'inputs.d.ts').status).toBe(0);
    const tsc = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--noEmit', '--target', 'esnext', 'use.ts'];
    const { stdout } = spawnSync(process.execPath, tsc, { cwd, encoding: 'utf8' });
    expect(stdout.match(/^use\.ts\(\d+/gm)).toEqual(['use.ts(5']);
  });
});

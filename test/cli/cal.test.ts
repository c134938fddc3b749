import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { python } from '../calendar/python.js';
import { runCommand } from '../support/programs.js';

const words = (line) => line.split(' ').filter(Boolean);
const cal = (line, options) => runCommand('albatross', ['cal', ...words(line)], options);

/** Options that stop the command's clock at noon on `day`. */
function on(day) {
  const clock = `globalThis.Date = class extends Date { constructor() { super('${day}T12:00') } }`;
  return { env: { ...process.env, NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(clock)}` } };
}

describe.skipIf(!python)('prints the bytes of python -m calendar', () => {
  test.each([
    '2026',
    '2026 04 -w 4 -l 2',
    '--width=3 --lines 2 --spacing 3 --months 5 1999',
    '2026 2 -e utf-16',
    '-t html 2026',
    '--type html --css site.css --encoding ascii 33',
  ])('%s', (line) => {
    const expected = execFileSync(python, ['-m', 'calendar', ...words(line)], { encoding: 'latin1' });
    expect(cal(line, { encoding: 'latin1' }).stdout).toBe(expected);
  });
});

test.each([
  ['--count thursday last-month', '2021-10-31', '5'],
  ['--count Thursdays', '2021-10-31', '4'],
  ['--count thu last-month', '2027-01-15', '5'],
  ['--count sunday next-month', '2026-01-31', '4'],
  ['--count friday 2026 july', '2000-01-01', '5'],
  ['--count 4 2026-07', '2000-01-01', '5'],
  ['--count thursday this-year', '2026-06-01', '53'],
  ['', '2031-06-01', '2031'],
  ['last-month', '2026-03-31', 'February 2026'],
])('cal %s on %s', (line, day, firstLine) => {
  expect(cal(line, on(day)).stdout.split('\n')[0].trim()).toBe(firstLine);
});

test('a locale and a first weekday', () => {
  expect(cal('2026 3 -L de_DE.UTF-8 -f sunday').stdout).toContain('März 2026\nSo Mo Di Mi Do Fr Sa\n 1  2');
});

test('a month as a page, with references for what the encoding lacks', () => {
  expect(cal('2026 3 -t html -L de -e ascii').stdout).toContain('class="month">M&#228;rz 2026</th>');
});

test.each([
  ['2026 13', 2, /'13'.*must be 1-12/],
  ['12 2026', 2, /'2026'.*comes after the year/],
  ['soon', 2, /'soon'.*must be a year/],
  ['last-month 3', 2, /given twice/],
  ['--count caturday', 2, /'caturday'.*0 \(Monday\) to 6/],
  ['-w wide', 2, /'wide'.*whole number/],
  ['-L xx_YY', 1, /unknown locale "xx_YY"; must be/],
  ['-L ja -e ascii', 1, /ascii has no "月"/],
  ['-m 0', 1, /must be at least 1/],
])('cal %s is refused', (line, code, message) => {
  const { status, stdout, stderr } = cal(line);
  expect([status, stdout]).toEqual([code, '']);
  expect(stderr).toMatch(message);
});

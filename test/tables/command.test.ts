import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { createTempDirectory } from '../support/files.js';
import { runCommand } from '../support/programs.js';

const WARDS = 'Ward,For,Against\nHill,"15,133",8320\nDock,900,1400\nMill,12000,2000\n';

const table = (args, options) => runCommand('albatross', ['table', ...args], { input: WARDS, ...options });
function csv(args, input = WARDS) {
  const { stdout, stderr, status } = table([...args, '--to', 'csv'], { input });
  expect(status, stderr).toBe(0);
  return stdout.trimEnd().split('\n');
}

test('a report from standard input', () => {
  const args = ['--add', 'Lead=For - Against', '--sort', 'Lead:desc', '--cumsum', 'Sum=Lead', '--index', '--thousands'];
  expect(table(args)).toMatchObject({
    stderr: '',
    stdout: `|   | Ward |    For | Against |   Lead |    Sum |
|--:|:-----|-------:|--------:|-------:|-------:|
| 1 | Mill | 12,000 |   2,000 | 10,000 | 10,000 |
| 2 | Hill | 15,133 |   8,320 |  6,813 | 16,813 |
| 3 | Dock |    900 |   1,400 |   -500 | 16,313 |
`,
  });
});

describe('expressions', () => {
  test('each step waits for the columns it names', () => {
    const args = ['--where', 'Half < 8000', '--add', 'Half=Sum // 2', '--cumsum', 'Sum=For', '--sort', 'Ward'];
    expect(csv([...args, '--columns', 'Ward,Half'])).toEqual(['Ward,Half', 'Dock,450']);
  });

  test('rows are filtered before columns are calculated', () => {
    expect(csv(['--add', 'q=a / b', '--where', 'b'], 'a,b\n1,0\n4,2\n1,8')).toEqual(['a,b,q', '4,2,2.0', '1,8,0.125']);
  });

  test('awkward names, builtins of the same name, and text as typed', () => {
    const formulas = ['a=max(unit_price, Max)', "b=row['2024'] + row[1]", "c=text['Max'] + Zip", "d=f'{MAX:.1%}'"];
    const args = [...formulas.flatMap((formula) => ['--add', formula]), '--columns', 'a,b,c,d'];
    expect(csv(args, 'Unit price ($),Max,2024,Zip\n$3,0.50,10,007')[1]).toBe('3,13,0.50007,50.0%');
  });

  test('B9: arithmetic on a blank is blank, and a comparison with one is false', () => {
    const input = 'k,n\na,1\nb,\nc,n/a';
    expect(csv(['--add', 'm=n * 2', '--add', 'z=n or 0'], input)).toEqual(['k,n,m,z', 'a,1,2,1', 'b,,,0', 'c,n/a,,0']);
    expect(csv(['--where', 'n > 0'], input)).toEqual(['k,n', 'a,1']);
  });

  test('math, re and datetime need no import', () => {
    const args = ['--add', 'r=math.isqrt(For)', '--where', "re.match('D', Ward)", '--columns', 'r'];
    expect(csv(args)).toEqual(['r', '30']);
  });

  test('decimal commas', () => {
    expect(csv(['--add', 'c=a * b'], 'a;b\n1.000,25;2')[1]).toBe('"1.000,25",2,"2000,5"');
  });

  test.each([
    [['--add', 'x=For - Aginst'], WARDS, 'there is no column "Aginst"; did you mean "Against"?'],
    [['--add', 'x=For +'], WARDS, '--add x:1:6'],
    [['--add', 'x=For / (For - 900)'], WARDS, 'in row 2 ("Dock"), where column "For" is "900"'],
    [['--add', 'x=n * 2'], 'n\n12 kg', '"12 kg" is not a number'],
    [['--add', 'x=n - 2'], 'k,n\n,kg\na,1\nb,2', '--header-rows'],
    [['--add', 'x=n + 1'], 'k;n\na;1.250', '--decimal'],
  ])('%j names the fault', (args, input, message) => {
    expect(table(args, { input })).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  });
});

test('several sort keys, and a name that holds a comma', () => {
  expect(csv(['--sort', 'a,b:desc'], 'a,b\n2,1\n1,1\n1,2')).toEqual(['a,b', '1,2', '1,1', '2,1']);
  expect(csv(['--sort', 'a, b:desc', '--columns', 'a, b'], '"a, b",c\n1,x\n2,y')).toEqual(['"a, b"', '2', '1']);
});

test('guesses go to standard error, unless quiet', () => {
  const input = `Results\n${WARDS}Total,28033,11720\n`;
  expect(table(['--sort', 'For', '--fold', '2'], { input }).stderr).toMatch(/--fold has no effect.*--skip 0.*"Total"/s);
  expect(table(['-q'], { input }).stderr).toBe('');
});

test('saved pages stack into one CSV', () => {
  const page = (yes) =>
    `<table><tr><td>menu</table><table class=r><tr><th rowspan=2>Q<th colspan=2>County<tr><th>Yes<br>Votes<th>%<tr><td>Recall?<td>${yes}<td>64.5%</table>`;
  const cwd = createTempDirectory({ 'alpine.html': page('225'), 'del-norte.html': page('5,243') });
  const args = ['alpine.html', 'del-norte.html', '--select', '.r', '--source', 'Name', '--add', 'Yes=County_Yes_Votes'];
  expect(table([...args, '--columns', 'Name,Yes,County %', '-o', 'all.csv'], { cwd }).stderr).toBe('');
  expect(readFileSync(join(cwd, 'all.csv'), 'utf8')).toBe(
    'Name,Yes,County %\nalpine,225,64.5%\ndel-norte,5243,64.5%\n',
  );
});

test('--from and --delimiter override the guesses', () => {
  const cwd = createTempDirectory({ 'a.csv': '[{"k": 1}]', 'b.csv': 'a,b;c\n1,2;3\n' });
  const json = (...args) => JSON.parse(table([...args, '--to', 'json'], { cwd }).stdout);
  expect(json('a.csv', '--from', 'json')).toEqual([{ k: '1' }]);
  expect(json('b.csv')).toEqual([{ 'a,b': '1,2', c: '3' }]);
  expect(json('b.csv', '--delimiter', ',')).toEqual([{ a: '1', 'b;c': '2;3' }]);
  expect(table(['--from', 'xlsx'])).toMatchObject({ status: 1, stderr: expect.stringContaining('this is text') });
});

test('--locale shows a workbook with its separators', () => {
  const input = readFileSync('test/fixtures/tables/report.xlsx');
  expect(csv(['--sheet', '2'], input).join('\n')).toMatch(/\d,\d{3}\.\d/);
  expect(csv(['--sheet', '2', '--locale', 'de'], input).join('\n')).toMatch(/\d\.\d{3},\d/);
});

test.each([
  [['--literal', '--compact'], 'k\n*a*', '| \\*a\\* |'],
  [['--raw', '--to', 'html'], 'k\n<b>a</b>', '<b>a</b>'],
  [['--bom', '--to', 'csv'], 'k\na', '\ufeffk\na\n'],
  [['--thousands-in', 'b', '--to', 'tsv'], 'a,b\n12000,34000', '12000\t34,000'],
  [['--caption', 'R&D', '--to', 'latex'], 'k\na', '\\caption{R\\&D}'],
  [['--caption', 'R', '--label', 'tab:r', '--to', 'latex'], 'k\na', '\\label{tab:r}'],
])('%j shapes the output', (args, input, expected) => {
  expect(table(args, { input }).stdout).toContain(expected);
});

test('a workbook is recognised on standard input', () => {
  const input = readFileSync('test/fixtures/tables/report.xlsx');
  expect(csv(['--sheet', '2', '--where', 'Kind == "fraction"'], input)).toEqual(['Kind,Shown', 'fraction,2 3/4']);
});

test('from Markdown to Markdown, cells stay as written', () => {
  const input = '|k|\n|-|\n|<kbd>\\*</kbd> `a\\|b`|\n';
  expect(table(['--compact'], { input }).stdout).toBe('| k |\n|:---|\n| <kbd>\\*</kbd> `a\\|b` |\n');
});

test('a failure leaves the output file as it was', () => {
  const cwd = createTempDirectory({ 'out.tex': 'old' });
  expect(table(['--sort', 'Nope', '-o', 'out.tex'], { cwd }).status).toBe(1);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'out.tex'), 'utf8')]).toEqual([['out.tex'], 'old']);
  table(['-o', 'out.tex', '--part', 'body', '--group', '2'], { cwd });
  expect(readFileSync(join(cwd, 'out.tex'), 'utf8')).toContain('1400 \\\\\n\\addlinespace\nMill');
});

test('--normalize keeps each file in its own encoding', () => {
  const encodings = { 'a.md': ['utf-8', true], 'b.md': ['utf-16le', true], 'c.md': ['windows-1252', false] };
  const encoded = (text) =>
    Object.entries(encodings).map(([name, [encoding, addBOM]]) => [name, iconv.encode(text, encoding, { addBOM })]);
  const cwd = createTempDirectory(Object.fromEntries(encoded('5 €  \r\n\r\n|é|\r\n|-|\r\nend')));
  expect(
    table(['--normalize', '--in-place', '--encoding', 'windows-1252', ...Object.keys(encodings)], { cwd }).status,
  ).toBe(0);
  for (const [name, bytes] of encoded('5 €  \r\n\r\n| é |\r\n|---|\r\nend'))
    expect(readFileSync(join(cwd, name))).toEqual(bytes);
});

test.each([[['--add', 'For==1']], [['--group', 'x']], [['--normalize', '--index']], [['--in-place']]])(
  '%j is wrong usage',
  (args) => {
    expect(table(args).status).toBe(2);
  },
);

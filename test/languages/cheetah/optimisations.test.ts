// Each step must both leave its mark on the generated code and keep the output.
import { Template } from 'albatross-ts/cheetah';
import { describe, expect, test } from 'vitest';

const codeOf = (source) => new Template(source).generatedClassCode();
const fill = (source, data = {}) => String(new Template(source, { searchList: [data] }));
const caught = (source) => `#try#${source}#except#!#end try#`;

test('joinText makes one piece of the text around a comment', () => {
  expect(codeOf('north#* gap *#west')).toContain('"northwest"');
  expect(fill('north#* gap *#west')).toBe('northwest');
});

describe('foldIntoBranches', () => {
  const source = '<#if $wet#oar#else#sail#end if#>';

  test('copies the text around a choice into each branch', () => {
    expect(codeOf(source)).toMatch(/"<oar>"[\s\S]*"<sail>"/);
    expect([fill(source, { wet: true }), fill(source, { wet: false })]).toEqual(['<oar>', '<sail>']);
  });

  test('leaves long text in one place', () => {
    const long = 'x'.repeat(400);
    const copies = (text) => codeOf(text).split(long).length;
    expect(copies(long + source)).toBe(copies(long));
  });

  test('leaves text where it is when the test may fail and be caught', () => {
    expect(fill(caught(source))).toBe('<!');
  });
});

describe('carryAcrossPasses', () => {
  const source = '#for $n in $numbers#[${6 // $n}]#end for#';

  test('joins the end of one pass to the start of the next', () => {
    expect(codeOf(source)).toContain('"]["');
    expect([[], [1], [1, 2, 3]].map((numbers) => fill(source, { numbers }))).toEqual(['', '[6]', '[6][3][2]']);
  });

  test('leaves a loop that jumps or may be cut short', () => {
    expect(fill('#for $n in 1, 2, 3#[$n#if $n == 2##break##end if#]#end for#')).toBe('[1][2');
    expect(fill(caught(source), { numbers: [1, 0] })).toBe('[6][!');
  });
});

describe('direct calls', () => {
  const cell = '#def cell($n): <$n>\n';

  test("let a template's own method write to the output", () => {
    expect(codeOf(`${cell}$cell(1)`)).toContain('cheetahWriteDirectly');
    expect(fill(`${cell}$cell(1)`)).toBe('<1>');
  });

  test('give way to a local or global of the same name, and to a filter', () => {
    expect(fill(`${cell}#set $cell = str\n$cell(1)`)).toBe('1');
    expect(fill(`${cell}#set global $cell = str\n$cell(1)`)).toBe('1');
    expect(fill(`${cell}#filter MaxLen\n\${cell(1), maxlen=2}#end filter`)).toBe('<1');
  });
});

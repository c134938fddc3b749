import { AlbatrossError, compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 4), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };
const timeout = Math.max(60_000, runs.numRuns * 20);

const words = (text) => fc.constantFrom(...text.split(' '));
const tagName = words(
  'value exec if elif else for tree lookup item macro expand setarg usearg setdefault include input select option textarea form a img td script br flush comment require',
);
const attributeName = words(
  'expr name iter vars cols pagesize prepare continue lazy type value valueexpr optionexpr nameexpr alias list noescape whitespace lookup date label xarg xargexpr idexpr onclickexpr hrefexpr checkedbool nextpage treefold typeexpr',
);
const piece = fc.oneof(
  words(
    `a xs d i m 0 1 2 . , ( ) [ ] { } : = + * % ' \\" \\ \` $ ; */ // radio lambda yield return None *a if for in not del import x.y`,
  ),
  fc.constantFrom(' ', '\n', '\u2028', '${boom()}', '");boom("', "');boom('"),
);
const attribute = fc.tuple(
  attributeName,
  fc.option(
    fc.oneof(
      words('a xs d i m 1'),
      fc.array(piece, { maxLength: 6 }).map((parts) => parts.join('')),
    ),
  ),
);
const attributes = fc
  .array(attribute, { maxLength: 4 })
  .map((list) => list.map(([name, value]) => (value === null ? ` ${name}` : ` ${name}="${value}"`)).join(''));
const { template } = fc.letrec((tie) => ({
  template: fc.array(tie('node'), { maxLength: 4 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 4 },
    piece,
    words('<script> </script> <a href=" " > <!-- --> <al- </al-if>'),
    fc.tuple(tagName, attributes).map(([name, rest]) => `<al-${name}${rest}/>`),
    fc
      .tuple(tagName, attributes, tie('template'))
      .map(([name, rest, body]) => `<al-${name}${rest}>${body}</al-${name}>`),
  ),
}));

async function outcome(action) {
  try {
    return await action();
  } catch (error) {
    // A fault of JavaScript's own here would mean that the compiler or the runtime is wrong.
    if (
      !(error instanceof AlbatrossError) ||
      [SyntaxError, ReferenceError, TypeError].includes(error.cause?.constructor)
    )
      throw error;
    return error.message;
  }
}

test('any template gives a result or one of our errors, the same with and without awaiting', { timeout }, async () => {
  const data = () => ({ a: 'text', xs: [1, [2, 3]], d: { children: [], x: null } });
  globalThis.boom = () => expect.unreachable('template text ran as JavaScript');
  const property = fc.property(template, fc.boolean(), async (source, python2) => {
    const plain = await outcome(() => compile(source, { python2 }).render(data()));
    expect(await outcome(() => compile(source, { python2 }).renderAsync(data()))).toBe(plain);
  });
  await fc.assert(property, runs);
});

test('any text stays text in every place where the compiler copies it', { timeout }, async () => {
  const property = fc.property(
    fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.array(piece).map((parts) => parts.join('')),
    ),
    (raw) => {
      const text = `.${raw.replace(/["\\<]/g, '')}`;
      const source = `<al-macro name="${text}">${text}<al-usearg name="x"></al-macro><al-expand name="${text}" xarg="${text}"/><al-b id="${text}"/>`;
      expect(compile(source, { filename: raw, path: [] }).render()).toBe(`${text}${text}<b id="${text}"></b>`);
    },
  );
  await fc.assert(property, { ...runs, numRuns: runs.numRuns / 5 });
});

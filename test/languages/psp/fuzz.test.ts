import { compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  assertSound,
  continuer,
  expression,
  joined,
  oneOf,
  opener,
  runs,
  statement,
  text,
  timeout,
} from '../../support/fuzzing.js';

const script = fc.oneof(statement, oneOf('res.write(a)|self.m()|self.write(1)|res.flush()|self = 1|res = 1'));
const { template } = fc.letrec((tie) => ({
  template: joined(tie('node'), 4),
  node: fc.oneof(
    { maxDepth: 4 },
    text,
    oneOf('<%|%>|<%end%>|<%--|--%>|<%@ page method="m" %>|<%@ page imports="math:*" %>|<%@ include file="x" %>|<psp:'),
    expression.map((code) => `<%= ${code} %>`),
    script.map((code) => `<% ${code} %>`),
    fc.tuple(opener, script).map(([head, code]) => `<%\n${head}\n  ${code}\n%>`),
    fc
      .tuple(oneOf('method name="m"|class|file'), script)
      .map(([tag, code]) => `<psp:${tag}>${code}</psp:${tag.split(' ')[0]}>`),
    fc.tuple(opener, tie('template')).map(([head, body]) => `<% ${head} %>${body}<%end%>`),
    fc
      .tuple(opener, tie('template'), continuer, tie('template'))
      .map(([head, body, next, rest]) => `<% ${head} %>${body}<% ${next} %>${rest}<%end%>`),
  ),
}));

test('any page gives a result or one of our errors, the same with and without awaiting', { timeout }, () =>
  assertSound(template, fc.record({ syntax: fc.constant('psp'), python2: fc.boolean() })),
);

test('text without markup stays as it is', { timeout }, async () => {
  const property = fc.property(fc.oneof(fc.string({ unit: 'binary' }), joined(text, 8)), (raw) => {
    const plain = `.${raw.replaceAll('%', '')}`;
    expect(compile(`${plain}<%= 1 %>${plain}`, { syntax: 'psp' }).render()).toBe(`${plain}1${plain}`);
  });
  await fc.assert(property, { ...runs, numRuns: runs.numRuns / 5 });
});

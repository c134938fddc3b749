import * as fc from 'fast-check';
import { test } from 'vitest';
import {
  assertSound,
  continuer,
  expression,
  joined,
  oneOf,
  opener,
  statement,
  text,
  timeout,
} from '../../support/fuzzing.js';

const { template } = fc.letrec((tie) => ({
  template: joined(tie('node'), 4),
  node: fc.oneof(
    { maxDepth: 4 },
    text,
    oneOf('@|\n-\n|\n+\n|\r\n=\r\n'),
    expression.map((code) => `@${code}@`),
    statement.map((code) => `\n+ ${code}\n`),
    fc.tuple(opener, tie('template')).map(([head, body]) => `\n+ ${head}\n${body}\n-\n`),
    fc
      .tuple(opener, tie('template'), continuer, tie('template'))
      .map(([head, body, next, rest]) => `\n+ ${head}\n${body}\n= ${next}\n${rest}\n-\n`),
  ),
}));

const yaptu = fc.constantFrom({}, { onError: (code) => code }, { expression: /@?([a-z]*)/, start: /\+?/, end: /-/ });

test('any template gives a result or one of our errors, the same with and without awaiting', { timeout }, () =>
  assertSound(template, fc.record({ syntax: fc.constant('yaptu'), python2: fc.boolean(), yaptu })),
);

import type { TemplateTree } from '../../compiler/tree.js';
import { walk } from '../../compiler/walk.js';
import type { Expression } from '../../python/syntax/ast.js';
import { type Argument, BUILT, concatenateArguments, isTranslator, type Messages } from './messages.js';

function argumentOf(expression: Expression | undefined): Argument {
  if (expression?.kind === 'Constant') return typeof expression.value === 'string' ? expression.value : undefined;
  if (expression?.kind === 'FString') return BUILT;
  if (expression?.kind !== 'Binary') return undefined;
  const [left, right] = [expression.left, expression.right].map(argumentOf);
  if (expression.operator === '+') return concatenateArguments(left, right);
  return (left ?? right) === undefined ? undefined : BUILT;
}

/** Returns one argument for each branch of a conditional, as in `_('Create' if is_new else 'Save')`. */
function evaluateAlternatives(expression: Expression): Argument[] {
  if (expression.kind === 'Conditional') return [expression.ifTrue, expression.ifFalse].flatMap(evaluateAlternatives);
  if (expression.kind === 'Logical') return [expression.left, expression.right].flatMap(evaluateAlternatives);
  return [argumentOf(expression)];
}

const textOf = (expression: Expression | undefined): string | undefined => {
  const argument = argumentOf(expression);
  return typeof argument === 'string' ? argument : undefined;
};

export function extractFromTemplate({ routines, source }: TemplateTree, messages: Messages): void {
  const found: [at: number, add: () => void][] = [];
  walk(
    routines.flatMap(({ body }) => body),
    (part) => {
      if (part.kind === 'Call' && 'name' in part.callee && isTranslator(part.callee.name)) {
        const { name, at } = part.callee;
        found.push([at, () => messages.addCall(name, part.positional.map(evaluateAlternatives), source, at)]);
      } else if (part.kind === 'Intrinsic' && part.name === 'cheetahTranslation') {
        const [, body = '', id, plural, , context] = part.arguments.map(textOf);
        const message = { id: id ?? body.trim().replace(/\r\n?/g, '\n'), plural, context };
        found.push([part.at, () => messages.add(message, source, part.at)]);
      }
      return true;
    },
  );
  for (const [, add] of found.sort(([a], [b]) => a - b)) add();
}

import type { Expression } from '../../python/syntax/ast.js';

/** An expression that gives the same value when it is written again, such as `rows[i].owner`. */
export interface Path {
  readonly text: string;
  /** The variables that it depends on. */
  readonly names: readonly string[];
}

export const pathOfName = (name: string): Path => ({ text: name, names: [name] });
export const pathWithin = ({ text, names }: Path, name: string): Path => ({ text: `${text}.${name}`, names });

export const constantText = (expression: Expression | undefined): string | undefined =>
  expression?.kind === 'Constant' && typeof expression.value === 'string' ? expression.value : undefined;

function joined(start: Path | undefined, parts: (Path | undefined)[], open: string, close: string): Path | undefined {
  if (!start || !parts.every((part) => part !== undefined)) return undefined;
  const text = start.text + open + parts.map((part) => part.text).join(', ') + close;
  return { text, names: [start, ...parts].flatMap(({ names }) => names) };
}

/** `a['b']` has the path of `a.b`. `autoCalled` holds those of Cheetah's placeholders that called a function. */
export function pathOf(expression: Expression, autoCalled: WeakSet<Expression>): Path | undefined {
  const of = (inner: Expression): Path | undefined => pathOf(inner, autoCalled);
  switch (expression.kind) {
    case 'Name':
    case 'Placeholder':
      return pathOfName(expression.name);
    case 'NamedExpression':
      return of(expression.target);
    case 'Constant': {
      const { value } = expression;
      return { text: typeof value === 'string' ? `'${value}'` : String(value ?? 'None'), names: [] };
    }
    case 'Unary':
      return expression.operator === '-'
        ? joined({ text: '-', names: [] }, [of(expression.operand)], '', '')
        : undefined;
    case 'Attribute':
    case 'MappedAttribute': {
      const object = of(expression.object);
      return object && pathWithin(object, expression.name);
    }
    case 'Subscript': {
      const [object, key] = [of(expression.object), constantText(expression.index)];
      return object && key !== undefined ? pathWithin(object, key) : joined(object, [of(expression.index)], '[', ']');
    }
    case 'AutoCall':
      return autoCalled.has(expression) ? joined(of(expression.value), [], '(', ')') : of(expression.value);
    case 'Call':
      return expression.keywords.length > 0
        ? undefined
        : joined(of(expression.callee), expression.positional.map(of), '(', ')');
    default:
      return undefined;
  }
}

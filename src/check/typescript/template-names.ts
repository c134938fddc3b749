// Which templates an expression of the program may name.
import type { Span } from '../types/type.js';
import type { HostTypes } from './host-types.js';
import { eachNode, is, isText, spanOf } from './nodes.js';
import type { TsNode, TsType } from './program.js';

export interface TemplateName {
  /** A pattern stands for a name with a computed part. */
  readonly name: string | RegExp;
  readonly span: Span;
}

const LOOKS_LIKE_TEMPLATE = /\.(?:html?|tmpl|psp|yaptu)$/;
const MOST_NAMES = 100;

/** The strings that a type allows, if they can be listed. */
export function literalsOf(types: HostTypes, type: TsType): string[] | undefined {
  const values = types.convert(type).arms.flatMap((arm) => (arm.kind === 'none' ? [] : [arm.value]));
  return values.length > 0 && values.every((value) => value !== undefined) ? values.map(String) : undefined;
}

function expand(types: HostTypes, { head, templateSpans = [] }: TsNode): (string | RegExp)[] {
  let names: string[] = [head?.text ?? ''];
  for (const { expression, literal } of templateSpans) {
    const values = expression && literalsOf(types, types.program.checker.getTypeAtLocation(expression));
    if (!values || names.length * values.length > MOST_NAMES) {
      const pieces = [head, ...templateSpans.map((span) => span.literal)].map((piece) => piece?.text ?? '');
      const pattern = pieces.map((piece) => piece.replace(/\W/g, '\\$&')).join('[^/]+');
      // Without a start of its own it would match every template.
      return pieces[0] ? [new RegExp(`^${pattern}$`)] : [];
    }
    names = names.flatMap((name) => values.map((value) => name + value + literal.text));
  }
  return names;
}

/** The names that are spelt out in a node, or in the constants and functions that it uses. */
function spelledIn(types: HostTypes, root: TsNode, depth: number): TemplateName[] {
  const { program } = types;
  const found: TemplateName[] = [];
  const visit = (node: TsNode): boolean => {
    if (isText(program, node) && LOOKS_LIKE_TEMPLATE.test(node.text)) {
      found.push({ name: node.text, span: spanOf(program, node) });
    } else if (
      is(program, node, 'TemplateExpression') &&
      LOOKS_LIKE_TEMPLATE.test(node.templateSpans?.at(-1)?.literal.text ?? '')
    ) {
      found.push(...expand(types, node).map((name) => ({ name, span: spanOf(program, node) })));
      return false;
    } else if (depth > 0 && is(program, node, 'Identifier')) {
      const symbol = program.checker.getSymbolAtLocation(node);
      for (const declaration of symbol ? program.resolveDeclarations(symbol) : []) {
        const value =
          is(program, declaration, 'VariableDeclaration', 'FunctionDeclaration') &&
          (declaration.initializer ?? declaration.body);
        // A call's arguments, such as those of `createApp`, are no part of its value.
        if (value && !is(program, value, 'CallExpression', 'NewExpression'))
          found.push(...spelledIn(types, value, depth - 1));
      }
    }
    return true;
  };
  if (visit(root)) eachNode(root, visit);
  return found;
}

export function templateNames(types: HostTypes, node: TsNode): TemplateName[] {
  const { program } = types;
  const span = spanOf(program, node);
  if (isText(program, node)) return [{ name: node.text, span }];
  const spelled = spelledIn(types, node, 1);
  if (spelled.length > 0) return spelled;
  const type = program.checker.getTypeAtLocation(node);
  const [signature] = program.checker.getSignaturesOfType(type, 0);
  const result = signature ? program.checker.getReturnTypeOfSignature(signature) : type;
  return literalsOf(types, result)?.map((name) => ({ name, span })) ?? [];
}

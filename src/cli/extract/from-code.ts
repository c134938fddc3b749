// Finds messages in TypeScript, JavaScript and JSX.
import type { ParseError, ParserPlugin } from '@babel/parser';
import type { Source } from '../../errors/source.js';
import { TemplateError } from '../../errors/template-error.js';
import { onDemand } from '../../text/on-demand.js';
import {
  type Argument,
  BUILT,
  concatenateArguments,
  isTranslator,
  type Messages,
  mentionsTranslator,
} from './messages.js';

const loadBabel = onDemand<typeof import('@babel/parser')>(() => require('@babel/parser'));

type SyntaxTree = ReturnType<typeof import('@babel/parser').parse>;
type Expression = Extract<SyntaxTree['program']['body'][number], { type: 'ExpressionStatement' }>['expression'];
type Call = Extract<Expression, { type: 'CallExpression' | 'OptionalCallExpression' }>;
type Operand =
  Call['arguments'][number] | Call['callee'] | Extract<Expression, { type: 'MemberExpression' }>['property'];

function parseCode({ text, filename }: Source): SyntaxTree {
  const plugins: ParserPlugin[] = [
    'decorators',
    'decoratorAutoAccessors',
    'deferredImportEvaluation',
    'sourcePhaseImports',
  ];
  if (/\.[cm]?tsx?$/i.test(filename)) plugins.push(['typescript', { dts: /\.d\.[cm]?ts$/i.test(filename) }]);
  // In a .ts file, `<T>` starts a type assertion.
  if (!/\.[cm]?ts$/i.test(filename)) plugins.push('jsx');
  // With errorRecovery, only an error that prevents a complete tree is thrown.
  return loadBabel().parse(text, {
    sourceType: 'unambiguous',
    plugins,
    errorRecovery: true,
    attachComment: false,
    allowAwaitOutsideFunction: true,
  });
}

/** Removes the wrappers that do not change a value: `x!`, `x as T`, `x satisfies T`, `<T>x` and `(0, x)`. */
function unwrapExpression(node: Operand): Operand {
  switch (node.type) {
    case 'TSNonNullExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return unwrapExpression(node.expression);
    case 'SequenceExpression':
      return unwrapExpression(node.expressions.at(-1) as Expression);
    default:
      return node;
  }
}

function evaluateArgument(argument: Operand): Argument {
  const node = unwrapExpression(argument);
  if (node.type === 'StringLiteral') return node.value;
  if (node.type === 'TemplateLiteral')
    return node.expressions.length > 0 ? BUILT : (node.quasis[0]?.value.cooked ?? BUILT);
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return undefined;
  return concatenateArguments(evaluateArgument(node.left), evaluateArgument(node.right));
}

/** Returns one argument for each branch of a conditional, as in `_(isNew ? 'Create' : 'Save')`. */
function evaluateAlternatives(argument: Operand): Argument[] {
  const node = unwrapExpression(argument);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(evaluateAlternatives);
  if (node.type === 'LogicalExpression') return [node.left, node.right].flatMap(evaluateAlternatives);
  return [evaluateArgument(node)];
}

/** Returns the name of the called function or method, and the offset of that name. */
function getCalleeName(call: Call): { name: Argument; offset: number } {
  const callee = unwrapExpression(call.callee);
  const isMember = callee.type === 'MemberExpression' || callee.type === 'OptionalMemberExpression';
  const node = isMember ? callee.property : callee;
  const identifier = node.type === 'Identifier' ? node.name : undefined;
  return { name: isMember && callee.computed ? evaluateArgument(node) : identifier, offset: node.start ?? 0 };
}

/** Iterative, since generated code nests deeper than the call stack allows. */
function findCalls(tree: SyntaxTree): Call[] {
  const calls: Call[] = [];
  const pending: object[] = [tree.program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { type } = node as { type?: string };
    if (type === 'CallExpression' || type === 'OptionalCallExpression') calls.push(node as Call);
    for (const child of Object.values(node)) if (Array.isArray(child) || child?.type) pending.push(child);
  }
  return calls;
}

/** Adds the messages of `source` to `messages`. Returns the syntax error, if there is one. */
export function extractFromCode(source: Source, messages: Messages): TemplateError[] {
  if (!mentionsTranslator(source.text)) return [];
  let tree: SyntaxTree;
  try {
    tree = parseCode(source);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const { message, pos } = error as ParseError;
    return [new TemplateError('syntax', message.replace(/\.? \(\d+:\d+\)$/, ''), source.position(pos))];
  }
  const calls = findCalls(tree).map((call) => ({ call, ...getCalleeName(call) }));
  for (const { call, name, offset } of calls.sort((a, b) => a.offset - b.offset)) {
    if (typeof name === 'string' && isTranslator(name)) {
      messages.addCall(name, call.arguments.map(evaluateAlternatives), source, offset);
    }
  }
  return [];
}

// Where the program names a property. TypeScript's API has no rename.
import type { Expression } from 'typescript/ast';
import type { Span } from '../types/type.js';
import { eachNode, is, isText, ownFiles, spanOf, spansOf } from './nodes.js';
import type { Program, TsNode, TsSymbol, TsType } from './program.js';

export interface Mention extends Span {
  /** The properties that it stands for. A property of an object literal is also the one that it implements. */
  readonly declarations: readonly Span[];
  /** As in `{ name }`, where a variable has the same name and keeps it. */
  readonly isShorthand: boolean;
  /** It declares something that is no property, such as an exported function. */
  readonly isVariable: boolean;
}

function propertiesOf(program: Program, type: TsType | undefined, name: string): TsSymbol[] {
  if (!type) return [];
  return (type.isUnionType() ? type.getTypes() : [type]).flatMap((part) => {
    const awaited = program.checker.getPropertyOfType(part, 'then') ? program.checker.getAwaitedType(part) : part;
    return (awaited && program.checker.getPropertyOfType(awaited, name)) ?? [];
  });
}

function mentionAt(program: Program, node: TsNode, name: string): Mention | undefined {
  const { checker } = program;
  const parent = node.parent;
  const owner = parent.parent;
  const span = spanOf(program, node);
  const isName = parent.name === node;
  const own: Span[] = [];
  let symbols: TsSymbol[];
  let isShorthand = is(program, parent, 'ShorthandPropertyAssignment');
  if (isName && owner && is(program, owner, 'ObjectLiteralExpression')) {
    own.push(span);
    symbols = propertiesOf(program, checker.getContextualType(owner as Expression), name);
  } else if (owner && is(program, owner, 'ObjectBindingPattern') && (parent.propertyName ?? parent.name) === node) {
    if (parent.dotDotDotToken) return undefined;
    isShorthand = parent.propertyName === undefined;
    symbols = propertiesOf(program, checker.getTypeAtLocation(owner), name);
  } else {
    const holder = is(program, owner, 'Constructor') ? owner?.parent : owner;
    const bases = (isName && holder?.heritageClauses?.flatMap(({ types }) => types)) || [];
    const inherited = bases.flatMap((base) => propertiesOf(program, checker.getTypeAtLocation(base), name));
    symbols = [checker.getSymbolAtLocation(node) ?? [], inherited].flat();
  }
  const isVariable = isName && is(program, parent, 'VariableDeclaration', 'FunctionDeclaration', 'ClassDeclaration');
  const declarations = [...own, ...symbols.flatMap((symbol) => spansOf(program, symbol))];
  return { ...span, declarations, isShorthand, isVariable };
}

/** Every place in the project's own code that has this name. */
export function mentionsOf(program: Program, name: string): Mention[] {
  const mentions: Mention[] = [];
  for (const file of ownFiles(program, true).filter(({ text }) => text.includes(name))) {
    eachNode(file, (node) => {
      const isNamed = (is(program, node, 'Identifier') || isText(program, node)) && node.text === name;
      const mention = isNamed && mentionAt(program, node, name);
      if (mention && mention.declarations.length > 0) mentions.push(mention);
      return true;
    });
  }
  return mentions;
}

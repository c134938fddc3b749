import { resolve } from 'node:path';
import type { Node, SyntaxKind } from 'typescript/ast';
import type { Span } from '../types/type.js';
import type { Program, TsFile, TsNode, TsSymbol } from './program.js';

export type KindName = keyof typeof SyntaxKind;

export const is = ({ typescript }: Program, node: { kind: SyntaxKind } | undefined, ...kinds: KindName[]): boolean =>
  node !== undefined && kinds.some((kind) => typescript.SyntaxKind[kind] === node.kind);

export const isText = (program: Program, node: TsNode | undefined): node is TsNode & { text: string } =>
  is(program, node, 'StringLiteral', 'NoSubstitutionTemplateLiteral');

/** Visits all that a node holds, parents first. Returning false skips a node's contents. */
export function eachNode(root: Node, visit: (node: TsNode) => boolean | undefined): void {
  const enter = (node: Node): undefined => {
    if (visit(node as TsNode) !== false) node.forEachChild(enter);
  };
  root.forEachChild(enter);
}

/** Where a node stands. That of a string leaves out its quotes. */
export function spanOf(program: Program, node: TsNode): Span {
  const quote = Number(isText(program, node));
  return { file: resolve(node.getSourceFile().fileName), start: node.getStart() + quote, end: node.end - quote };
}

export const spansOf = (program: Program, symbol: TsSymbol): Span[] =>
  program.resolveDeclarations(symbol).map((node) => spanOf(program, node.name ?? node));

const DECLARATIONS = /\.d\.[cm]?ts$/;

export const isLibrary = (file: string): boolean => /[\\/]node_modules[\\/]|^bundled:/.test(file);

/** The names of the files that the project's authors wrote. */
export const ownFileNames = ({ fileNames }: Program): string[] => fileNames.filter((name) => !isLibrary(name));

export const ownFiles = (program: Program, withDeclarations = false): TsFile[] =>
  ownFileNames(program)
    .filter(
      (name) =>
        !name.endsWith('.json') && (!DECLARATIONS.test(name) || (withDeclarations && program.rootNames.includes(name))),
    )
    .flatMap((name) => program.getFile(name) ?? []);

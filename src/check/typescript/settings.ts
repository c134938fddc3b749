// The options of an application, as far as its source spells them out.
import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { eachNode, is, isText } from './nodes.js';
import type { Program, TsNode } from './program.js';

/** One `templatePath`, with the options beside it. */
export interface TemplateSettings {
  readonly folders: readonly string[];
  /** The file that holds it. */
  readonly file: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** Those that change how a template is read. */
const OPTIONS = new Set(['python2', 'exact', 'escape', 'encoding', 'features']);

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

function textsIn(program: Program, root: TsNode, followsNames: boolean): string[] {
  const texts: string[] = [];
  const visit = (node: TsNode): undefined => {
    if (isText(program, node)) texts.push(node.text);
    else if (is(program, node, 'TemplateTail')) texts.push(`.${node.text}`);
    else if (followsNames && is(program, node, 'Identifier')) {
      const symbol = is(program, node.parent, 'ShorthandPropertyAssignment')
        ? program.checker.getShorthandAssignmentValueSymbol(node.parent)
        : program.checker.getSymbolAtLocation(node);
      const [declaration] = symbol ? program.resolveDeclarations(symbol) : [];
      const value = is(program, declaration, 'VariableDeclaration') && declaration?.initializer;
      if (value) texts.push(...textsIn(program, value, false));
    }
  };
  visit(root);
  eachNode(root, visit);
  return texts;
}

function literalOf(program: Program, node: TsNode | undefined): unknown {
  if (isText(program, node)) return node.text;
  if (node && is(program, node, 'ArrayLiteralExpression')) return textsIn(program, node, false);
  return is(program, node, 'TrueKeyword') ? true : is(program, node, 'FalseKeyword') ? false : undefined;
}

/** `property` is the `templatePath` of an object. Its strings lead from its file's folder or from the project's. */
export function settingsAt(program: Program, property: TsNode, projectFolder: string): TemplateSettings {
  const file = resolve(property.getSourceFile().fileName);
  const value = property.initializer ?? (property.name as TsNode);
  const folders = (value.elements ?? [value]).flatMap((node) => {
    const texts = textsIn(program, node, true);
    const bases = isText(program, node) ? [projectFolder, dirname(file)] : [dirname(file), projectFolder];
    return texts.length === 0
      ? []
      : ([...bases.map((base) => join(base, ...texts)), ...texts.filter(isAbsolute)]
          .map((path) => resolve(path))
          .find(isFolder) ?? []);
  });
  const options = (property.parent?.properties ?? []).flatMap(({ name, initializer }) => {
    const literal = OPTIONS.has(name?.text ?? '') ? literalOf(program, initializer) : undefined;
    return literal === undefined ? [] : [[name?.text, literal]];
  });
  return { folders, file, options: Object.fromEntries(options) };
}

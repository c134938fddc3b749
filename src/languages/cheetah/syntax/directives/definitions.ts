// Directives that shape the template's class.
import { constant, evaluate, intrinsic, machinery, when, write } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import { holds } from '../../../../compiler/walk.js';
import type { Call, Expression, Parameter } from '../../../../python/syntax/ast.js';
import { type Arguments, parseArguments, parseParameters } from '../../../../python/syntax/parse.js';
import { CodeScanner } from '../code-scanner.js';
import { MethodBuilder } from '../method-builder.js';
import { filtered, onScope } from '../output.js';
import type { Directive, ParserState, Tag } from '../state.js';

function parenthesised(state: ParserState, isPlain: boolean) {
  const { cursor } = state;
  const open = cursor.index++;
  const { code } = new CodeScanner(cursor, state).enclosed(open, { isPlain });
  cursor.index++;
  cursor.skipBlanks();
  return code;
}

/** A name with its optional `$` and parameter list. */
export function signature(state: ParserState): { name: string; parameters: Parameter[] } {
  const { cursor } = state;
  cursor.take(state.settings.cheetahVarStartToken);
  const name = cursor.name();
  cursor.skipBlanks();
  const parameters = cursor.peek() === '(' ? parseParameters(parenthesised(state, true), state) : [];
  return { name, parameters: parameters[0]?.name === 'self' ? parameters.slice(1) : parameters };
}

function openClosure(
  state: ParserState,
  name: string,
  parameters: Parameter[],
  decorators: Expression[],
  at: number,
): void {
  const body: Node[] = [];
  const { useSearchList } = state.settings;
  state.add({ kind: 'FunctionDefinition', name, parameters, decorators, body, at });
  const close = (): void => {
    state.settings = { ...state.settings, useSearchList };
  };
  state.openBlock({ kind: 'closure', body, close }, at);
  state.settings = { ...state.settings, useSearchList: false };
}

/**
 * Writes what a method gives. One that a template defined writes straight to the output, so that it streams;
 * any other is called for its value.
 */
function writeMethod(state: ParserState, method: Expression, label: string, isBlock: boolean): Node[] {
  const { at } = method;
  const callee = state.template.register(at);
  const call: Call = {
    kind: 'Call',
    callee: onScope('cheetahBind', [callee], at),
    positional: [],
    keywords: [],
    at,
  };
  const invoke: Node = { kind: 'Invoke', name: 'cheetahWriteMethod', arguments: [callee], at };
  const streams = onScope('cheetahStreams', [callee, constant(isBlock, at)], at);
  // Cheetah gives a block the transaction to write to, and drops what it returns.
  const trans = { name: 'trans', value: { kind: 'Name' as const, name: 'trans', at } };
  const asBlock = state.exact ? evaluate({ ...call, keywords: [trans] }) : write(call);
  const choice = when(streams, [invoke], [isBlock ? asBlock : filtered(state, call, label)]);
  // The Pass keeps a one-line #else from attaching to the choice.
  return [{ kind: 'Assign', targets: [callee], value: method, at }, choice, { kind: 'Pass', at }];
}

function writeBlock(state: ParserState, name: string, at: number): void {
  const { includeBlockMarkers, blockMarkerStart, blockMarkerEnd } = state.settings;
  const mark = ([before = '', after = '']: readonly string[]): void => {
    if (includeBlockMarkers) state.method.addText(`${before}${name}${after}`, at);
  };
  mark(blockMarkerStart);
  state.add(
    ...writeMethod(state, onScope('cheetahBlock', [constant(name, at)], at), state.spell(`block ${name}`), true),
  );
  mark(blockMarkerEnd);
  state.add();
}

const define: Directive = (state, tag) => {
  const { cursor, settings, decorators } = state;
  const { at } = tag;
  const { name, parameters } = signature(state);
  const isNested =
    tag.name === 'def' && settings.allowNestedDefScopes && state.openTags.some((open) => open.name === 'def');
  state.decorators = [];
  const open = (): void => {
    if (isNested || tag.name === 'closure') {
      openClosure(state, name, parameters, decorators, at);
      return;
    }
    if (tag.name === 'block') writeBlock(state, name, at);
    const method = Object.assign(new MethodBuilder(name, state.spell(`${tag.name} ${name}`), at), {
      parameters,
      decorators,
    });
    state.template.addMethod(method);
    state.openMethod(method);
  };
  if (state.seesOneLineBody || (settings.allowEmptySingleLineMethods && cursor.peek() === ':')) {
    open();
    state.skipColon();
    state.parseUntil(cursor.lineEnd());
    state.close();
    state.closeTag(tag);
    return;
  }
  state.code({ isPlain: true });
  state.closeTag({ ...tag, lineEnd: cursor.lineEnd() });
  state.openTags.push(tag);
  open();
};

function parentClass(state: ParserState): Expression {
  const { cursor } = state;
  const { at } = cursor;
  const path = cursor.read(/[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*/y);
  if (path === '') throw cursor.expected('the name of a template or class');
  cursor.skipBlanks();
  const names = path.split('.');
  if (names.length > state.nesting) throw state.fault('this name has too many parts', at, 'limit-exceeded');
  const isImported = names.some((_, index) => state.template.hasImported(names.slice(0, index + 1).join('.')));
  if (!isImported) return intrinsic('cheetahImportClass', [state.template.definition, constant(path, at)], at);
  const root: Expression = { kind: 'Name', name: names[0] as string, at };
  return names.slice(1).reduce<Expression>((object, name) => ({ kind: 'Attribute', object, name, at }), root);
}

function closeIgnoringRest(state: ParserState, tag: Tag): void {
  state.code({ isPlain: true });
  state.closeTag(tag);
}

export const DEFINITION_DIRECTIVES: Record<string, Directive> = {
  def: define,
  block: define,
  closure: define,
  '@'(state, tag) {
    const { cursor } = state;
    state.decorators.push(state.expression());
    state.closeTag(tag);
    cursor.skipBlanks();
    if (!['def', 'block', 'closure', '@'].some((name) => cursor.sees(state.spell(name)))) {
      throw cursor.expected(`${state.spell('def')} or ${state.spell('block')} after a decorator`);
    }
  },
  attr(state, tag) {
    const { cursor } = state;
    cursor.take(state.settings.cheetahVarStartToken);
    const name = cursor.name();
    if (!cursor.read(/[ \t\f]*=/y)) throw cursor.expected('"=" and a value');
    const value = state.expression();
    if (holds([value], ({ kind }) => kind === 'Placeholder')) {
      throw state.fault(
        `${state.spell('attr')} is evaluated before there is a search list, so it cannot use placeholders`,
        value.at,
      );
    }
    state.template.addAttribute(name, value);
    state.closeTag(tag);
  },
  extends(state, tag) {
    const { cursor, template } = state;
    if (template.parent) throw state.fault(`a template can have only one ${state.spell('extends')}`, tag.at);
    template.parent = parentClass(state);
    while (cursor.read(/,[ \t\f]*/y)) template.laterParents.push(parentClass(state));
    template.main.name = state.settings.mainMethodNameForSubclasses;
    template.isMainRenamed = false;
    state.closeTag(tag);
  },
  implements(state, tag) {
    Object.assign(state.template.main, signature(state));
    state.template.isMainRenamed = true;
    closeIgnoringRest(state, tag);
  },
  super(state, tag) {
    const { at } = tag;
    const args: Arguments =
      state.cursor.peek() === '('
        ? parseArguments(parenthesised(state, false), state)
        : { positional: [], keywords: [] };
    closeIgnoringRest(state, tag);
    // The main method is found by its role, since #implements may rename it further down.
    const name = constant(state.isInMainMethod ? null : state.method.name, at);
    const callee = intrinsic('cheetahSuper', [machinery('unit', at), name], at);
    const label = state.spell('super');
    if (args.positional.length + args.keywords.length === 0) state.add(...writeMethod(state, callee, label, false));
    else state.add(filtered(state, { kind: 'Call', callee: onScope('cheetahBind', [callee], at), ...args, at }, label));
  },
};

import { assign, constant, evaluate, intrinsic, machinery } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression, Statement } from '../../../../python/syntax/ast.js';
import { parseStatements } from '../../../../python/syntax/parse.js';
import { CodeScanner, type ScanOptions } from '../code-scanner.js';
import { onScope } from '../output.js';
import type { Directive, ParserState, Tag } from '../state.js';
import { rewind } from './control.js';

const ASSIGNMENT = /(?:\*\*|\/\/|<<|>>|[-+*/%&|^])?=(?!=)/y;

/** Reads a directive whose name is Python's keyword. */
function readStatements(state: ParserState, tag: Tag, options?: ScanOptions): Statement[] {
  rewind(state, tag.name);
  const statements = parseStatements(state.code(options), state);
  state.closeTag(tag);
  return statements;
}

const python: Directive = (state, tag) => {
  for (const statement of readStatements(state, tag)) state.add(statement);
};

const importing: Directive = (state, tag) => {
  const isNested = !state.isInMainMethod || state.method.blocks.length > 0;
  for (const statement of readStatements(state, tag, { isPlain: true })) {
    const isImport = statement.kind === 'Import' || statement.kind === 'ImportFrom';
    const importsAll = statement.kind === 'ImportFrom' && statement.names[0]?.name === '*';
    if (isImport && (state.settings.useLegacyImportMode || !isNested || importsAll))
      state.template.addImport(statement);
    else state.add(statement);
  }
};

const isInClosure = (state: ParserState): boolean => state.method.blocks.some(({ kind }) => kind === 'closure');

/** Rewrites an assignment so that the names it starts from are those of `#set global`. */
function toGlobals(state: ParserState, statement: Statement): Node[] {
  const stores: Node[] = [];
  const load = (value: Expression): Expression => {
    if (value.kind === 'Attribute' || value.kind === 'Subscript') return { ...value, object: load(value.object) };
    return value.kind === 'Name' ? onScope('cheetahGlobal', [constant(value.name, value.at)], value.at) : value;
  };
  const store = (target: Expression): Expression => {
    const { at } = target;
    if (target.kind === 'Tuple' || target.kind === 'List') return { ...target, items: target.items.map(store) };
    if (target.kind === 'Starred') return { ...target, value: store(target.value) };
    if (target.kind !== 'Name') return load(target);
    const register = state.template.register(at);
    const set = evaluate(onScope('cheetahSetGlobal', [constant(target.name, at), register], at));
    stores.push({ ...set, publishes: { name: target.name, value: register } });
    return register;
  };
  if (statement.kind === 'Assign') return [{ ...statement, targets: statement.targets.map(store) }, ...stores];
  if (statement.kind !== 'AugmentedAssign') return [statement];
  const target = store(statement.target);
  const before = target.kind === 'Register' ? [assign(target, load(statement.target))] : [];
  return [...before, { ...statement, target }, ...stores];
}

export const STATEMENT_DIRECTIVES: Record<string, Directive> = {
  set(state, tag) {
    const { cursor } = state;
    const reach = cursor.read(/(?:global|module|local)\b(?![ \t\f]*[-+*/%&|^<>=,.])/y);
    const scanner = new CodeScanner(cursor, state).directive({ isPlain: true, until: ASSIGNMENT });
    if (cursor.read(ASSIGNMENT) === '') throw cursor.expected('"=" and a value');
    const statements = parseStatements(scanner.directive().code, state);
    state.closeTag(tag);
    for (const [index, statement] of statements.entries()) {
      if (reach === 'module') state.template.addModuleStatement(statement);
      else
        for (const node of reach === 'global' && index === 0 ? toGlobals(state, statement) : [statement])
          state.add(node);
    }
  },
  silent(state, tag) {
    const statements = parseStatements(state.code(), state);
    if (statements.length === 0) throw state.cursor.expected('an expression');
    state.closeTag(tag);
    for (const statement of statements) state.add(statement);
  },
  del(state, tag) {
    const { cursor } = state;
    rewind(state, 'del');
    const scanner = new CodeScanner(cursor, state);
    // What is deleted is a local, but its subscripts may hold placeholders.
    do {
      scanner.directive({ isPlain: true, until: /\[/y });
      if (cursor.peek() === '[') scanner.enclosed(cursor.index++);
    } while (cursor.take(']'));
    const statements = parseStatements(scanner.code, state);
    state.closeTag(tag);
    for (const statement of statements) state.add(statement);
  },
  import: importing,
  from: importing,
  pass: python,
  break: python,
  continue: python,
  assert: python,
  raise: python,
  stop(state, tag) {
    state.code({ isPlain: true });
    state.closeTag(tag);
    state.add({ kind: 'Return', at: tag.at });
  },
  return(state, tag) {
    const { at } = tag;
    const [statement] = readStatements(state, tag);
    const value = (statement?.kind === 'Return' && statement.value) || constant(null, at);
    const result = intrinsic('cheetahReturn', [value, machinery('taken-output', at)], at);
    state.add({ kind: 'Return', value: isInClosure(state) ? value : result, at });
  },
  yield(state, tag) {
    for (const statement of readStatements(state, tag)) {
      const { at } = statement;
      const isBare = statement.kind === 'Evaluate' && statement.value.kind === 'Yield' && !statement.value.value;
      const value = onScope('cheetahYielded', [machinery('taken-output', at)], at);
      state.add(isBare ? evaluate({ kind: 'Yield', value, at }) : statement);
    }
  },
};

// Directives that do something to the output of their body.
import { assign, constant, evaluate } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import { didYouMean } from '../../../../errors/suggest.js';
import type { Expression, Keyword, Name, Register } from '../../../../python/syntax/ast.js';
import { parseArguments, parseExpression, parseTarget } from '../../../../python/syntax/parse.js';
import { CodeScanner } from '../code-scanner.js';
import type { Block } from '../method-builder.js';
import { type CacheOptions, cached, filtered, onScope } from '../output.js';
import { type Directive, type ParserState, type Tag, UNTIL_COLON } from '../state.js';

const captured = (target: Name | Register, body: Node[]): Node => ({
  kind: 'Capture',
  target,
  body,
  result: 'markup',
  at: target.at,
});

/** Reads the rest of a directive, whose body `lower` turns into the nodes that stand for it. */
function region(
  state: ParserState,
  tag: Tag,
  lower: (body: Node[]) => Node[],
  startArgument?: Block['startArgument'],
): void {
  const close = (body: Node[]): void => {
    for (const node of lower(body)) state.add(node);
  };
  state.body(tag, tag.name === 'cache' ? 'inside' : 'outside', () =>
    state.openBlock({ kind: 'region', body: [], close, startArgument }, tag.at),
  );
}

/** A bare word, which names a class of the library, or a placeholder that gives one. */
function libraryClass(state: ParserState, what: string): Expression {
  const { cursor } = state;
  if (cursor.sees(state.settings.cheetahVarStartToken)) return state.expression(UNTIL_COLON);
  const { at } = cursor;
  const name = cursor.name(what);
  return constant(name.toLowerCase() === 'none' ? null : name, at);
}

/** A bare number is minutes to `timer`, and seconds to `interval`. */
const inSeconds = (value: Expression): Expression =>
  value.kind === 'Constant' && /^[\d.]+$/.test(String(value.value)) ? constant(`${value.value}s`, value.at) : value;

function cacheOptions(state: ParserState): CacheOptions {
  const { cursor } = state;
  const options: CacheOptions = {};
  while (cursor.match(/\w/y)) {
    const { index } = cursor;
    const name = cursor.name();
    // Cheetah ignores an argument that it does not know, but without this one visitors would see each other's text.
    if (!state.exact && name !== 'varyBy' && didYouMean(name, ['varyBy'])) {
      throw cursor.fault(`there is no argument "${name}"${didYouMean(name, ['varyBy'])}`, index);
    }
    if (!cursor.read(/[ \t]*=[ \t]*/y)) throw cursor.expected('"="');
    const { at } = cursor;
    const bare =
      name === 'id' || name === 'timer' || name === 'interval'
        ? cursor.read(/(?:\w+|\d*\.\d+[smhdw]?)(?=[ \t]*(?:[,:#\r\n]|$))/y)
        : '';
    const value = bare ? constant(bare, at) : state.expression({ until: /[,:]|[A-Za-z_]\w*=(?!=)/y });
    if (name === 'interval') options.timer ??= inSeconds(value);
    else if (name === 'id' || name === 'timer' || name === 'test' || name === 'varyBy') options[name] = value;
    cursor.read(/[ \t]*,?[ \t]*/y);
  }
  return options;
}

export const REGION_DIRECTIVES: Record<string, Directive> = {
  cache(state, tag) {
    const options = cacheOptions(state);
    region(state, tag, (body) => cached(state, options, body, tag.at));
  },
  capture(state, tag) {
    const target = parseTarget(state.code({ ...UNTIL_COLON, isPlain: true }), state);
    const text = state.template.register(tag.at);
    region(state, tag, (body) => [captured(text, body), assign(target, text)]);
  },
  filter(state, tag) {
    const { at } = tag;
    const filter = libraryClass(state, 'the name of a filter');
    state.cursor.skipBlanks();
    const outer = state.template.register(at);
    const finalizer = [evaluate(onScope('cheetahLeaveFilter', [outer], at))];
    const enter = assign(outer, onScope('cheetahEnterFilter', [filter], filter.at));
    const close = (body: Node[]): void =>
      state.add(enter, { kind: 'Try', body, handlers: [], otherwise: [], finalizer, at });
    const closeAsSwitch = (body: Node[]): void => {
      for (const node of [enter, ...body]) state.add(node);
    };
    state.body(tag, 'outside', () => state.openBlock({ kind: 'region', body: [], close, closeAsSwitch }, at));
  },
  errorCatcher(state, tag) {
    const catcher = libraryClass(state, 'the name of an error catcher');
    state.closeTag(tag);
    state.add(evaluate(onScope('cheetahCatchWith', [catcher], catcher.at)));
    state.method.catchesErrors = true;
  },

  call(state, tag) {
    const { cursor } = state;
    const { at } = tag;
    const dialect = {
      nesting: state.nesting,
      python2: state.python2,
      exact: state.exact,
      settings: { ...state.settings, useAutocalling: false },
    };
    const code = new CodeScanner(cursor, dialect).directive({ until: /[: \t\f]/y }).code;
    const callee = parseExpression(code, state);
    const { positional, keywords } = parseArguments(state.code(UNTIL_COLON), state);
    const captures: Node[] = [];
    const named: Keyword[] = [];
    const given = new Set(keywords.map(({ name }) => name));
    let text = state.template.register(at);
    const startArgument = (name: string, where: number): void => {
      if (given.has(name)) {
        throw state.fault(`the argument "${name}" is given twice`, where);
      }
      // Text before the first #arg belongs to it.
      if (named.length > 0) {
        captures.push(captured(text, state.method.current.splice(0)));
        text = state.template.register(where);
      }
      given.add(name);
      named.push({ name, value: text });
    };
    const lower = (body: Node[]): Node[] => {
      const all = {
        positional: named.length > 0 ? positional : [text, ...positional],
        keywords: [...keywords, ...named],
      };
      return [...captures, captured(text, body), filtered(state, { kind: 'Call', callee, ...all, at }, code.text)];
    };
    region(state, tag, lower, startArgument);
  },
  arg(state, tag) {
    const { cursor } = state;
    const start = state.method.blocks.at(-1)?.startArgument;
    if (!start) {
      throw state.fault(
        `${state.spell('arg')} belongs directly inside ${state.spell('call')}`,
        tag.at,
        'unbalanced-block',
      );
    }
    const name = cursor.name('the name of an argument');
    cursor.skipBlanks();
    state.add();
    start(name, tag.at);
    if (!cursor.take(':')) state.closeTag(tag);
  },
};

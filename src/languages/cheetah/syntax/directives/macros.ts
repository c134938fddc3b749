// Directives whose body is taken as text, and parsed afterwards.
import { assign, constant, machinery } from '../../../../compiler/build.js';
import type { Node } from '../../../../compiler/tree.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { type Arguments, parseArguments } from '../../../../python/syntax/parse.js';
import { DEFAULT_SETTINGS } from '../../runtime/settings.js';
import { Cursor } from '../cursor.js';
import { onScope } from '../output.js';
import { type Directive, type MainMethod, type ParserState, type Tag, UNTIL_COLON } from '../state.js';
import { signature } from './definitions.js';
import { oneLineBody, unparsedBody } from './text.js';

/** A macro's own placeholders and directives are spelled differently from those it writes. */
const MACRO_TOKENS = {
  cheetahVarStartToken: '@',
  directiveStartToken: '%',
  directiveEndToken: '%',
  commentStartToken: '%%',
  multiLineCommentStartToken: '%*',
  multiLineCommentEndToken: '*%',
  EOLSlurpToken: '%',
};

/** A one-line body takes the end of its line with it. */
function macroBody(state: ParserState, tag: Tag): Cursor {
  if (!state.seesOneLineBody) return unparsedBody(state, tag);
  const body = oneLineBody(state);
  state.cursor.takeBreak();
  return body;
}

/** A one-line message keeps the end of its line, unless that is the last thing in the template. */
function messageLine(state: ParserState): Cursor {
  const { cursor } = state;
  const { length } = oneLineBody(state).text;
  const end = cursor.index;
  cursor.takeBreak();
  return cursor.slice(end - length, cursor.isAtEnd ? end : cursor.index);
}

function expanding(macro: MainMethod): Directive {
  return (state, tag) => {
    const { at } = tag;
    const { positional, keywords } = parseArguments(state.code({ ...UNTIL_COLON, isPlain: true }), state);
    const body = constant(macroBody(state, tag).text, at);
    const callee: Expression = { kind: 'Name', name: 'macro', at };
    const value: Expression = { kind: 'Call', callee, positional: [body, ...positional], keywords, at };
    const expansion = String(state.run([{ kind: 'Return', value, at }], { macro }));
    state.parseExpansion(new Cursor(state.cursor.source, expansion, () => at), tag);
  };
}

/** Writes the translation of a message when there is one, and otherwise the `original`. */
function translated(state: ParserState, body: Cursor, { keywords }: Arguments, original: Node[]): Node[] {
  const { at } = body;
  const option = (name: string): Expression => keywords.find((each) => each.name === name)?.value ?? constant(null, at);
  const text = state.template.register(at);
  const locals: Expression = {
    kind: 'Call',
    callee: { kind: 'Name', name: 'locals', at },
    positional: [],
    keywords: [],
    at,
  };
  const args = [machinery('unit', at), text, locals];
  const invoke: Node = { kind: 'Invoke', name: 'cheetahWriteTranslation', arguments: args, at };
  const options = ['id', 'plural', 'n', 'context'].map(option);
  return [
    assign(text, onScope('cheetahTranslation', [constant(body.text, at), ...options], at)),
    { kind: 'If', branches: [{ test: text, body: [invoke] }], otherwise: original, at },
    { kind: 'Pass', at },
  ];
}

export const MACRO_DIRECTIVES: Record<string, Directive> = {
  defmacro(state, tag) {
    const { name, parameters } = signature(state);
    if (state.isDirective(name)) throw state.fault(`there is already a directive ${state.spell(name)}`, tag.at);
    const body = macroBody(state, tag);
    const template = state.parseSeparately(body, { ...DEFAULT_SETTINGS, ...MACRO_TOKENS });
    template.main.label = `the macro ${state.spell(name)}`;
    template.main.parameters = [{ name: 'src', role: 'plain' }, ...parameters.filter((each) => each.name !== 'src')];
    state.macros.set(name, expanding(state.options.load(template.toTree())));
  },
  i18n(state, tag) {
    const args = parseArguments(state.code(UNTIL_COLON), state);
    const body = state.seesOneLineBody ? messageLine(state) : unparsedBody(state, tag);
    const { length } = state.openTags;
    const close = (original: Node[]): void => {
      if (before) state.method.addText(before.text, tag.at);
      state.add(...translated(state, body.slice(0, body.end), args, original));
    };
    const open = (): void => state.openBlock({ kind: 'region', body: [], close }, tag.at);
    // To Cheetah, the text before the directive is the indentation of one that starts the message.
    const before = state.exact ? state.method.holdLineStart(open) : undefined;
    if (!before) open();
    state.parseExpansion(body, tag);
    if (state.openTags.length !== length) {
      throw state.fault(`a block may not cross the edge of ${state.spell('i18n')}`, tag.at, 'unbalanced-block');
    }
    state.close();
  },
};

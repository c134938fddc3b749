import { intrinsic, when } from '../../../../compiler/build.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import { isContinuation } from '../../../../python/syntax/clauses.js';
import { type Clause, parseClause } from '../../../../python/syntax/parse.js';
import { openClause } from '../clauses.js';
import { filtered } from '../output.js';
import { type Directive, type ParserState, type Tag, UNTIL_COLON } from '../state.js';

/** Cheetah takes any word that starts with one of these, so `#end iffy` closes an `#if`. */
const ENDED = /closure|call|capture|cache|filter|errorCatcher|while|for|if|try|repeat|unless|block|def/y;

/** Moves back to the directive's name, so that Python can read it as its own keyword. */
export function rewind({ cursor }: ParserState, name: string): void {
  cursor.index = cursor.text.lastIndexOf(name, cursor.index - name.length);
}

function branch(state: ParserState, tag: Tag, clause: Clause): void {
  if (!isContinuation(clause) || state.seesOneLineBody) {
    state.body(tag, 'inside', () => openClause(state, clause, 'branch'));
    return;
  }
  state.closeFilterSwitches();
  if (state.method.blocks.at(-1)?.kind !== 'branch') {
    const open = state.openTags.at(-1);
    const reason = open ? `${state.spell(open.name)} has to be closed first` : 'no block is open';
    throw state.fault(`${state.spell(tag.name)} cannot stand here: ${reason}`, tag.at, 'unbalanced-block');
  }
  state.closeHeader(tag);
  state.close();
  openClause(state, clause, 'branch');
}

const pythonClause: Directive = (state, tag) => {
  rewind(state, tag.name);
  branch(state, tag, { ...parseClause(state.code(UNTIL_COLON), state), at: tag.at });
};

const elif: Directive = (state, tag) =>
  branch(state, tag, { keyword: 'elif', test: state.expression(UNTIL_COLON), at: tag.at });

function echoed(state: ParserState, until: RegExp) {
  const { index } = state.cursor;
  const value = state.expression({ until });
  return [filtered(state, value, state.cursor.text.slice(index, state.cursor.index).trim())];
}

export const CONTROL_DIRECTIVES: Record<string, Directive> = {
  if(state, tag) {
    const { cursor } = state;
    const test = state.expression({ until: /:|then\b/y });
    if (!cursor.take('then')) return branch(state, tag, { keyword: 'if', test, at: tag.at });
    const ifTrue = echoed(state, /:|else\b/y);
    if (!cursor.take('else')) throw cursor.expected('"else" after "then"');
    const ifFalse = echoed(state, /:/y);
    state.closeTag(tag);
    state.add(when(test, ifTrue, ifFalse));
  },
  elif,
  else: (state, tag) => (state.cursor.read(/if\b/y) ? elif : pythonClause)(state, tag),
  unless(state, tag) {
    const test: Expression = { kind: 'Unary', operator: 'not', operand: state.expression(UNTIL_COLON), at: tag.at };
    branch(state, tag, { keyword: 'if', test, at: tag.at });
  },
  for: pythonClause,
  while: pythonClause,
  repeat(state, tag) {
    const count = state.expression(UNTIL_COLON);
    const iterable = intrinsic('cheetahRepeat', [count], count.at);
    branch(state, tag, { keyword: 'for', target: state.template.register(tag.at), iterable, at: tag.at });
  },
  try: pythonClause,
  except: pythonClause,
  finally: pythonClause,

  end(state, tag) {
    const { cursor, openTags } = state;
    const name = cursor.read(ENDED);
    const endsOuter = name !== 'filter' && openTags.some((each) => each.name === name);
    const open = endsOuter ? openTags.findLast((each) => each.name !== 'filter') : openTags.at(-1);
    const wanted = open && `${state.spell(`end ${open.name}`)} for line ${cursor.source.lineOf(open.at)}`;
    const refuse = (reason: string): Error => state.fault(reason, tag.at, 'unbalanced-block');
    if (name === '') throw refuse(`expected ${wanted ?? `the name of an open block after ${state.spell('end')}`}`);
    state.code({ isPlain: true });
    state.closeTag(tag);
    if (name === 'errorCatcher') {
      state.method.catchesErrors = false;
      return;
    }
    const found = state.spell(`end ${name}`);
    if (!open) throw refuse(`found ${found}, but no block is open`);
    if (open.name !== name) throw refuse(`expected ${wanted}, found ${found}`);
    if (endsOuter) state.closeFilterSwitches();
    if (state.method.blocks.at(-1)?.kind === 'psp') throw refuse(`expected the end of a block of code, found ${found}`);
    openTags.pop();
    state.close();
  },
};

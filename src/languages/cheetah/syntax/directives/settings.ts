import { constant } from '../../../../compiler/build.js';
import { AlbatrossError } from '../../../../errors/classes.js';
import { TemplateError } from '../../../../errors/template-error.js';
import type { Expression } from '../../../../python/syntax/ast.js';
import type { Code } from '../../../../python/syntax/code.js';
import { parseStatements } from '../../../../python/syntax/parse.js';
import { DEFAULT_SETTINGS, parseConfig, withSettings } from '../../runtime/settings.js';
import type { Directive, ParserState, Tag } from '../state.js';
import { unparsedBody } from './text.js';

/** Runs Python statements and returns the names that they assign. */
export function pythonSettings(state: ParserState, code: Code): Record<string, unknown> {
  const statements = parseStatements(code, state);
  const at = code.offsetOf(0);
  const items = statements
    .flatMap((statement) => (statement.kind === 'Assign' ? statement.targets : []))
    .flatMap((name): Expression[] =>
      name.kind === 'Name' ? [{ kind: 'List', items: [constant(name.name, at), name], at }] : [],
    );
  const entries = state.run([...statements, { kind: 'Return', value: { kind: 'List', items, at }, at }]);
  return Array.isArray(entries) ? Object.fromEntries(entries) : {};
}

function change(state: ParserState, tag: Tag, changes: () => object): void {
  try {
    // Settings that have no effect are not kept, so that a template cannot make the table grow.
    const changed = Object.entries(withSettings(state.settings, changes()));
    state.settings = withSettings(
      DEFAULT_SETTINGS,
      Object.fromEntries(changed.filter(([name]) => name in DEFAULT_SETTINGS)),
    );
  } catch (error) {
    if (!(error instanceof AlbatrossError) || error instanceof TemplateError) throw error;
    throw state.fault(error.message, tag.at);
  }
}

/** What the host has forbidden or asked to have caught stays so. */
function reset(state: ParserState): void {
  const { disabledDirectives, enabledDirectives, useErrorCatcher } = state.options.settings;
  state.settings = { ...DEFAULT_SETTINGS, disabledDirectives, enabledDirectives, useErrorCatcher };
}

export const SETTING_DIRECTIVES: Record<string, Directive> = {
  compiler(state, tag) {
    const { cursor } = state;
    const name = cursor.name('the name of a setting');
    if (name.toLowerCase() === 'reset') {
      state.code({ isPlain: true });
      state.closeTag(tag);
      return reset(state);
    }
    if (!cursor.read(/[ \t\f]*=/y)) throw cursor.expected('"=" and a value');
    const value = state.expression();
    state.closeTag(tag);
    change(state, tag, () => ({
      [name]: value.kind === 'Constant' ? value.value : state.run([{ kind: 'Return', value, at: value.at }]),
    }));
  },
  'compiler-settings'(state, tag) {
    const words = state.code({ isPlain: true }).text.toLowerCase().split(/\W+/);
    if (words.includes('reset')) {
      state.closeTag(tag);
      return reset(state);
    }
    const body = unparsedBody(state, tag);
    change(state, tag, () => (words.includes('python') ? pythonSettings(state, body) : parseConfig(body.text)));
  },
};

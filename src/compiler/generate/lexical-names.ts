import type { Placeholder } from '../../python/syntax/ast.js';
import { GUARDED_NAMES } from '../../python/values/index.js';
import { readsContext } from '../optimise/index.js';
import { type Frame, member, type OuterNames, quote } from './context.js';

/** The entries of the dict that `locals()` gives. Those that are unbound hold undefined. */
function visibleLocals(frame: Frame | undefined): string[] {
  if (frame === undefined) return [];
  const own = Array.from(frame.locals, ([name, variable]) => `[${quote(name)}, ${variable}]`);
  return [...visibleLocals(frame.parent), ...own];
}

function read(frame: Frame, name: string, path: string, at: number): string {
  if (name === 'self') return 'S.self';
  const found = frame.temporary();
  const inUnit = `(${found} = ${member('U.names', name)}) !== undefined`;
  if (name === 'eval' || name === 'locals' || name === 'globals') {
    const locals = `[["self", S.self], ${visibleLocals(frame).join(', ')}]`;
    return `(${inUnit} ? ${found} : ${frame.call('introspection', 'U', quote(name), locals)})`;
  }
  const fromHost = frame.constant(frame.call('hostName', 'U', quote(name)));
  const missing = frame.callAt(at, 'undefinedName', 'U', quote(name), quote(path));
  return `(${inUnit} || (${found} = ${fromHost}) !== undefined ? ${found} : ${missing})`;
}

/** A routine may have very many locals and placeholders, so each list of names is written out only once. */
const nameLists = new WeakMap<Frame, string>();

function localNames(frame: Frame): string {
  if (frame.parent) return localNames(frame.parent);
  const list = nameLists.get(frame) ?? frame.constant(`[${Array.from(frame.locals.keys(), quote).join(', ')}]`);
  nameLists.set(frame, list);
  return list;
}

/** The context writes to the output, which must first receive the text so far. */
function readPlaceholder(frame: Frame, placeholder: Placeholder): string {
  const code = searchPlaceholder(frame, placeholder);
  return readsContext(placeholder) ? `(S.output.write(o), o = "", ${code})` : code;
}

function searchPlaceholder(frame: Frame, { name, path, at }: Placeholder): string {
  const isHidden = frame.namedPlainly && !frame.namedPlainly.has(name) && !frame.locals.has(name);
  const local = isHidden ? undefined : frame.variableOf(name);
  if (name === 'self' && !local) return 'S.self';
  let code = `(p = ${at}, S.search(${quote(name)}, ${quote(path)}, U, ${localNames(frame)}))`;
  if (!GUARDED_NAMES.has(name) && frame.wantsInlineLookup()) {
    const found = frame.temporary();
    const unhidden = `${member('S.globals', name)} === undefined && !(${quote(name)} in S.self)`;
    const inData = `(${found} = ${member('S.data', name)}) !== undefined && typeof ${found} !== "function"`;
    code = `(${unhidden} && ${inData} ? ${found} : ${code})`;
  }
  // A local that is not bound yet leaves the name to the search list.
  return local ? `(${local} !== undefined ? ${local} : ${code})` : code;
}

/** Plain names belong to the unit, as to a Python module. Placeholders go through the search list. */
export const lexicalNames: OuterNames = { prelude: '', holder: 'U.names', read, readPlaceholder };

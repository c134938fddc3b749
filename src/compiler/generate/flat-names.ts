import { InternalError } from '../../errors/classes.js';
import { builtinsFor, GUARDED_NAMES } from '../../python/values/index.js';
import { type Frame, member, type OuterNames, quote } from './context.js';

function read(frame: Frame, name: string, path: string, at: number): string {
  const mirror = frame.mirrors.get(name);
  if (mirror) return mirror;
  // Whoever gets the context may write to it, so it must first hold all the output so far.
  if (name === '__ctx__') return `(S.output.write(o), o = "", S.lookup("__ctx__"))`;
  const { python2 } = frame.routine.options;
  const isBuiltin = name in builtinsFor({ python2, system: false });
  // A template that was compiled for Python 2 keeps its builtins in a scope that was not told so.
  const own = python2 && isBuiltin ? 'U.environment.builtins' : undefined;
  const names = own ? [quote(name), quote(path), own] : path === name ? [quote(name)] : [quote(name), quote(path)];
  const search = `(p = ${at}, S.lookup(${names.join(', ')}))`;
  if (GUARDED_NAMES.has(name) || !frame.wantsInlineLookup()) return search;
  const found = frame.temporary();
  const [local, datum] = [member('L', name), member('D', name)];
  if (isBuiltin) {
    const builtin = `(${found} = ${member('S.builtins', name)}) !== undefined`;
    return `(${local} === undefined && !(${quote(name)} in D) && ${builtin} ? ${own ? member(own, name) : found} : ${search})`;
  }
  // A function in the data goes through the search, which binds it.
  const inData = `(${found} = ${datum}) !== undefined && typeof ${found} !== "function"`;
  return `((${found} = ${local}) !== undefined || ${inData} ? ${found} : ${search})`;
}

/** One scope for the whole render: `L` holds what templates assign, and `D` is the data. */
export const flatNames: OuterNames = {
  prelude: 'const L = S.locals, D = S.data;',
  holder: 'L',
  read,
  readPlaceholder() {
    throw new InternalError('a placeholder needs lexical scoping');
  },
};

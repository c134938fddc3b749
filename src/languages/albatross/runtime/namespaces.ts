// `<al-namespace>`, inside which an object's attributes are names.
import {
  findName,
  findNameExactly,
  MISSING,
  PyTypeError,
  setAttribute,
  setItem,
  typeName,
} from '../../../python/values/index.js';
import type { Mode } from '../../../render/mode.js';
import type { Namespace } from '../../../render/scope.js';
import type { Routine } from '../../../render/unit.js';
import { settle } from '../../../text/maybe-promise.js';
import { spellingIn } from './fields.js';
import type { AlbatrossScope, Expansion } from './scope.js';

/** Other names stay in `outer`, where the session finds iterators and the like. */
function overlaid(outer: Namespace, object: object, read: typeof findName): Namespace {
  const find = (name: string | symbol): unknown => (typeof name === 'string' ? read(object, name) : MISSING);
  return new Proxy(outer, {
    get(_, name) {
      const found = find(name);
      return found === MISSING ? Reflect.get(outer, name) : (found ?? null);
    },
    has: (_, name) => find(name) !== MISSING || name in outer,
    set(_, name, value) {
      if (find(name) === MISSING) return Reflect.set(outer, name, value);
      if (object instanceof Map) setItem(object, name, value);
      else setAttribute(object, spellingIn(object, name as string), value);
      return true;
    },
  });
}

export function runInNamespace(
  scope: AlbatrossScope,
  output: string,
  mode: Mode,
  expansion: Expansion | undefined,
  object: unknown,
  body: Routine,
): unknown {
  if (typeof object !== 'object' || object === null) {
    throw new PyTypeError(`<al-namespace> needs an object or a dict, not '${typeName(object)}'`);
  }
  const code = body.in(mode);
  const outer = scope.locals;
  const leave = (): void => {
    scope.locals = outer;
  };
  scope.locals = overlaid(outer, object, scope.environment.exact ? findNameExactly : findName);
  return settle(
    () => code(scope, output, expansion),
    (text) => {
      leave();
      return text;
    },
    (error) => {
      leave();
      throw error;
    },
  );
}

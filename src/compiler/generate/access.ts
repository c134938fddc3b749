// Reading names, attributes and items. Each read is inline at its own site, so that V8 specialises it to the data
// that this site sees; the runtime is called only when that finds nothing, or a function that needs binding.
import type { Attribute, AutoCall, Expression, MappedAttribute, Subscript } from '../../python/syntax/ast.js';
import { BUILTIN_METHOD_NAMES, GUARDED_NAMES, isPython2Method } from '../../python/values/index.js';
import { type Frame, isSimple, member, quote } from './context.js';

/** Whether a method of this name can only be the data's own, and none of Python's or of a built-in collection. */
export const isHostsOwn = (name: string): boolean =>
  !GUARDED_NAMES.has(name) && !BUILTIN_METHOD_NAMES.has(name) && !(name in Array.prototype) && !(name in Map.prototype);

/** `a.b.c` for a chain of attributes on a name. */
function dottedName(expression: Expression): string | undefined {
  if (expression.kind === 'Name') return expression.name;
  if (expression.kind !== 'Attribute') return undefined;
  const start = dottedName(expression.object);
  return start && `${start}.${expression.name}`;
}

export function readName(frame: Frame, name: string, at: number, path = name): string {
  const local = frame.variableOf(name);
  if (local && frame.bound.has(name)) return frame.settled(local);
  if (!local) return frame.settled(frame.routine.names.read(frame, name, path, at));
  return frame.settled(`(${local} !== undefined ? ${local} : ${frame.callAt(at, 'unboundLocal', quote(name))})`);
}

/** Under `python2` and `exact`, an attribute that differs from the usual one is read from a stand-in for the object. */
export function receiver(
  frame: Frame,
  object: string,
  { kind, name, at }: Attribute | MappedAttribute,
  path?: string,
): string {
  const { python2, exact } = frame.routine.options;
  let code = python2 && isPython2Method(name) ? frame.call('receiver2', object, quote(name)) : object;
  if (!exact) return code;
  if (!python2 && /^(?:keys|values|items)$/.test(name)) code = frame.call('viewReceiver', code, quote(name));
  const names = path === undefined ? [quote(name)] : [quote(name), quote(path)];
  return frame.callAt(at, kind === 'Attribute' ? 'exactReceiver' : 'exactMappedReceiver', code, ...names);
}

/** The object of an attribute. Errors in it name the whole dotted `path`. */
export function objectOf(frame: Frame, attribute: Attribute, path = dottedName(attribute)): string {
  const { object } = attribute;
  if (object.kind === 'Name') return receiver(frame, readName(frame, object.name, object.at, path), attribute, path);
  return receiver(
    frame,
    object.kind === 'Attribute' ? readAttribute(frame, object, path) : frame.value(object),
    attribute,
    path,
  );
}

function inlineRead(
  frame: Frame,
  object: string,
  name: string,
  otherwise: (object: string, found: string) => string,
): string {
  if (GUARDED_NAMES.has(name)) return otherwise(object, 'undefined');
  const [holder, found] = [frame.temporary(), frame.temporary()];
  const read = `(${found} = ${member(`(${holder} = ${object})`, name, true)})`;
  return `(${read} !== undefined && typeof ${found} !== "function" ? ${found} : ${otherwise(holder, found)})`;
}

export function readAttribute(frame: Frame, attribute: Attribute, path = dottedName(attribute)): string {
  const { name, at } = attribute;
  const names = path === undefined ? [quote(name)] : [quote(name), quote(path)];
  const slowly = (holder: string): string => frame.callAt(at, 'getAttribute', holder, ...names);
  return frame.settled(inlineRead(frame, objectOf(frame, attribute, path), name, slowly));
}

/** With `call`, what is found is called if it is a function. */
export function readMapped(frame: Frame, attribute: MappedAttribute, call?: AutoCall): string {
  const { object, name, path, at } = attribute;
  const slowly = (holder: string, read: string): string => {
    if (call && !frame.awaits && isHostsOwn(name)) {
      return frame.callFor(call, at, 'autocallMember', holder, read, quote(name), quote(path));
    }
    const found = frame.callAt(at, 'mappedAttribute', holder, quote(name), quote(path));
    return call ? frame.callFor(call, at, 'autocall', preferring(frame, found)) : found;
  };
  return frame.settled(inlineRead(frame, receiver(frame, frame.value(object), attribute, path), name, slowly));
}

/** Where awaiting is allowed, a template's own function is called in the version that awaits. */
export const preferring = (frame: Frame, code: string): string =>
  frame.awaits ? frame.call('preferAwaiting', code) : code;

export function readAutoCall(frame: Frame, call: AutoCall): string {
  const { value, at } = call;
  if (value.kind === 'MappedAttribute') return readMapped(frame, value, call);
  const code = frame.value(value);
  const called = frame.settled(frame.callFor(call, at, 'autocall', preferring(frame, code)));
  return isSimple(code) ? `(typeof ${code} === "function" ? ${called} : ${code})` : called;
}

export function readItem(frame: Frame, { object, index, at }: Subscript): string {
  const key = index.kind === 'Constant' ? index.value : undefined;
  if (typeof key !== 'string' || GUARDED_NAMES.has(key)) {
    return frame.settled(frame.callAt(at, 'getItem', frame.value(object), frame.value(index)));
  }
  const [holder, found] = [frame.temporary(), frame.temporary()];
  const isPlain = `(${holder} = ${frame.value(object)})?.constructor === Object`;
  const slowly = frame.callAt(at, 'getItem', holder, quote(key));
  return frame.settled(`(${isPlain} && (${found} = ${member(holder, key)}) !== undefined ? ${found} : ${slowly})`);
}

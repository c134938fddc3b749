import type { Attribute, Call, Expression, Keyword, MappedAttribute } from '../../python/syntax/ast.js';
import { intrinsic } from '../build.js';
import { isHostsOwn, objectOf, preferring, receiver } from './access.js';
import { type Frame, member, quote } from './context.js';

// These read their argument to the end, so a list serves them as a generator would.
const EXHAUSTING_BUILTINS = new Set(['sum', 'sorted', 'min', 'max', 'list', 'tuple', 'set', 'dict']);
const EXHAUSTING_METHODS = new Set(['join', 'extend']);
const ITERATING_BUILTINS = new Set(['enumerate', 'zip', 'map', 'filter', 'any', 'all', 'reversed']);

/** The items of a display or the positional arguments of a call. */
export function itemsOf(frame: Frame, items: readonly Expression[]): string[] {
  return items.map((item) =>
    item.kind === 'Starred' ? `...${frame.callAt(item.at, 'iterate', frame.value(item.value))}` : frame.value(item),
  );
}

export function keywordsOf(frame: Frame, keywords: readonly Keyword[]): string {
  const parts = keywords.map(
    ({ name, value }) => `[${name === undefined ? null : quote(name)}, ${frame.value(value)}]`,
  );
  return frame.call('makeKwargs', ...parts);
}

/** Builtins cannot wait between items, so where awaiting is allowed they are handed lists that have been awaited. */
function awaitedItems({ callee, positional }: Call): Expression[] {
  const isMethod = callee.kind === 'Attribute' || callee.kind === 'MappedAttribute';
  const name = isMethod || callee.kind === 'Name' || callee.kind === 'Placeholder' ? callee.name : '';
  const exhausts = (isMethod ? EXHAUSTING_METHODS : EXHAUSTING_BUILTINS).has(name);
  if (!exhausts && (isMethod || !ITERATING_BUILTINS.has(name))) return positional;
  return positional.map((item): Expression => {
    if (item.kind === 'Comprehension')
      return exhausts && item.result === 'generator' ? { ...item, result: 'list' } : item;
    return item.kind === 'Starred' ? item : { ...intrinsic('gathered', [item], item.at), awaited: true };
  });
}

const positionalsOf = (frame: Frame, call: Call): string[] =>
  itemsOf(frame, frame.awaits ? awaitedItems(call) : call.positional);

/** Whether an object literal holds these keywords just as they were written. */
function fitLiteral(keywords: readonly Keyword[]): boolean {
  const names = new Set(keywords.map(({ name }) => name));
  return names.size > 0 && names.size === keywords.length && !names.has(undefined) && !names.has('__proto__');
}

function argumentsOf(frame: Frame, call: Call): string[] {
  const items = positionalsOf(frame, call);
  return call.keywords.length > 0 ? [...items, keywordsOf(frame, call.keywords)] : items;
}

/**
 * Calls a host object's method at the site, when there are no arguments to convert. `otherwise` is given the object when
 * that cannot be done or there is no such method.
 */
function inlineCall(
  frame: Frame,
  call: Call,
  object: string,
  name: string,
  at: number,
  otherwise: (object: string) => string,
): string {
  const hasArguments = call.positional.length + call.keywords.length > 0;
  if (hasArguments || frame.awaits || !isHostsOwn(name) || frame.routine.resultPlaces.has(call)) {
    return otherwise(object);
  }
  const [holder, method] = [frame.temporary(), frame.temporary()];
  // What has a prototype may be a class, which needs `new`.
  const isFunction = `typeof (${method} = ${member(`(${holder} = ${object})`, name, true)}) === "function" && ${method}.prototype === undefined`;
  return `(${isFunction} ? (p = ${at}, ${method}.call(${holder})) : ${otherwise(holder)})`;
}

function methodCall(frame: Frame, call: Call, callee: Attribute | MappedAttribute): string {
  const { name, at } = callee;
  const isMapped = callee.kind === 'MappedAttribute';
  const object = isMapped ? receiver(frame, frame.value(callee.object), callee, callee.path) : objectOf(frame, callee);
  const args = argumentsOf(frame, call);
  const [plain, awaiting] = isMapped
    ? ['callMappedMethod', 'callMappedMethodAwaiting']
    : ['callMethod', 'callMethodAwaiting'];
  const names = isMapped ? [quote(name), quote(callee.path)] : [quote(name)];
  return inlineCall(frame, call, object, name, at, (holder) =>
    frame.callFor(call, at, frame.awaits ? awaiting : plain, holder, ...names, ...args),
  );
}

/** Concatenates the URL if `target` is the application's `url` and no value needs encoding, and otherwise calls it. */
function inlineUrl(frame: Frame, call: Call, target: string, pattern: string): string {
  const [callee, texts] = [frame.temporary(), frame.temporary()];
  const keywords = call.keywords.map(({ name, value }) => ({
    key: quote(name as string),
    variable: frame.temporary(),
    code: frame.value(value),
  }));
  const keys = keywords.map(({ key }) => key).join(', ');
  const site = frame.constant(
    `{ pattern: ${quote(pattern)}, keywords: [${keys}], splitter: undefined, texts: undefined }`,
  );
  const assignments = keywords.map(({ variable, code }) => `${variable} = ${code}`).join(', ');
  const tests = keywords.map(({ variable }) => frame.call('isUrlSafe', variable));
  tests.push(`(${texts} = ${frame.callAt(call.at, 'getUrlTexts', site, callee)})`);
  const url = keywords.map(({ variable }, index) => ` + ${variable} + ${texts}[${index + 1}]`).join('');
  const members = keywords.map(({ key, variable }) => `${key}: ${variable}`).join(', ');
  const otherwise = frame.settled(
    frame.callFor(call, call.at, 'callWithKeywords', callee, quote(pattern), `{ ${members} }`),
  );
  return `(${callee} = ${target}, ${assignments}, ${tests.join(' && ')} ? ${texts}[0]${url} : ${otherwise})`;
}

export function generateCall(frame: Frame, call: Call): string {
  const { callee, at } = call;
  if (callee.kind === 'Attribute' || callee.kind === 'MappedAttribute')
    return frame.settled(methodCall(frame, call, callee));
  const target = preferring(frame, frame.value(callee));
  if (!fitLiteral(call.keywords))
    return frame.settled(frame.callFor(call, at, 'call', target, ...argumentsOf(frame, call)));
  const [pattern, other] = call.positional;
  const isUrlCall = callee.kind === 'Name' && callee.name === 'url' && !other;
  if (isUrlCall && pattern?.kind === 'Constant' && typeof pattern.value === 'string')
    return inlineUrl(frame, call, target, pattern.value);
  const items = positionalsOf(frame, call);
  const members = call.keywords.map(({ name, value }) => `${quote(name as string)}: ${frame.value(value)}`);
  return frame.settled(frame.callFor(call, at, 'callWithKeywords', target, ...items, `{ ${members.join(', ')} }`));
}

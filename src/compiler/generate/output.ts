import type { Expression } from '../../python/syntax/ast.js';
import { modeOf, type Place } from '../../render/mode.js';
import type { Cached, Capture, Flush, Invoke, Node, Write } from '../tree.js';
import { keywordsOf } from './calls.js';
import { type Frame, quote } from './context.js';
import { lexicalNames } from './lexical-names.js';
import { registerOf, store } from './targets.js';

/** A stream sends what it has once a loop has gathered this many characters. */
const LARGE_PIECE = 64 * 1024;

/** The place for which a routine that `node` calls must render. */
function placeFor({ routine }: Frame, node: Write | Invoke): Place {
  const place = routine.plan?.placeOf(node) ?? '';
  routine.calleePlaces.add(place);
  return place;
}

function escaperOf(frame: Frame, node: Write): string {
  const { plan, options } = frame.routine;
  if (node.escape === 'none' || options.escape === 'none') return 'printable';
  return plan?.escaperOf(node) ?? (node.escape === 'html' ? 'escapeAttribute' : 'escapeText');
}

function escaped(frame: Frame, node: Write, value: string): string {
  if (node.isString) return value;
  const escaper = escaperOf(frame, node);
  // V8 inlines only so much into one function. Told apart here, a site that sees only numbers takes little of that.
  if (escaper === 'escapeText' && frame.wantsInlineTest()) {
    return `typeof ${value} === "string" ? ${frame.call('escapeHtml', value)} : ${frame.call('escapeNonString', value)}`;
  }
  const name = frame.runtime(escaper.replace(/\(.*/s, ''));
  return `${name === escaper ? name : frame.constant(escaper)}(${value})`;
}

/** The parts of `value` that may be its result as they are. */
function resultsOf(value: Expression): Expression[] {
  if (value.kind === 'Conditional') return [value.ifTrue, value.ifFalse].flatMap(resultsOf);
  return value.kind === 'Logical' ? [value.left, value.right].flatMap(resultsOf) : [value];
}

export function emitWrite(frame: Frame, node: Write): void {
  const { at, filter } = node;
  if (node.value.kind === 'Register' && !filter) {
    frame.emit(`p = ${at}; o += ${escaped(frame, node, frame.value(node.value))};`, at);
    return;
  }
  const value = frame.temporary();
  const results = resultsOf(node.value).filter(({ kind }) => kind === 'Call' || kind === 'AutoCall');
  // A method's text is made for this place only if nothing more is done to it before it is written.
  const place = frame.routine.names === lexicalNames && results.length > 0 ? placeFor(frame, node) : '';
  if (place !== '') for (const result of results) frame.routine.resultPlaces.set(result, place);
  // The value is found before `o` is read, because finding it may write.
  frame.emit(`p = ${at}; ${value} = ${frame.value(node.value)};`, at);
  if (frame.routine.options.python2 && node.value.kind !== 'Intrinsic') {
    frame.emit(`${value} = ${frame.call('shown2', value)};`, at);
  }
  if (filter) {
    const keywords =
      filter.keywords.length > 0 ? `, ${frame.call('keywordObject', keywordsOf(frame, filter.keywords))}` : '';
    const filtered = frame.settled(`S.applyFilter(${value}, ${quote(filter.source)}${keywords})`);
    frame.emit(`if (S.filter !== undefined) ${value} = ${filtered};`, at);
  }
  frame.emit(`o += ${escaped(frame, node, value)};`, at);
}

export function emitInvoke(frame: Frame, node: Invoke): void {
  const mode = quote(modeOf(placeFor(frame, node), frame.awaits));
  const values = node.arguments.map((argument) => [frame.temporary(), frame.value(argument)]);
  const call = frame.call(node.name, 'S', 'o', mode, ...values.map(([held]) => held as string));
  const prepare = values.map(([held, code]) => `${held} = ${code}; `).join('');
  if (frame.setAside) frame.emit(`o = ${frame.setAside} + o; ${frame.setAside} = "";`, node.at);
  frame.emit(`p = ${node.at}; ${prepare}p = ${node.at}; o = ${frame.settled(call)};`, node.at);
}

/** Runs `body` with an output of its own, and returns the variable that then holds its text. */
function emitTrapped(frame: Frame, body: Node[], at: number): string {
  const [outer, text] = [frame.temporary(), frame.temporary()];
  frame.emit(`${outer} = o; o = ""; S.output.pushTrap(); try {`, at);
  const { setAside } = frame;
  frame.setAside = undefined;
  frame.block(body);
  frame.setAside = setAside;
  frame.emit(`} finally { ${text} = S.output.popTrap() + o; o = ${outer}; }`, at);
  return text;
}

export function emitCapture(frame: Frame, { target, body, result, at }: Capture): void {
  const text = emitTrapped(frame, body, at);
  const isMarkup = result === 'markup' && frame.routine.options.escape !== 'none';
  frame.emit(`${store(frame, target, isMarkup ? `new ${frame.call('Fragment', text, '""')}` : text)};`, at);
}

export function emitCached(frame: Frame, { saved, body, text, save, at }: Cached): void {
  const register = registerOf(frame, text);
  frame.emit(`p = ${at}; if (typeof (${register} = ${frame.value(saved)}) !== "string") {`, at);
  frame.emit(`${register} = ${emitTrapped(frame, body, at)}; ${frame.value(save)};`, at);
  frame.emit(`} o += ${register};`, at);
}

export function emitFlush(frame: Frame, { whenLarge, at }: Flush): void {
  if (whenLarge && !frame.awaits) return;
  const texts = frame.setAside ? [frame.setAside, 'o'] : ['o'];
  const length = texts.map((text) => `${text}.length`).join(' + ');
  const test = `${whenLarge ? `${length} >= ${LARGE_PIECE} && ` : ''}S.output.isFlowing`;
  const handOver = `S.output.write(${texts.join(' + ')}); ${texts.join(' = ')} = "";`;
  frame.emit(`if (${test}) { p = ${at}; ${handOver} ${frame.awaited('S.output.flush()')}; }`, at);
}

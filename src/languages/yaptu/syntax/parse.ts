import { assign, constant, machinery, text, write } from '../../../compiler/build.js';
import type { Node, TemplateTree } from '../../../compiler/tree.js';
import { walk } from '../../../compiler/walk.js';
import type { ErrorCode } from '../../../errors/codes.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Expression, Register } from '../../../python/syntax/ast.js';
import { type Code, codeBetween, type ParseOptions, parseExpression } from '../../../python/syntax/parse.js';
import { Suites, whicheverBalances } from '../../../python/syntax/suites.js';

/** The caller's markup. A marker that is absent matches nothing. */
export interface Markers {
  /** Global, and with indices. */
  readonly expression: RegExp | undefined;
  /** These three are sticky. */
  readonly start: RegExp | undefined;
  readonly continuation: RegExp | undefined;
  readonly end: RegExp | undefined;
}

export interface YaptuParseOptions extends ParseOptions, Markers {
  readonly preprocess: ((code: string, kind: 'expression' | 'statement') => string) | undefined;
  /** Whether a failed expression goes to `unit.linked(code, error)`, whose result is written in its place. */
  readonly handlesErrors: boolean;
}

type Piece = { readonly at: number } & (
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'expression'; readonly code: Code; readonly written: string }
  | { readonly kind: 'start' | 'continuation'; readonly code: Code }
  | { readonly kind: 'end' }
);

const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/g;
const MARKERS = ['start', 'continuation', 'end'] as const;

function markerOf(line: string, markers: Markers): { kind: (typeof MARKERS)[number]; length: number } | undefined {
  let longest: ReturnType<typeof markerOf>;
  // One marker may be the beginning of another, as `%` is of `%end`.
  for (const kind of MARKERS) {
    const pattern = markers[kind];
    if (pattern) pattern.lastIndex = 0;
    const length = pattern?.exec(line)?.[0].length ?? -1;
    if (length > (longest?.length ?? -1)) longest = { kind, length };
  }
  return longest;
}

function piecesOf(source: Source, options: YaptuParseOptions): Piece[] {
  const pieces: Piece[] = [];
  const codeAt = (start: number, end: number, kind: 'expression' | 'statement'): Code => {
    const raw = source.text.slice(start, end);
    const first = end - raw.trimStart().length;
    const code = codeBetween(source, first, first + raw.trim().length);
    const changed = options.preprocess?.(code.text, kind) ?? code.text;
    return changed === code.text ? code : { source, text: String(changed), offsetOf: () => first };
  };
  let copied = 0;
  const copyUpTo = (end: number, resume: number): void => {
    if (end > copied) pieces.push({ kind: 'text', text: source.text.slice(copied, end), at: copied });
    copied = resume;
  };
  for (const { 0: whole, 1: line = '', index: at } of source.text.matchAll(LINE)) {
    if (whole === '') break;
    const marker = markerOf(line, options);
    if (marker) {
      const { kind, length } = marker;
      copyUpTo(at, at + whole.length);
      pieces.push(
        kind === 'end' ? { kind, at } : { kind, code: codeAt(at + length, at + line.length, 'statement'), at },
      );
      continue;
    }
    for (const match of options.expression ? line.matchAll(options.expression) : []) {
      const [from, to] = match.indices?.slice(1).find((group) => group !== undefined) ?? [];
      if (from === undefined || to === undefined || match[0] === '') continue;
      copyUpTo(at + match.index, at + match.index + match[0].length);
      const code = codeAt(at + from, at + to, 'expression');
      pieces.push({ kind: 'expression', code, written: line.slice(from, to), at: at + match.index });
    }
  }
  copyUpTo(source.text.length, 0);
  return pieces;
}

function handled(written: string, error: Expression, at: number): Expression {
  const callee: Expression = { kind: 'Attribute', object: machinery('unit', at), name: 'linked', at };
  return { kind: 'Call', callee, positional: [constant(written, at), error], keywords: [], at };
}

function guardedWrite({ code, written, at }: Piece & { kind: 'expression' }, options: ParseOptions): Node[] {
  let value: Expression;
  try {
    value = parseExpression(code, options);
  } catch (error) {
    if (!(error instanceof TemplateError) || error.code !== 'syntax') throw error;
    return [write(handled(written, constant(error.reason, at), at))];
  }
  const [result, target] = [0, 1].map((id): Register => ({ kind: 'Register', id, at })) as [Register, Register];
  const handlers = [{ target, body: [assign(result, handled(written, target, at))], at }];
  return [{ kind: 'Try', body: [assign(result, value)], handlers, otherwise: [], finalizer: [], at }, write(result)];
}

/** With `endsEverything`, even a statement that opens no block is followed by an end line, as the original requires. */
function bodyOf(source: Source, pieces: readonly Piece[], options: YaptuParseOptions, endsEverything: boolean): Node[] {
  const suites = new Suites<Node>(source, { ...options, endOfPass: (at) => ({ kind: 'Flush', whenLarge: true, at }) });
  const fault = (code: ErrorCode, reason: string, at: number) => new TemplateError(code, reason, source.position(at));
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index] as Piece;
    if (piece.kind === 'text') suites.add(text(piece.text, piece.at));
    else if (piece.kind === 'end') suites.end(piece.at);
    else if (piece.kind === 'expression') {
      if (!options.handlesErrors) suites.add(write(parseExpression(piece.code, suites.parseOptions)));
      else for (const node of guardedWrite(piece, suites.parseOptions)) suites.add(node);
    } else {
      if (piece.kind === 'continuation') suites.end(piece.at);
      const { depth } = suites;
      suites.read(piece.code);
      if (suites.depth > depth || !endsEverything) continue;
      if (pieces[index + 1]?.kind === 'end') index++;
      else throw fault('unbalanced-block', 'expected an end line after this statement', piece.at);
    }
  }
  const body = suites.finish('an end line');
  walk(body, ({ kind, at }) => {
    if (kind === 'Return' || kind === 'Yield')
      throw fault('syntax', `"${kind.toLowerCase()}" is outside a function`, at);
    return kind !== 'FunctionDefinition' && kind !== 'Lambda';
  });
  return body;
}

export function parseYaptu(source: Source, options: YaptuParseOptions): TemplateTree {
  const pieces = piecesOf(source, options);
  const body = whicheverBalances(
    () => bodyOf(source, pieces, options, false),
    () => bodyOf(source, pieces, options, true),
  );
  const setUp = { label: 'the set-up of the template', parameters: [], body: [], at: 0 };
  const main = { label: `"${source.filename}"`, parameters: [], body, isFileBody: true, at: 0 };
  return { source, scoping: 'flat', routines: [setUp, main] };
}

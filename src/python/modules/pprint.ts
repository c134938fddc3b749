import {
  asIndex,
  builtinsFor,
  call,
  callMethod,
  compareText,
  defineType,
  entriesOf,
  FrozenSet,
  format,
  getAttribute,
  hasSpecial,
  isDict,
  isInt,
  isNone,
  isText,
  lengthOf,
  lessThan,
  makeKwargs,
  makeTuple,
  native,
  nativeMethods,
  natives,
  PyTypeError,
  repr,
  str,
  Tuple,
  toList,
  truthy,
  typeName,
  ValueError,
} from '../values/index.js';
import { PyModule } from './module.js';

const LAYOUT = 'indent=, width=, depth=';
const STYLE = '*, compact=, sort_dicts=, underscore_numbers=';

type Entry = readonly [unknown, unknown];

/** Where a value is written. */
interface Room {
  /** The column in which it starts. */
  readonly column: number;
  /** How many characters will follow its last line. */
  readonly tail: number;
  /** The containers around it. */
  readonly outer: readonly unknown[];
}

/** Values that have no order are grouped by type. */
function compare(a: unknown, b: unknown): number {
  try {
    return lessThan(a, b) ? -1 : Number(lessThan(b, a));
  } catch (error) {
    if (!(error instanceof PyTypeError)) throw error;
    return compareText(typeName(a), typeName(b));
  }
}

const isPlainContainer = (value: unknown): boolean =>
  (Array.isArray(value) || isDict(value)) && !hasSpecial(value, '__repr__');

const bracketsOf = (value: unknown): [string, string] =>
  value instanceof Tuple ? ['(', value.length === 1 ? ',)' : ')'] : Array.isArray(value) ? ['[', ']'] : ['{', '}'];

const newLine = (column: number): string => `\n${' '.repeat(column)}`;

/** Joins pieces into as few runs as `fits` allows. A piece that is too long stands alone. */
function runsOf<Piece>(pieces: readonly Piece[], fits: (run: Piece[], isLast: boolean) => boolean): Piece[][] {
  const runs: Piece[][] = [];
  for (const [index, piece] of pieces.entries()) {
    const run = runs.at(-1);
    if (run && fits([...run, piece], index === pieces.length - 1)) run.push(piece);
    else runs.push([piece]);
  }
  return runs;
}

class PrettyPrinter {
  readonly #indent: number;
  readonly #width: number;
  readonly #depth: number;
  readonly #stream: unknown;
  readonly #isCompact: boolean;
  readonly #sortsDicts: boolean;
  readonly #groupsDigits: boolean;

  constructor(...[indent = 1, width = 80, depth, stream, compact, sortsDicts = true, groupsDigits]: unknown[]) {
    this.#indent = asIndex(indent);
    this.#width = asIndex(width);
    this.#depth = isNone(depth) ? Number.POSITIVE_INFINITY : asIndex(depth);
    if (this.#indent < 0) throw new ValueError('indent must be >= 0');
    if (this.#depth <= 0) throw new ValueError('depth must be > 0');
    if (this.#width === 0) throw new ValueError('width must be != 0');
    this.#stream = stream;
    this.#isCompact = truthy(compact);
    this.#sortsDicts = truthy(sortsDicts);
    this.#groupsDigits = truthy(groupsDigits);
  }

  pformat(value: unknown): string {
    return this.#block(value, { column: 0, tail: 0, outer: [] });
  }

  pprint(value: unknown): unknown {
    return call(builtinsFor().print, this.pformat(value), makeKwargs(['file', this.#stream]));
  }

  #entriesOf(dict: unknown): Entry[] {
    const entries = entriesOf(dict as Map<unknown, unknown>);
    return this.#sortsDicts ? entries.sort(([a], [b]) => compare(a, b)) : entries;
  }

  #line(value: unknown, outer: readonly unknown[]): string {
    if (this.#groupsDigits && isInt(value) && typeof value !== 'boolean') return format(value, '_d');
    if (!isPlainContainer(value) || !truthy(value)) return repr(value);
    const [open, close] = bracketsOf(value);
    if (outer.length >= this.#depth) return `${open}...${close}`;
    if (outer.includes(value)) return `<Recursion on ${typeName(value)} with id=${call(builtinsFor().id, value)}>`;
    const inner = (item: unknown): string => this.#line(item, [...outer, value]);
    const items = Array.isArray(value)
      ? Array.from(value, inner)
      : this.#entriesOf(value).map(([key, item]) => `${inner(key)}: ${inner(item)}`);
    return open + items.join(', ') + close;
  }

  #block(value: unknown, room: Room): string {
    const line = this.#line(value, room.outer);
    if (lengthOf(line) <= this.#width - room.column - room.tail || room.outer.includes(value)) return line;
    if (isText(value)) return this.#text(value.toString(), room);
    if (value instanceof Uint8Array) return this.#bytes(value, room);
    return this.#container(value, { ...room, outer: [...room.outer, value] }) ?? line;
  }

  #container(value: unknown, room: Room): string | undefined {
    const within = (before: string, after: string, fill: (room: Room) => string): string =>
      before + fill({ ...room, column: room.column + before.length, tail: room.tail + after.length }) + after;
    const items =
      (list: unknown[], [open, close]: string[]) =>
      (inner: Room) =>
        this.#items(list, open as string, close as string, inner);
    if (isPlainContainer(value)) {
      return Array.isArray(value) ? items(value, bracketsOf(value))(room) : this.#dict(this.#entriesOf(value), room);
    }
    if (value instanceof Set && value.size > 0) {
      const fill = items(toList(value).sort(compare), ['{', '}']);
      return value instanceof FrozenSet ? within('frozenset(', ')', fill) : fill(room);
    }
    const kind = /^collections\.(OrderedDict|Counter|defaultdict|deque)$|^(Counter)$/.exec(typeName(value));
    if (!kind || !truthy(value)) return undefined;
    const name = kind[1] ?? kind[2];
    return within(`${name}(`, ')', (inner) => {
      if (name === 'Counter') return this.#dict(callMethod(value, 'most_common') as Entry[], inner);
      if (name === 'OrderedDict') return this.#block(entriesOf(value as Map<unknown, unknown>).map(makeTuple), inner);
      const next = `,${newLine(inner.column)}`;
      if (name === 'defaultdict') {
        return repr(getAttribute(value, 'default_factory')) + next + this.#dict(this.#entriesOf(value), inner);
      }
      const most = getAttribute(value, 'maxlen');
      const fill = items(toList(value), ['[', ']']);
      return isNone(most) ? fill(inner) : `${fill({ ...inner, tail: 1 })}${next}maxlen=${repr(most)}`;
    });
  }

  #dict(entries: readonly Entry[], { column, tail, outer }: Room): string {
    const start = column + this.#indent;
    const lines = entries.map(([key, item], index) => {
      const label = `${this.#line(key, outer)}: `;
      const after = index === entries.length - 1 ? tail + 1 : 1;
      return label + this.#block(item, { column: start + lengthOf(label), tail: after, outer });
    });
    return `${'{'.padEnd(this.#indent)}${lines.join(`,${newLine(start)}`)}}`;
  }

  #items(items: readonly unknown[], open: string, close: string, { column, tail, outer }: Room): string {
    const start = column + this.#indent;
    const lines: string[] = [];
    // How much of the last line is taken, while more may be added to it.
    let used = Number.POSITIVE_INFINITY;
    for (const [index, item] of items.entries()) {
      const isLast = index === items.length - 1;
      const after = isLast ? tail + close.length : 1;
      const line = this.#isCompact ? this.#line(item, outer) : '';
      const [size, most] = [lengthOf(line) + 2, this.#width - start + 1 - (isLast ? after : 0)];
      if (this.#isCompact && used + size <= most) {
        lines[lines.length - 1] += `, ${line}`;
        used += size;
      } else if (this.#isCompact && size <= most) {
        lines.push(line);
        used = size;
      } else {
        lines.push(this.#block(item, { column: start, tail: after, outer }));
        used = Number.POSITIVE_INFINITY;
      }
    }
    return open.padEnd(this.#indent) + lines.join(`,${newLine(start)}`) + close;
  }

  /** Adjacent literals, which need brackets when nothing else is around them. */
  #literals({ column, tail, outer }: Room, cut: (most: number, tail: number) => unknown[]): string {
    const margin = Number(outer.length === 0);
    const literals = cut(this.#width - column - margin, tail + margin).map(repr);
    const text = literals.join(newLine(column + margin));
    return margin && literals.length > 1 ? `(${text})` : text;
  }

  #text(text: string, room: Room): string {
    const lines = toList(callMethod(text, 'splitlines', true)).map(str);
    if (lines.length === 0) return repr(text);
    return this.#literals(room, (most, tail) =>
      lines.flatMap((line, index) => {
        const fits = (words: string[], isLast: boolean): boolean =>
          lengthOf(repr(words.join(''))) <= most - (isLast && index === lines.length - 1 ? tail : 0);
        const words = line.match(/\S+\s*|\s+/g) ?? [];
        return (fits(words, true) ? [words] : runsOf(words, fits)).map((run) => run.join(''));
      }),
    );
  }

  #bytes(bytes: Uint8Array, room: Room): string {
    if (bytes.length <= 4) return repr(bytes);
    const words = Array.from({ length: Math.ceil(bytes.length / 4) }, (_, at) => bytes.subarray(at * 4, at * 4 + 4));
    return this.#literals(room, (most, tail) => {
      const fits = (run: Uint8Array[], isLast: boolean): boolean =>
        repr(Buffer.concat(run)).length <= most - (isLast && bytes.length % 4 > 0 ? tail : 0);
      return runsOf(words, fits).map((run) => Buffer.concat(run));
    });
  }
}

nativeMethods(PrettyPrinter.prototype, 'pformat(object)', 'pprint(object)');

const print =
  (sortsDicts: boolean) =>
  (value: unknown, stream: unknown, ...[indent, width, depth, compact, sorts = sortsDicts, groups]: unknown[]) =>
    new PrettyPrinter(indent, width, depth, stream, compact, sorts, groups).pprint(value);

export function pprintModule(): PyModule {
  const construct = native(
    `PrettyPrinter(${LAYOUT}, stream=, ${STYLE})`,
    (...options: unknown[]) => new PrettyPrinter(...options),
  );
  return new PyModule(
    'pprint',
    { PrettyPrinter: defineType('pprint.PrettyPrinter', { instances: PrettyPrinter, construct }) },
    natives({
      [`pformat(object, ${LAYOUT}, ${STYLE})`]: (value: unknown, ...[indent, width, depth, ...style]: unknown[]) =>
        new PrettyPrinter(indent, width, depth, null, ...style).pformat(value),
      [`pprint(object, stream=, ${LAYOUT}, ${STYLE})`]: print(true),
      [`pp(object, stream=, ${LAYOUT}, ${STYLE})`]: print(false),
      'saferepr(object)': (value) => new PrettyPrinter(1, Number.MAX_SAFE_INTEGER).pformat(value),
    }),
  );
}

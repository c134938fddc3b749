// Where `res.write` sends its text. Generated code keeps its newest output in a local string, so each running piece of
// PSP lends a function that appends to that string, and the innermost is used.
import { ApplicationError } from '../../../../errors/classes.js';
import { markNative, printable } from '../../../../python/values/index.js';
import { type CheetahScope, scopeOf } from '../scope.js';

/** Null while a routine of another syntax has the output. */
export type Writer = ((text: string) => void) | null;

/** By a render's globals, which the files that it includes share. */
const writers = new WeakMap<object, Writer[]>();

export function writersOf({ globals }: CheetahScope): Writer[] {
  const stack = writers.get(globals) ?? [];
  writers.set(globals, stack);
  return stack;
}

/** Appends to a template's output, without escaping. */
export function writeTo(template: object, values: readonly unknown[], ending = ''): void {
  const scope = scopeOf(template);
  const text = values.map(printable).join('') + ending;
  const writer = writers.get(scope.globals)?.at(-1);
  if (writer) writer(text);
  else if (scope.depth === 0) scope.output.write(text);
  else throw new ApplicationError('misuse', 'while Cheetah text is being filled, write with a placeholder or $write()');
}

/** The part of a response that needs no web server. */
export class PageWriter {
  readonly #template: object;

  constructor(template: object) {
    this.#template = template;
  }

  /** Appends to the page. Nothing is escaped. */
  write(...values: unknown[]): void {
    writeTo(this.#template, values);
  }

  /** As `write`, with a line break. */
  writeln(...values: unknown[]): void {
    writeTo(this.#template, values, '\n');
  }
}

// Native, so that `2.0` and tuples print as they do in Python.
markNative('write', PageWriter.prototype.write);
markNative('writeln', PageWriter.prototype.writeln);

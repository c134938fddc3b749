import type { ErrorCode } from '../../../errors/codes.js';
import type { Source } from '../../../errors/source.js';
import { TemplateError } from '../../../errors/template-error.js';
import type { Code } from '../../../python/syntax/code.js';
import type { TagAttribute, TagToken, TextToken } from './markup.js';

export type Child = Element | TextToken;

/** A tag with its content. */
export class Element {
  readonly name: string;
  readonly at: number;
  readonly attributes: ReadonlyMap<string, TagAttribute>;
  readonly children: Child[] = [];
  readonly #source: Source;

  constructor({ name, at, attributes }: TagToken, source: Source) {
    this.name = name;
    this.at = at;
    this.attributes = attributes;
    this.#source = source;
  }

  has(name: string): boolean {
    return this.attributes.has(name);
  }

  /** The first of `names` that the tag has. */
  firstOf<Name extends string>(...names: Name[]): Name | undefined {
    return names.find((name) => this.has(name));
  }

  /** As `firstOf`, but having none of them is an error. */
  require<Name extends string>(...names: Name[]): Name {
    const wanted = names.map((name) => `"${name}"`).join(' or ');
    return this.firstOf(...names) ?? this.fail('bad-attribute', `<${this.name}> needs the attribute ${wanted}`);
  }

  /** The value of an attribute that must be there, with a value. */
  text(name: string): string {
    return this.code(name).text;
  }

  /** The same, with the way back from each of its characters to the template. */
  code(name: string): Code {
    const { raw, quote, at, valueAt } = this.attributes.get(this.require(name)) as TagAttribute;
    if (raw === undefined) this.fail('bad-attribute', `"${name}" needs a value in quotes`, at);
    const dropped: number[] = [];
    const text = raw.replace(/\\[\s\S]/g, (pair, index: number) => {
      if (pair[1] !== quote) return pair;
      dropped.push(index - dropped.length);
      return quote;
    });
    const offsetOf = (index: number): number => valueAt + index + countBelow(dropped, index);
    return { source: this.#source, text, offsetOf };
  }

  /** The value of an attribute that must be a whole number, no less than `least`. */
  integer(name: string, least: number): number {
    const text = this.text(name).trim();
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    return this.failAttribute(name, `must be a whole number from ${least} up`);
  }

  failAttribute(name: string, problem: string): never {
    return this.fail('bad-attribute', `${name}="${this.text(name)}" ${problem}`, this.attributes.get(name)?.at);
  }

  fail(code: ErrorCode, reason: string, at = this.at): never {
    throw new TemplateError(code, reason, this.#source.position(at));
  }
}

function countBelow(sorted: number[], bound: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/// <reference lib="esnext.temporal" preserve="true" />
import { readCamelCase } from '../python/values/members.js';

/** How a template uses a value: the members that it reads, and how it uses the items when it loops over it. */
export class Shape {
  readonly members = new Map<string, Shape>();
  #item: Shape | undefined;

  member(name: string): Shape {
    const shape = this.members.get(name) ?? new Shape();
    this.members.set(name, shape);
    return shape;
  }

  item(): Shape {
    this.#item ??= new Shape();
    return this.#item;
  }

  /** Looping over a value says little by itself, since a string or a dict would do. */
  get #usedItem(): Shape | undefined {
    return this.#item && !this.#item.#isOpaque ? this.#item : undefined;
  }

  get #isOpaque(): boolean {
    return this.members.size === 0 && this.#usedItem === undefined;
  }

  /** Every path to a value that is used, such as `rooms[].name`. */
  paths(start = ''): string[] {
    if (this.#isOpaque) return start === '' ? [] : [start];
    const ofMembers = [...this.members].flatMap(([name, shape]) =>
      shape.paths(start === '' ? name : `${start}.${name}`),
    );
    return [...ofMembers, ...(this.#usedItem?.paths(`${start}[]`) ?? [])].sort();
  }

  /** The TypeScript type of values that have all these members. It relies on VALUE_TYPES. */
  type(): string {
    const field = (name: string, shape: Shape): string => `${JSON.stringify(name)}: ${shape.#valueType}`;
    const fields: string[] = [];
    const parts: string[] = [];
    for (const [name, shape] of this.members) {
      const camelCase = readCamelCase(null, name, (_, spelling) => spelling);
      if (typeof camelCase !== 'string') fields.push(field(name, shape));
      else parts.push(`({ ${field(name, shape)} } | { ${field(camelCase, shape)} })`);
    }
    if (fields.length > 0) parts.unshift(`{ ${fields.join('; ')} }`);
    if (this.#usedItem) parts.push(`Items<${this.#usedItem.#valueType}>`);
    return parts.join(' & ') || 'object';
  }

  get #valueType(): string {
    return this.#isOpaque ? 'unknown' : `Value<${this.type()}>`;
  }
}

export const VALUE_TYPES = `type Value<T> = T | PromiseLike<T | null | undefined> | ((...args: never[]) => unknown) | HostTime | null | undefined;
type HostTime = Date | { readonly [Symbol.toStringTag]: \`Temporal.\${string}\` };
type Items<T> = Iterable<T> | AsyncIterable<T>;`;

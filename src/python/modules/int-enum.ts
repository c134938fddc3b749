// Python's IntEnum, as far as `calendar.Day` and `calendar.Month` need it.
import { equals, keyError, repr, ValueError } from '../values/index.js';

class Member extends Number {
  readonly name: string;
  readonly #module: string;

  constructor(module: string, name: string, value: number) {
    super(value);
    this.#module = module;
    this.name = name;
  }

  get value(): number {
    return this.valueOf();
  }

  __repr__(): string {
    return `${this.#module}.${this.name}`;
  }

  __host__(): number {
    return this.valueOf();
  }
}

/** Its attributes and items are its members. Calling it gives the member for a number. */
export class IntEnum {
  readonly #name: string;
  readonly #members: readonly Member[];

  constructor(module: string, name: string, numbers: Readonly<Record<string, number>>) {
    this.#name = name;
    this.#members = Object.entries(numbers).map(([key, value]) => new Member(module, key, value));
    Object.assign(this, Object.fromEntries(this.#members.map((member) => [member.name, member])));
  }

  __call__(value: unknown): Member {
    const member = this.#members.find((each) => equals(each, value));
    if (member) return member;
    throw new ValueError(`${repr(value)} is not a valid ${this.#name}`);
  }

  __getitem__(name: unknown): Member {
    const member = this.#members.find((each) => each.name === name);
    if (member) return member;
    throw keyError(name);
  }

  __iter__(): readonly Member[] {
    return this.#members;
  }

  __len__(): number {
    return this.#members.length;
  }

  __repr__(): string {
    return `<enum '${this.#name}'>`;
  }
}

// `trans`, through which a method writes to its own output, or lends that output to another method.
import { AttributeError, findAttribute, Kwargs, MISSING, markNative, printable } from '../../../python/values/index.js';

export interface MethodOutput {
  write(text: string): void;
  /** All the method's text so far. */
  read(): string;
}

function attributeOf(served: unknown, name: string): unknown {
  const found = served === undefined ? MISSING : findAttribute(served, name);
  if (found === MISSING) throw new AttributeError(`outside a request, the transaction has no '${name}'`);
  return found;
}

type Served = () => { response(): unknown } | undefined;

class LocalResponse {
  readonly #output: MethodOutput;
  readonly #served: Served;

  constructor(output: MethodOutput, served: Served) {
    this.#output = output;
    this.#served = served;
  }

  write(value: unknown): void {
    this.#output.write(printable(value));
  }

  writeln(value: unknown): void {
    this.write(`${printable(value)}\n`);
  }

  getvalue(): string {
    return this.#output.read();
  }

  /** The text goes out when the page's does. */
  flush(): void {}

  __getattr__(name: string): unknown {
    return attributeOf(this.#served()?.response(), name);
  }
}

markNative('write', LocalResponse.prototype.write);
markNative('writeln', LocalResponse.prototype.writeln);

/** What it lacks comes from the transaction of the request that is being answered, if there is one. */
export class LocalTransaction {
  readonly #response: LocalResponse;
  readonly #served: Served;

  constructor(output: MethodOutput, served: Served) {
    this.#response = new LocalResponse(output, served);
    this.#served = served;
  }

  /** The transaction that a call passes as `trans=`. */
  static in(args: readonly unknown[]): LocalTransaction | undefined {
    const last = args[args.length - 1];
    const given = last instanceof Kwargs ? last.entries.get('trans') : undefined;
    return given instanceof LocalTransaction ? given : undefined;
  }

  response(): LocalResponse {
    return this.#response;
  }

  __getattr__(name: string): unknown {
    return attributeOf(this.#served(), name);
  }
}

import { type Body, defineType, natives, PermissionError } from '../values/index.js';

/** What `import` gives. Its names are its own properties. */
export class PyModule {
  readonly #name: string;

  constructor(name: string, ...members: object[]) {
    this.#name = name;
    for (const group of members) Object.defineProperties(this, Object.getOwnPropertyDescriptors(group));
  }

  get __name__(): string {
    return this.#name;
  }

  __repr__(): string {
    return `<module '${this.#name}'>`;
  }
}

defineType('module', { instances: PyModule });

export function refuseWithoutSystem(name: string): never {
  throw new PermissionError(
    `${name} needs the "system" option, which is off; compile with { system: true } to allow it`,
  );
}

/** Native functions that touch the machine. Without the `system` option they are there, but refuse to run. */
export function systemNatives(moduleName: string, system: boolean, bodies: Record<string, Body>): object {
  if (system) return natives(bodies);
  const refusals = Object.keys(bodies).map((declaration) => {
    const name = declaration.slice(0, declaration.indexOf('('));
    return [`${name}(*args, **keywords)`, () => refuseWithoutSystem(`${moduleName}.${name}()`)];
  });
  return natives(Object.fromEntries(refusals));
}

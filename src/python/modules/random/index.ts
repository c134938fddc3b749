import { defineType, markNative, NATIVE, type NativeFunction, native, nativeMethods } from '../../values/index.js';
import { PyModule } from '../module.js';
import { RenderVariable } from '../render-state.js';
import { RANDOM_METHODS, Random } from './random.js';

/** The generator of a render that has called `seed`. */
const seededGenerator = new RenderVariable<Random>();

export function randomModule(): PyModule {
  nativeMethods(Random.prototype, ...RANDOM_METHODS);
  const randomType = defineType('random.Random', {
    instances: Random,
    construct: native('Random(x=)', (seed) => new Random(seed)),
  });
  const unseededGenerator = new Random(null);
  const methods = RANDOM_METHODS.map((declaration) => {
    const name = declaration.slice(0, declaration.indexOf('('));
    const method: NativeFunction = Reflect.get(Random.prototype, name);
    const run = (...args: unknown[]): unknown => method.apply(seededGenerator.get() ?? unseededGenerator, args);
    return [name, markNative(name, run, method[NATIVE].arity)];
  });
  return new PyModule('random', {
    ...Object.fromEntries(methods),
    seed: native('seed(a=)', (seed) => {
      seededGenerator.set(new Random(seed));
      return null;
    }),
    Random: randomType,
  });
}

import { AlbatrossError, compile } from 'albatross-ts';
import * as fc from 'fast-check';
import { expect } from 'vitest';

export const runs = { seed: Number(process.env.FUZZ_SEED ?? 4), numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };
export const timeout = Math.max(60_000, runs.numRuns * 20);

export const oneOf = (text) => fc.constantFrom(...text.split('|'));
export const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));

const noise = oneOf(
  'a|xs|i|1|.|,|(|)|[|]|:|=|*|%|\'|"|\\|`|$|;|#|@|*/| |\n|\n  |\u2028|lambda|yield|return|if|for|in|del|import|global|${boom()}|");boom("',
);
export const code = (usual) => fc.oneof({ weight: 8, arbitrary: oneOf(usual) }, joined(noise, 5));
export const expression = code('a|xs|i|len(xs)|[i for i in xs]|(i := 2)|(lambda: a)()|1 / 0|f()|locals().get("a")');
export const statement = code(
  'i = 1|a += "x"|del i|break|continue|return|pass|f()|global a|import math|raise|if a: i = 0',
);
export const opener = code('if a:|for i in xs:|for i, *j in [xs]:|try:|def f():|with a as b:|while not a:');
export const continuer = code('else:|elif xs:|except:|except Exception as i:|finally:');
export const text = oneOf('t|\n|<a href="|">|<script>|</script>|<!--|\\|`|${boom()}|\u2028');

async function outcome(action) {
  try {
    return await action();
  } catch (error) {
    // A fault of JavaScript's own here would mean that the compiler or the runtime is wrong.
    const isOurs = ![SyntaxError, ReferenceError, TypeError].includes(error.cause?.constructor);
    if (!(error instanceof AlbatrossError) || !isOurs) throw error;
    return error.reason ?? error.message;
  }
}

/** Any template gives a result or one of our errors, the same with and without awaiting. */
export function assertSound(templates, options) {
  const data = () => ({ a: 'te<xt', xs: [1, [2, 3]] });
  globalThis.boom = () => expect.unreachable('template text ran as JavaScript');
  const property = fc.property(templates, oneOf('none|context'), options, async (source, escaping, more) => {
    const template = () => compile(source, { ...more, escape: escaping, limits: { depth: 20 } });
    expect(await outcome(() => template().renderAsync(data()))).toBe(await outcome(() => template().render(data())));
  });
  return fc.assert(property, runs);
}

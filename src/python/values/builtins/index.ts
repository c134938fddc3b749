import { callMethod } from '../attributes.js';
import { asText } from '../convert.js';
import * as exceptions from '../exceptions.js';
import { native } from '../native.js';
import { str } from '../repr.js';
import { TYPES } from '../types.js';
import { isNone, NOT_IMPLEMENTED } from '../values.js';
import { ITERABLE_BUILTINS } from './iterables.js';
import { open, refusedOpen } from './open.js';
import { python2Builtins } from './python2.js';
import { SCALAR_BUILTINS } from './scalars.js';

export interface BuiltinOptions {
  readonly python2?: boolean | undefined;
  readonly system?: boolean | undefined;
}

export type Builtins = Readonly<Record<string, unknown>>;

export const ELLIPSIS: unique symbol = Symbol('Ellipsis');

/** As in Python, this writes to the process's standard output and not to the page. */
const print = native(
  'print(*objects, sep=, end=, file=, flush=)',
  (objects: unknown[], sep: unknown, end: unknown, file: unknown) => {
    const text = objects.map(str).join(asText(sep ?? ' ', 'sep')) + asText(end ?? '\n', 'end');
    if (isNone(file)) process.stdout.write(text);
    else callMethod(file, 'write', text);
    return null;
  },
);

function collect({ python2, system }: BuiltinOptions): Builtins {
  const classes = Object.values(exceptions).filter(exceptions.isExceptionClass);
  const modern = {
    ...Object.fromEntries(classes.map((Class) => [Class.name, Class])),
    ...TYPES,
    ...SCALAR_BUILTINS,
    ...ITERABLE_BUILTINS,
    IOError: exceptions.OSError,
    EnvironmentError: exceptions.OSError,
    NotImplemented: NOT_IMPLEMENTED,
    Ellipsis: ELLIPSIS,
    True: true,
    False: false,
    None: null,
    true: true,
    false: false,
    null: null,
    print,
    open: system ? open : refusedOpen,
  };
  const entries = Object.entries(python2 ? { ...modern, ...python2Builtins(modern) } : modern);
  // Built any other way, an object with this many properties and no prototype is a slow dictionary in V8.
  const builtins = {};
  for (const [name, value] of entries) Object.defineProperty(builtins, name, { value, enumerable: true });
  return Object.setPrototypeOf(builtins, null);
}

const cache: (Builtins | undefined)[] = [];

/** The builtins by name, in an object with no prototype. */
export function builtinsFor(options: BuiltinOptions = {}): Builtins {
  const slot = (options.python2 ? 2 : 0) + (options.system ? 1 : 0);
  cache[slot] ??= collect(options);
  return cache[slot];
}

// The values that template expressions make and leave in `locals`. The names are part of the stored format.
import { ListIterator } from '../../languages/albatross/runtime/list-iterator.js';
import { LazyTreeIterator, TreeIterator } from '../../languages/albatross/runtime/tree-iterator.js';
import { Dict, FrozenSet, PySet } from '../../python/values/dict.js';
import { ByteString } from '../../python/values/python2/strings.js';
import { Range } from '../../python/values/range.js';
import { Bytes, Float, Slice, Tuple } from '../../python/values/values.js';
import { Trusted } from '../../render/escaping/trusted.js';
import { Fragment } from '../../text/fragment.js';
import { onDemand } from '../../text/on-demand.js';
import { registerClass } from './registry.js';

const PURPOSES = ['url', 'script', 'style'] as const;

function registerPythonValues(): void {
  registerClass(Tuple, { name: 'py:tuple' });
  registerClass(Bytes, { name: 'py:bytes' });
  registerClass(ByteString, {
    name: 'py:encoded',
    save: (encoded) => [new Uint8Array(encoded), encoded.__str__()] as const,
    revive: (parts) => ByteString.holding(...parts),
  });
  registerClass(Slice, { name: 'py:slice' });
  registerClass(Float, { name: 'py:float', save: Number, revive: (value) => new Float(Number(value)) });
  registerClass(Range, {
    name: 'py:range',
    save: ({ start, stop, step }) => [start, stop, step] as const,
    revive: (parts) => new Range(...parts),
  });
  // These index their keys as they are added, so they are filled through their own methods.
  registerClass(Dict, {
    name: 'py:dict',
    save: (dict) => [...dict],
    restore(dict, entries) {
      for (const [key, value] of entries) dict.set(key, value);
    },
  });
  registerClass(PySet, {
    name: 'py:set',
    save: (set) => [...set],
    restore(set, items) {
      for (const item of items) set.add(item);
    },
  });
  registerClass(FrozenSet, { name: 'py:frozenset' });
}

/** An iterator keeps its place, and not the data that it ran over. */
function registerIterators(): void {
  registerClass(ListIterator, {
    name: 'al:ListIterator',
    save: (iterator) => iterator.saveState(),
    restore: (iterator, state) => iterator.restoreState(state),
  });
  registerClass(TreeIterator, { name: 'al:TreeIterator', create: () => new TreeIterator() });
  registerClass(LazyTreeIterator, {
    name: 'al:LazyTreeIterator',
    save: (iterator) => iterator.saveState(),
    restore: (iterator, state) => iterator.restoreState(state),
  });
}

export function registerRuntimeClasses(): void {
  registerPythonValues();
  registerIterators();
  registerClass(Fragment, {
    name: 'al:Fragment',
    save: (fragment) => [String(fragment), Fragment.placeOf(fragment)] as const,
    revive: ([text, place]) => new Fragment(text, place),
  });
  registerClass(Trusted, {
    name: 'al:Trusted',
    save: (value) => [String(value), PURPOSES.find((purpose) => Trusted.isFor(purpose, value))] as const,
    revive: ([text, purpose]) => new Trusted(text, purpose as (typeof PURPOSES)[number]),
  });
}

const loadModuleClasses = onDemand<typeof import('./module-classes.js')>(() => require('./module-classes.js'));

/** Few sessions contain values of Python's modules, so the codec calls this only for a class that it has not found. */
export function registerModuleClasses(): void {
  loadModuleClasses().registerModuleClasses();
}

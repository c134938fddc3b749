import { createRequire } from 'node:module';

/** In an ES module that esbuild made, `require` is a stand-in that throws unless there is a global one. */
function isStandIn(): boolean {
  if (typeof require !== 'function') return false;
  try {
    return !require('node:module');
  } catch {
    return true;
  }
}

/** Runs `load`, which calls `require` as described for `onDemand`. An ES module has none, so a global one is defined meanwhile. */
export function loadNow<Module>(load: () => unknown): Module {
  const before = Object.getOwnPropertyDescriptor(globalThis, 'require');
  // The CommonJS packages inside such a bundle go on asking for Node's modules after they have loaded.
  const mustStay = isStandIn();
  // A CommonJS bundle has no `import.meta`, and does not use the global.
  const value = createRequire(import.meta.url ?? process.execPath);
  Object.defineProperty(globalThis, 'require', { value, configurable: true, writable: true });
  try {
    return load() as Module;
  } finally {
    if (before) Object.defineProperty(globalThis, 'require', before);
    else if (!mustStay) Reflect.deleteProperty(globalThis, 'require');
  }
}

/**
 * Returns a function that loads a module at its first call, so that programs which never need it start sooner.
 * Give one of Node's by name, and a package as `() => require('name')`, which a bundler can follow. A source file,
 * `() => require('./name.js')`, becomes a chunk of its own in the build.
 */
export function onDemand<Package>(source: `node:${string}` | (() => unknown)): () => Package {
  let loaded: unknown;
  return () => {
    loaded ??= typeof source === 'string' ? process.getBuiltinModule(source) : loadNow(source);
    return loaded as Package;
  };
}

// What generated code calls, by name. A change of a name or of its arguments needs a new COMPILED_FORMAT.

export * from './languages/albatross/runtime/index.js';
export * from './languages/cheetah/runtime/index.js';
export * from './render/index.js';

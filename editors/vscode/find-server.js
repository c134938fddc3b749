const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');

const PROGRAM = 'node_modules/albatross-ts/dist/cli/albatross.js';

/** The albatross-ts that is installed nearest above a file, so that the editor and `albatross check` agree. */
exports.findServer = function findServer(path) {
  const root = dirname(path);
  if (root === path) return undefined;
  return existsSync(join(root, PROGRAM)) ? { root, program: join(root, PROGRAM) } : findServer(root);
};

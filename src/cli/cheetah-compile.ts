#!/usr/bin/env node
// The older name of `cheetah compile`.
process.argv.splice(2, 0, 'compile');
await import('./cheetah.js');

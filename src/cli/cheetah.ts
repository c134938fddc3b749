#!/usr/bin/env node
import { enableCompileCache } from 'node:module';

// The cache covers only what is imported after this call.
enableCompileCache();
const { cheetahProgram, withCommandSpelledOut } = await import('./cheetah/cheetah-program.js');
const { runProgram } = await import('./program.js');
await runProgram(cheetahProgram(), withCommandSpelledOut(process.argv));

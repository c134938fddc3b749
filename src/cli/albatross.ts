#!/usr/bin/env node
import { readdirSync } from 'node:fs';
import { enableCompileCache } from 'node:module';
import type { Command } from 'commander';

// The cache covers only what is imported after this call.
enableCompileCache();
const commander = await import('commander');
const { packageVersion, runProgram } = await import('./program.js');

// Each file in commands/ is one subcommand. Only the one that is asked for is loaded, and all of them for help.
const directory = new URL('commands/', import.meta.url);
const files = readdirSync(directory).filter((file) => file.endsWith('.js'));
const requestedFile = `${process.argv[2]}.js`;

const program = new commander.Command('albatross')
  .description('Build, check and serve Albatross applications and templates.')
  .version(packageVersion())
  .enablePositionalOptions();
for (const file of files.includes(requestedFile) ? [requestedFile] : files) {
  const { command } = (await import(new URL(file, directory).href)) as { command: Command };
  program.addCommand(command);
}
await runProgram(program);

// A survey of every feature through each interface, at a usual size and at ten times that. BENCH_WORKLOAD selects rows.
import { run as runCommands } from './interfaces/commands.mjs';
import { run as runLibrary } from './interfaces/library.mjs';
import { run as runRequests } from './interfaces/requests.mjs';

export async function run() {
  console.log('\nEach cell has the median milliseconds at the usual size / at ten times that.');
  await runLibrary();
  await runCommands();
  await runRequests();
}

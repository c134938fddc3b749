import { expect } from 'vitest';
import { runCommand } from '../support/programs.js';
import { createProject } from '../support/project.js';

export const TSCONFIG = JSON.stringify({
  compilerOptions: { strict: true, target: 'esnext', module: 'nodenext', types: [], skipLibCheck: true, noEmit: true },
});

export const createTypedProject = (files) => createProject({ 'tsconfig.json': TSCONFIG, ...files });

export function checkProject(cwd, args = ['templates', '--project', 'tsconfig.json']) {
  const { stdout, stderr } = runCommand('albatross', ['check', ...args, '--json'], { cwd });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

/** Takes the marks out of a text, and gives their lines and columns. */
export function unmark(marked) {
  const pieces = marked.split('§');
  const places = pieces.slice(0, -1).map((_, index) => {
    const lines = pieces
      .slice(0, index + 1)
      .join('')
      .split('\n');
    return `${lines.length}:${Array.from(lines.at(-1)).length + 1}`;
  });
  return { text: pieces.join(''), places };
}

/** Checks files that are given as text, or as text with marks and the reasons that belong to them, in order. */
export function expectFaults(files) {
  const all = Object.entries(files).map(([name, given]) => {
    const [marked, ...reasons] = [given].flat();
    return { name, marked, reasons, ...unmark(marked) };
  });
  const folder = createTypedProject(Object.fromEntries(all.map(({ name, text }) => [name, text])));
  const result = checkProject(folder);
  for (const { name, marked, places, reasons } of all) {
    const found = result.problems.filter(({ filename }) => filename === name);
    expect
      .soft(
        found.map(({ line, column, reason }) => [`${line}:${column}`, reason]),
        `${name}: ${marked.slice(0, 300)}`,
      )
      .toEqual(places.map((place, index) => [place, expect.stringContaining(reasons[index])]));
  }
  return result;
}

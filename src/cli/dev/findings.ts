import { type ChildProcess, execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { describe, type Problem } from '../templates/problems.js';

const PROJECT = 'tsconfig.json';

/** Runs `albatross check` in a process of its own and at low priority, so that no page waits for it. */
export class Findings {
  #child: ChildProcess | undefined;
  #printed = '';

  /** Starts a check, in place of any that is under way. */
  check(): void {
    this.stop();
    if (!existsSync(PROJECT)) return;
    const args = [process.argv[1] ?? '', 'check', '--project', PROJECT, '--json'];
    const child = execFile(process.execPath, args, { maxBuffer: 2 ** 28 }, (_, stdout, stderr) => {
      if (this.#child === child) this.#report(stdout, stderr);
    });
    this.#child = child;
    try {
      if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It has ended already, or this process has a lower priority still.
    }
  }

  stop(): void {
    this.#child?.kill();
    this.#child = undefined;
  }

  /** Says only what is news. */
  #report(stdout: string, stderr: string): void {
    // There is no JSON when TypeScript or the templates cannot be found.
    const text = stdout.endsWith('}\n')
      ? (JSON.parse(stdout) as { problems: Problem[] }).problems.map(describe).join('')
      : `The templates are not checked: ${stderr.replace(/^albatross: /, '').trim()}\n`;
    if (text !== this.#printed) process.stdout.write(text || 'The templates have no problems now\n');
    this.#printed = text;
  }
}

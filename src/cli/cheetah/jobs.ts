// Which files a command line names, and where the result of each goes.
import { copyFileSync, existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { AlbatrossError, ApplicationError } from '../../errors/classes.js';
import { writeAtomically } from '../write-atomically.js';

export interface FileFlags {
  readonly idir?: string;
  readonly odir?: string;
  readonly iext: string;
  readonly oext: string;
  readonly recurse?: boolean;
  readonly flat?: boolean;
  readonly nobackup?: boolean;
  readonly stdout?: boolean;
  readonly debug?: boolean;
}

export const STANDARD_INPUT = '-';

export interface Job {
  readonly source: string;
  readonly target: string;
  /** The result goes to standard output, not to `target`. */
  readonly isPiped: boolean;
}

const dotted = (extension: string): string =>
  extension === '' || extension.startsWith('.') ? extension : `.${extension}`;

const refuse = (reason: string): never => {
  throw new ApplicationError('bad-argument', reason);
};

/** Links to folders are not followed, so that a loop of them does no harm. */
function templatesUnder(folder: string, extension: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : templatesUnder(path, extension);
    return entry.name.endsWith(extension) && statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
  });
}

function sourcesNamed(name: string, { idir = '.', iext, recurse }: FileFlags): string[] {
  if (name === STANDARD_INPUT) return [name];
  const path = isAbsolute(name) ? name : join(idir, name);
  const extended = path + dotted(iext);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() && recurse) return templatesUnder(path, dotted(iext));
  if (stats && !stats.isDirectory()) return [path];
  if (statSync(extended, { throwIfNoEntry: false })?.isFile()) return [extended];
  if (stats) return refuse(`${path} is a folder; add -R to take the templates in it`);
  return refuse(path.endsWith(dotted(iext)) ? `there is no file ${path}` : `there is no file ${path} or ${extended}`);
}

function targetOf(source: string, { idir = '.', odir, iext, oext, flat }: FileFlags): string {
  const within = relative(idir, source);
  const isOutside = within.startsWith(`..${sep}`) || isAbsolute(within);
  const path = flat || (isOutside && odir !== undefined) ? basename(source) : isOutside ? source : within;
  const ending = path.endsWith(dotted(iext)) ? dotted(iext) : extname(path);
  const name = path.slice(0, path.length - ending.length) + dotted(oext);
  return odir === undefined ? name : join(odir, name);
}

const identityOf = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

function refuseCollisions(jobs: readonly Job[]): void {
  const sources = new Set(jobs.map(({ source }) => identityOf(source)));
  const writers = new Map<string, string>();
  const faults = jobs.flatMap(({ source, target, isPiped }) => {
    if (isPiped) return [];
    const identity = identityOf(target);
    const other = writers.get(identity);
    writers.set(identity, source);
    if (sources.has(identity)) return [`${source} would be written over the template ${target}`];
    return other === undefined ? [] : [`${other} and ${source} would both be written to ${target}`];
  });
  if (faults.length > 0) refuse(`nothing was written, because the output files collide:\n  ${faults.join('\n  ')}`);
}

export function jobsFor(names: readonly string[], flags: FileFlags): Job[] {
  if (names.length === 0 && !flags.recurse) refuse('name a template, or add -R to take all of them in the folder');
  const found = (names.length > 0 ? names : ['.']).flatMap((name) => sourcesNamed(name, flags));
  if (found.length === 0) refuse(`found no files that end in ${dotted(flags.iext)}`);
  const sources = new Map(found.map((source) => [resolve(source), source]));
  const jobs = Array.from(sources.values(), (source) => {
    const isInput = source === STANDARD_INPUT;
    return {
      source,
      target: targetOf(isInput ? 'Template' : source, flags),
      isPiped: isInput || flags.stdout === true,
    };
  });
  if (flags.debug) {
    process.stderr.write(`options: ${JSON.stringify(flags)}\n`);
    for (const { source, target, isPiped } of jobs)
      process.stderr.write(`${source} -> ${isPiped ? 'standard output' : target}\n`);
  }
  refuseCollisions(jobs);
  return jobs;
}

/** Writes a job's result, having copied the old one aside, and says so. */
export function deliver(
  { source, target, isPiped }: Job,
  text: string | Uint8Array,
  verb: string,
  flags: FileFlags,
): void {
  if (isPiped) {
    process.stdout.write(text);
    return;
  }
  const backup = !flags.nobackup && statSync(target, { throwIfNoEntry: false })?.isFile() ? `${target}.bak` : undefined;
  mkdirSync(dirname(target), { recursive: true });
  if (backup) copyFileSync(target, backup);
  writeAtomically(target, text, { flush: false });
  process.stdout.write(`${verb} ${source} -> ${target}${backup ? ` (backup ${backup})` : ''}\n`);
}

/** Runs one job's step. A fault in its template is reported and fails the command, but the other jobs go on. */
export async function attempt<Result>(step: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof AlbatrossError)) throw error;
    process.stderr.write(`cheetah: ${error.message}\n`);
    process.exitCode = 1;
    return undefined;
  }
}

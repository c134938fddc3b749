// What several walks over one file come to.
import type { ErrorCode } from '../errors/codes.js';
import { isUnknown } from './types/type.js';
import type { Finding, Occurrence, Walk } from './walk/walk.js';

export interface Coverage {
  /** The names and attributes that are read. */
  readonly reads: number;
  /** Those whose type is known. */
  readonly typed: number;
}

const NOT_FOUND: ReadonlySet<ErrorCode> = new Set([
  'undefined-name',
  'unknown-attribute',
  'unknown-action',
  'bad-field',
]);

export const occurrencesIn = (walks: readonly Walk[], file: string): Occurrence[] =>
  walks.flatMap(({ occurrences }) => occurrences.filter((occurrence) => occurrence.file === file));

/** One finding for each place. `explain` names the site of a walk, for a finding that not every site has. */
export function findingsIn(walks: readonly Walk[], file: string, explain: (walk: Walk) => string): Finding[] {
  const found = new Map<string, Finding>();
  for (const walk of walks) {
    for (const finding of walk.findings) {
      const { start, code } = finding;
      const key = `${start} ${code}`;
      if (finding.file !== file || found.has(key)) continue;
      const isHere = (each: Finding | Occurrence): boolean => each.file === file && each.start === start;
      const here = walks.flatMap(({ occurrences }) => occurrences.filter(isHere));
      const isSometimesThere =
        here.some(({ members }) => members.length > 0) && here.some(({ members }) => members.length === 0);
      // A shared template may read under a test what only some pages have.
      if (finding.isConditional && isSometimesThere && NOT_FOUND.has(code)) continue;
      const isAlways = walks.every(
        ({ findings, occurrences }) => findings.some(isHere) || (here.length > 0 && !occurrences.some(isHere)),
      );
      found.set(
        key,
        isAlways && walk.file.path === file ? finding : { ...finding, reason: finding.reason + explain(walk) },
      );
    }
  }
  return [...found.values()];
}

/** The templates whose walks are enough to reach the same verdict on a file. */
export function witnessesOf(walks: readonly Walk[], file: string): string[] {
  const outcomes = new Map<number, string>();
  for (const { site, occurrences, findings } of walks.toReversed()) {
    for (const each of occurrences)
      if (each.file === file) outcomes.set(3 * each.start + Math.sign(each.members.length), site.template);
    for (const each of findings) if (each.file === file) outcomes.set(3 * each.start + 2, site.template);
  }
  return [...new Set(outcomes.values())];
}

export function coverageOf(occurrences: readonly Occurrence[]): Coverage {
  const reads = occurrences.filter(({ role }) => role === 'name' || role === 'attribute');
  const count = (some: readonly Occurrence[]): number => new Set(some.map(({ start }) => start)).size;
  return { reads: count(reads), typed: count(reads.filter(({ type }) => type && !isUnknown(type))) };
}

// Seals a long text in segments, so that the segments which a change leaves equal can keep their sealed text.
import { extractReferences, restoreReferences } from '../../session/codec/reference-table.js';
import type { Sealer } from '../../session/sealer.js';

/** Below this length, sending a whole text again costs less than the nonces and tags of its segments. */
export const MIN_SEGMENTED_LENGTH = 2048;
const SEGMENT_LENGTH = 768;
/** A shorter segment is never searched for, since a user's input could contain it. */
const MIN_REUSED_LENGTH = SEGMENT_LENGTH / 2;
const MAX_INSERTED_LENGTH = 4 * SEGMENT_LENGTH;
const SCOPE = { purpose: 'segment' };
/** The part that is bound to the segments has the expiry. */
const AGE = 100 * 365 * 86_400;

/** Matches only outside JSON strings or at their end, so reuse reveals nothing about a prefix of a value. */
const BOUNDARY = /(?<=[,[{])"/g;

export interface Segment {
  readonly text: string;
  readonly sealed: string;
}

export const openSegment = (sealer: Sealer, sealed: string): Segment => ({ text: sealer.open(sealed, SCOPE), sealed });

export const joinSegments = (segments: readonly Segment[]): string =>
  restoreReferences(segments.map(({ text }) => text).join(''));

/** Appends the sealed segments of `text` to `output`. They are of about equal length, so that edits leave no fragments. */
function sealRange(sealer: Sealer, text: string, output: string[]): void {
  const length = Math.ceil(text.length / (Math.round(text.length / SEGMENT_LENGTH) || 1));
  for (let start = 0; start < text.length;) {
    BOUNDARY.lastIndex = start + length;
    const boundary = BOUNDARY.exec(text)?.index ?? text.length;
    const end = text.length - boundary < MIN_REUSED_LENGTH ? text.length : boundary;
    output.push(sealer.seal(text.slice(start, end), SCOPE, AGE));
    start = end;
  }
}

/** Returns the index of `segment` in `text`, near `start` and not before it, or -1. */
function findSegment(text: string, segment: string, start: number, skippedLength: number): number {
  if (segment.length < MIN_REUSED_LENGTH) return -1;
  if (text.startsWith(segment, start)) return start;
  // In repetitive text, a distant match would skip the matches of all following segments.
  return text.slice(0, start + skippedLength + MAX_INSERTED_LENGTH + segment.length).indexOf(segment, start);
}

/** Returns sealed segments that `joinSegments` turns into `json`. Those of `previous` that occur in it in order are reused. */
export function sealSegments(sealer: Sealer, json: string, previous: readonly Segment[]): string[] {
  const text = extractReferences(json);
  const output: string[] = [];
  let [offset, skippedLength] = [0, 0];
  for (const segment of previous) {
    const index = findSegment(text, segment.text, offset, skippedLength);
    skippedLength += segment.text.length;
    // A short gap is sealed together with this segment.
    if (index < 0 || (index > offset && index - offset < MIN_REUSED_LENGTH)) continue;
    sealRange(sealer, text.slice(offset, index), output);
    output.push(segment.sealed);
    [offset, skippedLength] = [index + segment.text.length, 0];
  }
  sealRange(sealer, text.slice(offset), output);
  return output;
}

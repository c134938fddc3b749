// A live response contains only the text that the browser lacks, and the server stores nothing to find it. As in rsync,
// the request has checksums of the blocks of a text that the browser has, and the server searches the new page for them.

/** On a request: in base64, the little-endian 32-bit integers seed, block length, and the `BlockHash` of each block. */
export const SIGNATURE_HEADER = 'albatross-signature';

/** The content type of a response whose body is a `Delta`, as JSON in the zlib format. */
export const DELTA_TYPE = 'application/vnd.albatross.delta';

/**
 * The items join to the page. A string is literal text. A number is an index into the signature's blocks, followed by
 * the dot-separated parts of the request's form record.
 */
export type Delta = (string | number)[];

/** `rolling` finds a block at any offset, and `seeded` confirms it. */
export type BlockHash = [rolling: number, seeded: number];

export const ROLLING_FACTOR = 0x2c1b3c6d;
const MIXING_FACTOR = 0x297a2d39;

/** `seed` is random for each request, so that the author of a page's content cannot prepare a collision. */
export function hashBlock(text: string, start: number, length: number, seed: number): BlockHash {
  let rolling = 0;
  let seeded = seed | 0;
  for (let index = start, end = start + length; index < end; index++) {
    const code = text.charCodeAt(index);
    rolling = Math.imul(rolling + code, ROLLING_FACTOR);
    seeded = Math.imul(seeded ^ code, MIXING_FACTOR);
    seeded ^= seeded >>> 15;
  }
  return [rolling, seeded];
}

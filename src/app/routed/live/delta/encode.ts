// Encodes a page as a delta against what the request says that the browser has.
import type { Chunk } from '../../../../http/exchange.js';
import { RECORD_FIELD } from '../../../../http/record-field.js';
import { onDemand } from '../../../../text/on-demand.js';
import type { RequestCycle } from '../../../core/request-cycle.js';
import { DELTA_TYPE, type Delta, hashBlock, ROLLING_FACTOR, SIGNATURE_HEADER } from './format.js';

const zlib = onDemand<typeof import('node:zlib')>('node:zlib');

const RECORD_START = `name="${RECORD_FIELD}" value="`;
const MIN_BLOCK_LENGTH = 256;
/** A record also has short parts, which are version numbers. */
const MIN_PART_LENGTH = 16;
const FILTER_BITS = 13;
/** Above this length, the JSON is compressed at the fastest level. */
const MAX_SMALL_LENGTH = 64 * 1024;

interface Signature {
  readonly seed: number;
  readonly blockLength: number;
  readonly blockCount: number;
  /** By rolling hash. */
  readonly blocks: Map<number, readonly [index: number, seededHash: number]>;
  /** Is 1 at the high bits of each key of `blocks`, which saves a lookup at nearly every offset. */
  readonly filter: Uint8Array;
}

/** Returns undefined if `header` is malformed. */
function parseSignature(header: string): Signature | undefined {
  const bytes = Buffer.from(header, 'base64');
  if (bytes.length === 0 || bytes.length % 8 !== 0 || bytes.readInt32LE(4) < MIN_BLOCK_LENGTH) return undefined;
  const blockCount = bytes.length / 8 - 1;
  const blocks: Signature['blocks'] = new Map();
  const filter = new Uint8Array(2 ** FILTER_BITS);
  for (let index = 0; index < blockCount; index++) {
    const rollingHash = bytes.readInt32LE(8 + index * 8);
    blocks.set(rollingHash, [index, bytes.readInt32LE(12 + index * 8)]);
    filter[rollingHash >>> (32 - FILTER_BITS)] = 1;
  }
  return { seed: bytes.readInt32LE(0), blockLength: bytes.readInt32LE(4), blockCount, blocks, filter };
}

/** Returns the first offset after `start` with the rolling hash of a block, or Infinity. `startHash` is that at `start`. */
function findCandidate(text: string, start: number, startHash: number, signature: Signature): number {
  const { blockLength, blocks, filter } = signature;
  let leavingFactor = 1;
  for (let count = 0; count < blockLength; count++) leavingFactor = Math.imul(leavingFactor, ROLLING_FACTOR);
  let hash = startHash | 0;
  for (let offset = start, end = text.length - blockLength; offset < end; offset++) {
    const difference = text.charCodeAt(offset + blockLength) - Math.imul(text.charCodeAt(offset), leavingFactor);
    hash = Math.imul(hash + difference, ROLLING_FACTOR);
    if (filter[hash >>> (32 - FILTER_BITS)] === 1 && blocks.has(hash)) return offset + 1;
  }
  return Number.POSITIVE_INFINITY;
}

/** Appends `text` to `delta`, with each block of `signature` in it replaced by its index. */
function appendText(delta: Delta, text: string, signature: Signature): void {
  const { seed, blockLength, blocks } = signature;
  let literalStart = 0;
  for (let offset = 0; offset + blockLength <= text.length;) {
    const [rollingHash, seededHash] = hashBlock(text, offset, blockLength, seed);
    const block = blocks.get(rollingHash);
    if (block?.[1] === seededHash) {
      if (offset > literalStart) delta.push(text.slice(literalStart, offset));
      delta.push(block[0]);
      literalStart = offset += blockLength;
    } else {
      // Otherwise a crafted signature could have a block hashed at every offset.
      blocks.delete(rollingHash);
      offset = findCandidate(text, offset, rollingHash, signature);
    }
  }
  if (literalStart < text.length) delta.push(text.slice(literalStart));
}

function createDelta(html: string, signature: Signature, submittedRecord: string): Delta {
  const indexesByPart = new Map<string, number>();
  for (const [index, part] of submittedRecord.split('.').entries()) {
    if (part.length >= MIN_PART_LENGTH) indexesByPart.set(part, signature.blockCount + index);
  }
  const delta: Delta = [];
  let textStart = 0;
  for (let offset = html.indexOf(RECORD_START); offset >= 0; offset = html.indexOf(RECORD_START, offset)) {
    offset += RECORD_START.length;
    for (const part of html.slice(offset, Math.max(offset, html.indexOf('"', offset))).split('.')) {
      const index = indexesByPart.get(part);
      if (index !== undefined) {
        appendText(delta, html.slice(textStart, offset), signature);
        delta.push(index);
        textStart = offset + part.length;
      }
      offset += part.length + '.'.length;
    }
  }
  appendText(delta, html.slice(textStart), signature);
  return delta;
}

/** Returns `body` as a delta and sets the headers for that, if it is a page and the request has a signature. */
export function encodeResponse({ request, reply, record }: RequestCycle, body: Chunk): Chunk {
  const { headers, status } = reply;
  const header = request.getHeader(SIGNATURE_HEADER);
  if (header === undefined || status !== 200 || typeof body !== 'string') return body;
  const isPage = headers.get('Content-Type')?.[0]?.startsWith('text/html') && !headers.has('Content-Disposition');
  const signature = isPage && parseSignature(header);
  if (!signature) return body;
  // Encoding to UTF-8 and decoding would do the same: replace lone surrogates, and remove a byte order mark.
  const html = body.toWellFormed().slice(body.startsWith('\ufeff') ? 1 : 0);
  const submittedRecord = record ? String(request.fieldValue(RECORD_FIELD)) : '';
  const json = JSON.stringify(createDelta(html, signature, submittedRecord));
  headers.set('Content-Type', DELTA_TYPE);
  headers.set('Cache-Control', 'no-store');
  return zlib().deflateSync(json, { level: json.length > MAX_SMALL_LENGTH ? 1 : 6 });
}

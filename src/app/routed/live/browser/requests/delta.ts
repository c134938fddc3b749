// Describes the text that the browser has, and builds a page from a delta against it. Any text is a correct base.
import { RECORD_FIELD } from '../../../../../http/record-field.js';
import { type Delta, hashBlock } from '../../delta/format.js';

const MAX_BLOCK_COUNT = 96;
const MIN_BLOCK_LENGTH = 1024;

/** The latest page that was built from a delta. */
let latestHtml: string | undefined;

/** A script cannot read the source of its page, so this respells the document as the toolkit's tags write it. */
const guessSource = (): string =>
  document.documentElement.outerHTML
    .replace(/<input [^>]*/g, '$& /')
    .replace(/(?<! value)=""/g, '')
    .replace(/"(?=[^<>]{0,200}<)/g, '&quot;')
    .replace(/'/g, '&#39;')
    .replace(/&nbsp;/g, '\xa0');

/** Returns the value of SIGNATURE_HEADER for a request with `body`, and the function that decodes its response. */
export function createDeltaBase(body: FormData | undefined): [string, (bytes: ArrayBuffer) => Promise<string>] {
  const record = (body?.get(RECORD_FIELD) ?? '') as string;
  const base = (latestHtml ?? guessSource()).replace(record, '');
  const length = MIN_BLOCK_LENGTH + ((base.length / MAX_BLOCK_COUNT) | 0);
  const seed = Math.random() * 2 ** 32;
  const [signature, blocks]: [number[], string[]] = [[seed, length], []];
  for (let start = 0; start + length <= base.length; start += length) {
    signature.push(...hashBlock(base, start, length, seed));
    blocks.push(base.slice(start, start + length));
  }
  blocks.push(...record.split('.'));
  const decodeDelta = async (bytes: ArrayBuffer): Promise<string> => {
    const json = new Response(bytes).body?.pipeThrough(new DecompressionStream('deflate'));
    const delta: Delta = await new Response(json).json();
    latestHtml = delta.map((item) => (typeof item === 'string' ? item : blocks[item])).join('');
    return latestHtml;
  };
  return [btoa(String.fromCharCode(...new Uint8Array(new Int32Array(signature).buffer))), decodeDelta];
}

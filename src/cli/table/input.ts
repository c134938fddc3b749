import { parse } from 'node:path';
import { checkLength, readBytes } from '../../tables/read/index.js';

export const STANDARD_INPUT = '-';

export interface Input {
  readonly filename: string;
  readonly bytes: Buffer;
}

export async function readInput(file: string): Promise<Input> {
  if (file !== STANDARD_INPUT) return { filename: file, bytes: readBytes(file) };
  const filename = 'standard input';
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    length += chunk.length;
    checkLength(length, { filename });
    chunks.push(chunk);
  }
  return { filename, bytes: Buffer.concat(chunks) };
}

/** File names without folder or extension, keeping as much of those as it takes to tell them apart. */
export function sourceLabels(files: readonly string[]): string[] {
  const stems = files.map((file) => parse(file).name);
  const paths = files.map((file) => file.slice(0, file.length - parse(file).ext.length));
  return [stems, paths].find((labels) => new Set(labels).size === new Set(files).size) ?? [...files];
}

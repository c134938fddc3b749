import { onDemand } from '../text/on-demand.js';

const mimeTypes = onDemand<typeof import('mime-types')>(() => require('mime-types'));

/** The Content-Type that goes with a file's ending. */
export function mediaTypeOf(filename: string): string {
  const ending = /\.\w+$/.exec(filename)?.[0];
  return (ending && mimeTypes().contentType(ending)) || 'application/octet-stream';
}

// Matches an upload with the `accept` list of its field.
import { mediaTypeOf } from '../../http/media-types.js';
import type { FileField as Upload } from '../../http/uploads.js';

/** Browsers take a file's type from the operating system, which has these for formats that have a standard type. */
const NONSTANDARD_TYPE =
  /^(?:|application\/(?:octet-stream|vnd\.ms-excel|csv)|text\/(?:plain|comma-separated-values|xml)|image\/(?:pjpeg|jpg)|audio\/mp3|\w+\/x-.+)$/;

/** Returns the types that `upload` may have, the likeliest first. */
function getMediaTypes({ filename, type }: Upload): string[] {
  const claimed = type.toLowerCase();
  const [byExtension = ''] = NONSTANDARD_TYPE.test(claimed) ? mediaTypeOf(filename).split(';') : [];
  return /^(?:|application\/octet-stream)$/.test(byExtension) ? [claimed] : [byExtension, claimed];
}

/** Returns the type under which `accept` takes `upload`, or undefined if it does not. */
export function findAcceptedType(upload: Upload, accept = '*/*'): string | undefined {
  const patterns = accept
    .toLowerCase()
    .split(',')
    .map((pattern) => pattern.trim());
  return getMediaTypes(upload).find((type) =>
    patterns.some((pattern) => {
      if (pattern.startsWith('.')) return upload.filename.toLowerCase().endsWith(pattern);
      return pattern === '*/*' || (pattern.endsWith('/*') ? type.startsWith(pattern.slice(0, -1)) : type === pattern);
    }),
  );
}

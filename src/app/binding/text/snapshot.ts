// A field's value at the time of rendering: encoded, or `#` and a digest if it is long or secret.
import { MISSING, str } from '../../../python/values/index.js';
import { decodeState } from '../../../session/codec/decode.js';
import { tryEncode } from '../current-values.js';
import { digest } from '../digest.js';
import { TYPE_CODES, type TypeCode } from '../manifest.js';

const MAX_SNAPSHOT_LENGTH = 200;

/** Returns undefined for `MISSING`. */
export function createSnapshot(value: unknown, typeCode: TypeCode): string | undefined {
  if (value === MISSING) return undefined;
  const encoded = tryEncode(value);
  if (encoded !== undefined && encoded.length <= MAX_SNAPSHOT_LENGTH && typeCode !== TYPE_CODES.password)
    return encoded;
  return `#${digest(encoded ?? str(value))}`;
}

/** Returns `MISSING` if `snapshot` does not contain the value. */
export const restoreSnapshot = (snapshot: string | undefined): unknown =>
  snapshot === undefined || snapshot.startsWith('#') ? MISSING : decodeState(snapshot);

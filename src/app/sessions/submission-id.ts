import { RECEIPT_FIELD, RECORD_FIELD } from '../../http/record-field.js';
import type { AppRequest } from '../../http/request.js';
import { nodeCrypto } from '../../session/random.js';
import type { MaybePromise } from '../../text/maybe-promise.js';

const ID_LENGTH = 32;

/**
 * Hashes `nonce`, the path, and the submitted fields and files. The sealed record differs for each rendering, so it is
 * left out; a record without a nonce serves as its own.
 */
export function computeSubmissionId(request: AppRequest, nonce: string | undefined): MaybePromise<string> {
  const names = request.fieldNames().sort();
  let text = (nonce ?? '') + request.path;
  let hasFiles = false;
  for (const name of names) {
    if (name === RECEIPT_FIELD || (name === RECORD_FIELD && nonce !== undefined)) continue;
    const value = request.fieldValue(name) ?? [];
    text += ` ${name.length} ${name}${typeof value === 'string' ? ` ${value.length} ${value}` : JSON.stringify(value)}`;
    hasFiles ||= request.fieldFile(name).length > 0;
  }
  return hasFiles ? hashWithFiles(text, request, names) : nodeCrypto().hash('sha256', text).slice(0, ID_LENGTH);
}

async function hashWithFiles(text: string, request: AppRequest, names: readonly string[]): Promise<string> {
  const hash = nodeCrypto().createHash('sha256').update(text);
  for (const name of names) {
    for (const upload of request.fieldFile(name)) {
      hash.update(JSON.stringify([name, upload.filename, upload.size]));
      for await (const chunk of upload.pieces()) hash.update(chunk);
    }
  }
  return hash.digest('hex').slice(0, ID_LENGTH);
}

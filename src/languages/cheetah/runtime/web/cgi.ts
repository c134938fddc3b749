import { readSync } from 'node:fs';
import { ApplicationError } from '../../../../errors/classes.js';

const LARGEST_BODY = 2 * 2 ** 20;

/** A CGI process serves one request, whose body can be read only once. */
let fields: URLSearchParams | undefined;

export const isCgiProcess = (): boolean => process.env.REQUEST_METHOD !== undefined;

function readBody(): string {
  const { CONTENT_TYPE: type = 'application/x-www-form-urlencoded', CONTENT_LENGTH: length = '' } = process.env;
  if (!/^application\/x-www-form-urlencoded\b/i.test(type)) {
    throw new ApplicationError(
      'misuse',
      `a CGI template cannot read a body of the type ${type}; run a ServletApp under CGI`,
    );
  }
  const size = /^\d+$/.test(length) ? Number(length) : 0;
  if (size > LARGEST_BODY)
    throw new ApplicationError('limit-exceeded', `a CGI template reads at most ${LARGEST_BODY} bytes of a form`);
  const body = Buffer.alloc(size);
  let filled = 0;
  for (let count = 1; count > 0 && filled < size; filled += count)
    count = readSync(0, body, filled, size - filled, null);
  return body.toString('utf8', 0, filled);
}

/** A field of a POST's body, or else of the query. */
export function cgiField(name: string): string[] | undefined {
  fields ??= new URLSearchParams(process.env.REQUEST_METHOD === 'POST' ? readBody() : process.env.QUERY_STRING);
  return fields.has(name) ? fields.getAll(name) : undefined;
}

import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { loadHttp } from '../../adapters/node/load-http.js';
import { builtInErrorPage } from '../../app/core/error-pages.js';
import type { AppProcess } from './app-process.js';
import { admitReloader, nonceIn } from './content-policy.js';
import { FOLDER, type Reloader, scriptTag } from './reloader.js';

const REPORTED_POLICY = 'content-security-policy-report-only';
const HEAD_BYTES = 16 * 1024;

function isPage({ headers }: IncomingMessage, request: IncomingMessage): boolean {
  const isNavigation = (request.headers['sec-fetch-mode'] ?? 'navigate') === 'navigate';
  return (
    isNavigation &&
    /^text\/html/.test(headers['content-type'] ?? '') &&
    !headers['content-encoding'] &&
    !headers['content-disposition']
  );
}

function showFailure(response: ServerResponse, details: string, reloader: Reloader): void {
  const fault = {
    status: 500,
    title: 'The application is not running',
    message: 'It starts again when a file is saved.',
    template: '',
  };
  const page = builtInErrorPage(fault, { reference: '', link: undefined, details: [details] });
  response.writeHead(500, { 'content-type': 'text/html; charset=utf-8' }).end(page + scriptTag(reloader.version, true));
}

/** Sends a page on with the reloader's script at its end, and with a policy that lets the script run. */
function relayPage(answer: IncomingMessage, response: ServerResponse, version: string): void {
  const { headers, statusCode = 500 } = answer;
  let nonce = nonceIn(String(headers['content-security-policy'])) ?? nonceIn(String(headers[REPORTED_POLICY]));
  for (const name of ['content-security-policy', REPORTED_POLICY]) {
    const policy = headers[name];
    if (policy === undefined) continue;
    nonce ??= crypto.randomUUID();
    headers[name] = admitReloader(String(policy), nonce, `${response.req.headers.host}${FOLDER}`);
  }
  delete headers['content-length'];
  response.writeHead(statusCode, headers);
  // A policy may also stand in a meta element.
  let start = '';
  answer.on('data', (chunk: Buffer) => {
    if (start.length < HEAD_BYTES) start += chunk.toString('latin1', 0, HEAD_BYTES);
  });
  answer.on('end', () => response.end(scriptTag(version, statusCode >= 500, nonce ?? nonceIn(start))));
  answer.pipe(response, { end: false });
}

/** Passes requests on to the application, holding them while it restarts, and adds the reloader to its pages. */
export function relayTo(app: AppProcess, reloader: Reloader): RequestListener {
  return async (request, response) => {
    if (reloader.answer(request, response)) return;
    const outcome = await app.outcome;
    if ('failure' in outcome) return showFailure(response, outcome.failure, reloader);
    const { hostname, port } = outcome.url;
    // The version is that of the files which make the page, even if they change while it is being sent.
    const { version } = reloader;
    const onward = loadHttp().request(
      { hostname, port, method: request.method, path: request.url, headers: request.headers, agent: false },
      (answer) => {
        answer.on('error', () => response.destroy());
        if (isPage(answer, request)) relayPage(answer, response, version);
        else answer.pipe(response.writeHead(answer.statusCode ?? 500, answer.headers));
      },
    );
    onward.on('error', (error) =>
      response.headersSent ? response.destroy() : showFailure(response, error.message, reloader),
    );
    response.once('close', () => onward.destroy());
    request.pipe(onward);
  };
}

// What those who run an application can see of it: the access log, request ids and timings.
import { ApplicationError, ControlSignal } from '../../errors/classes.js';
import { Log, type LogDetails, type Logger } from '../../http/logger.js';
import { type AppRequest, REPLY } from '../../http/request.js';
import { Tracer } from '../../session/tracing.js';

/** One request that has been answered. */
export interface AccessEntry {
  readonly requestId: string;
  /** The visitor's, as far as `trustProxy` lets it be known. */
  readonly address: string | undefined;
  readonly method: string;
  /** Without the query, which may hold what the visitor typed. */
  readonly path: string;
  readonly status: number;
  /** Of the body, before any compression. */
  readonly bytes: number;
  /** Until the last of the answer was handed to the web server. */
  readonly ms: number;
  /** The visitor left, or a streamed page failed, before the answer was whole. */
  readonly brokenOff: boolean;
}

export interface OperationOptions {
  /** True logs a line for each request, as information. A function is given the entries instead. Default false. */
  readonly accessLog?: boolean | ((entry: AccessEntry) => void) | undefined;
  /** Sends each request's id in this header, and takes a trusted proxy's id from it in place of `X-Request-Id`. */
  readonly requestIdHeader?: string | undefined;
}

const requests = new Tracer<{ request: AppRequest }>('request');
const steps = new Tracer<{ request: AppRequest; step: string }>('step');

/** The default logger keeps information to itself. */
const ACCESS_TO_STANDARD_ERROR: Logger = {
  info: (message) => process.stderr.write(`${new Date().toISOString()} info ${message}\n`),
  warn: () => {},
  error: () => {},
};

function lineFor({ requestId, address = '-', method, path, status, bytes, ms, brokenOff }: AccessEntry): string {
  const outcome = `${status} ${bytes} B ${ms.toFixed(1)} ms${brokenOff ? ', broken off' : ''}`;
  // A line is cut at a limit, so what the client can make long goes last.
  return `${requestId} ${outcome} ${address.slice(0, 64)} ${method} ${path}`;
}

/** Runs one step of the run sequence. */
export const traceStep = <Subject>(
  request: AppRequest,
  step: string,
  run: (subject: Subject) => unknown,
  subject: Subject,
): unknown => (steps.isWatched ? watchedStep(request, step, () => run(subject)) : run(subject));

/** A redirect, or a visitor who has left, ends a step by throwing, but subscribers should see no error in it. */
async function watchedStep(request: AppRequest, step: string, work: () => unknown): Promise<unknown> {
  const outcome = await steps.trace({ request, step }, async () => {
    try {
      return await work();
    } catch (error) {
      if (error instanceof ControlSignal) return error;
      throw error;
    }
  });
  if (outcome instanceof ControlSignal) throw outcome;
  return outcome;
}

export class Operations {
  /** Whether a request's id can be seen anywhere, so that it is worth a place in the line for a failure. */
  readonly showsIds: boolean;
  readonly #header: string | undefined;
  readonly #log: Log;
  readonly #record: ((entry: AccessEntry) => void) | undefined;

  constructor(options: OperationOptions & { readonly logger?: Logger | false | undefined }, log: Log) {
    const { accessLog, requestIdHeader: header, logger = ACCESS_TO_STANDARD_ERROR } = options;
    if (header !== undefined && (typeof header !== 'string' || !/^[\w-]+$/.test(header))) {
      const message = `The option "requestIdHeader" must be a name such as "X-Request-Id", not ${JSON.stringify(header)}`;
      throw new ApplicationError('bad-argument', message);
    }
    const lines = new Log(logger);
    const writeLine = (entry: AccessEntry): void => lines.write('info', lineFor(entry), entry satisfies LogDetails);
    this.#record = typeof accessLog === 'function' ? accessLog : accessLog ? writeLine : undefined;
    this.#header = header;
    this.#log = log;
    this.showsIds = Boolean(accessLog || header);
  }

  /** `answer` resolves to the status sent. */
  watch(request: AppRequest, answer: () => Promise<number>): Promise<number> {
    if (this.#header) request[REPLY].ownHeader = [this.#header, request.id];
    const work = this.#record ? () => this.#timed(request, answer) : answer;
    return requests.isWatched ? requests.trace({ request }, work) : work();
  }

  async #timed(request: AppRequest, answer: () => Promise<number>): Promise<number> {
    const start = performance.now();
    // A socket that has closed no longer knows its address.
    const address = request.getClientAddress();
    const status = await answer();
    const { id: requestId, path } = request;
    const { bytes, isBrokenOff: brokenOff } = request[REPLY];
    const ms = performance.now() - start;
    void this.#keep({ requestId, address, method: request.getMethod(), path, status, bytes, ms, brokenOff });
    return status;
  }

  /** The answer has gone, so a failure to record it, at once or later, is only logged. */
  async #keep(entry: AccessEntry): Promise<void> {
    try {
      await this.#record?.(entry);
    } catch (error) {
      this.#log.write('error', 'The function given as "accessLog" failed', { ...entry, error });
    }
  }
}

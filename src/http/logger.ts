/** What goes with a log message. */
export interface LogDetails {
  readonly method?: string;
  /** Without the query, which may hold what the visitor typed. */
  readonly path?: string;
  readonly status?: number;
  /** Also shown on the error page, so that a visitor's report leads to this entry. */
  readonly reference?: string;
  /** As `ctx.request.id` gives it. */
  readonly requestId?: string;
  readonly error?: unknown;
}

/** Where an application reports. `console` fits. A message is one line, free of control characters. */
export interface Logger {
  info(message: string, details: LogDetails): void;
  warn(message: string, details: LogDetails): void;
  error(message: string, details: LogDetails): void;
}

const LONGEST_MESSAGE = 2000;
const CAUSES_SHOWN = 5;
/** Controls, line separators and the marks that reverse text. */
const UNPRINTABLE = /[^\t -~\xa0-\uffff]|[\u2028-\u202e\u2066-\u2069]/g;

const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (mark) =>
    mark === '\n' ? '\\n' : `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Anything can be thrown, and not everything can be printed. */
export function summaryOf(error: unknown): string {
  try {
    return String(error);
  } catch {
    return 'a value that cannot be printed';
  }
}

/** The stack of an error and of its causes. */
export function traceOf(error: unknown): string {
  const traces: string[] = [];
  for (let step = error; step !== undefined && traces.length < CAUSES_SHOWN; step = (step as Error | null)?.cause) {
    traces.push((step instanceof Error && step.stack) || summaryOf(step));
  }
  return traces.join('\nCaused by ');
}

function writeEntry(level: string, message: string, error?: unknown): void {
  // The margin keeps a line break in an error's message from passing for a new entry.
  const lines = error === undefined ? [] : traceOf(error).split('\n');
  const trace = lines.map((line) => `  | ${printable(line)}\n`).join('');
  process.stderr.write(`${new Date().toISOString()} ${level} ${message}\n${trace}`);
}

const STANDARD_ERROR: Logger = {
  info: () => {},
  warn: (message) => writeEntry('warn', message),
  // When a store is down every request says so, and the stack adds nothing.
  error: (message, { error, status }) => writeEntry('error', message, status === 503 ? undefined : error),
};

/** Passes clean messages to a logger, whose failure never becomes the request's. */
export class Log {
  readonly #logger: Logger | false;
  readonly #warned = new Set<string>();

  constructor(logger: Logger | false = STANDARD_ERROR) {
    this.#logger = logger;
  }

  write(level: keyof Logger, message: string, details: LogDetails = {}): void {
    if (!this.#logger) return;
    const line = printable(message.slice(0, LONGEST_MESSAGE));
    try {
      this.#logger[level](line, details);
    } catch (error) {
      writeEntry('error', `The logger failed on: ${line}`, error);
    }
  }

  /** For advice on settings, which every request would repeat. */
  warnOnce(message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.write('warn', message);
  }
}

import type { ErrorCode } from './codes.js';
import { type KeyedMessage, SESSION_EXPIRED_MESSAGE } from './keyed-message.js';

/** The root of every error this package throws. */
export class AlbatrossError extends Error {
  override name = 'AlbatrossError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The request is invalid. The message is safe to show to the end user. */
export class UserError extends AlbatrossError {
  override name = 'UserError';
  /** The HTTP status of the response. */
  readonly status: number;
  /** The key and parameters of a built-in message. Undefined for an application's own. */
  readonly keyedMessage: KeyedMessage | undefined;

  constructor(code: ErrorCode, message: string | KeyedMessage, options?: ErrorOptions & { status?: number }) {
    const keyedMessage = typeof message === 'object' && message?.key ? message : undefined;
    super(code, keyedMessage?.text ?? (message as string), options);
    this.keyedMessage = keyedMessage;
    this.status = options?.status ?? 400;
  }
}

/** A request was forged or tampered with. */
export class SecurityError extends UserError {
  override name = 'SecurityError';
}

/** A form was submitted after the state that it was rendered with had expired. */
export class SessionExpired extends UserError {
  override name = 'SessionExpired';

  constructor(message: string | KeyedMessage = SESSION_EXPIRED_MESSAGE) {
    super('session-expired', message, { status: 410 });
  }
}

/** An error in the application or one of its templates. */
export class ApplicationError extends AlbatrossError {
  override name = 'ApplicationError';
}

/** A service that the application depends on, such as the session store, has failed. */
export class ServerError extends AlbatrossError {
  override name = 'ServerError';
}

/** A bug in this package. */
export class InternalError extends AlbatrossError {
  override name = 'InternalError';

  constructor(message: string, options?: ErrorOptions) {
    super('internal', message, options);
  }
}

/** Thrown to steer control, as a redirect is. Templates neither catch nor wrap it. */
export class ControlSignal extends Error {
  override name = 'ControlSignal';
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

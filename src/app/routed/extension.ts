// How a package above `createApp`, such as `albatross-ts/auth`, extends one application.
import type { Authenticator } from './context.js';

/** The argument of `app.extend`. */
export interface AppExtension {
  /** Template sources by name. A file with the same name under `templatePath` takes precedence. */
  readonly templates?: Readonly<Record<string, string>>;
  /** An application has at most one. */
  readonly authenticator?: Authenticator;
  /** Called by `app.close`, after the running requests have ended. */
  close?(): Promise<void>;
}

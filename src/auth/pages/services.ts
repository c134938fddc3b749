import type { App } from '../../app/routed/app.js';
import type { Accounts } from '../accounts.js';
import type { PasswordLinks } from '../password-links.js';
import type { ProviderClient } from '../provider-client.js';
import type { AuthDatabase } from '../schema.js';
import type { Throttle } from '../throttle.js';
import type { UserSessions } from '../user-sessions.js';

/** What the built-in pages of one application use. */
export interface AuthServices {
  readonly app: App;
  readonly database: AuthDatabase;
  readonly accounts: Accounts;
  readonly sessions: UserSessions;
  readonly throttle: Throttle;
  /** Undefined without the option `sendEmail`. */
  readonly links: PasswordLinks | undefined;
  readonly providers: readonly ProviderClient[];
  /** Work that outlives its request. `app.close` waits for it. */
  readonly backgroundTasks: Set<Promise<void>>;
}

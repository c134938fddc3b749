// The single-use links of password resets and invitations.
import { SETTINGS } from '../app/core/application.js';
import type { Translator } from '../app/core/translator.js';
import type { App } from '../app/routed/app.js';
import { messageOf, ServerError } from '../errors/classes.js';
import { createMessage } from '../i18n/create-message.js';
import { randomBytes } from '../session/random.js';
import type { MaybePromise } from '../text/maybe-promise.js';
import type { Accounts } from './accounts.js';
import { AUTH_PATHS } from './paths.js';
import type { AuthDatabase } from './schema.js';
import type { User, UserRecord } from './user.js';
import { computeDigest, getSecurityStamp, omitCredentials } from './user.js';

/** The argument of `sendEmail`. `kind`, `url` and `user` are for an application that writes its own text. */
export interface AuthEmail {
  readonly to: string;
  readonly subject: string;
  /** Plain text that contains `url`. */
  readonly text: string;
  readonly kind: 'reset' | 'invitation';
  readonly url: string;
  readonly user: User;
}

export type SendEmail = (email: AuthEmail) => MaybePromise<unknown>;

const TOKEN_BYTES = 32;
const HOUR_MS = 3_600_000;
/** The messages state these periods. */
const LIFETIME_MS = { reset: HOUR_MS, invitation: 7 * 24 * HOUR_MS };

export const hashToken = (token: string): string => computeDigest(token);

export class PasswordLinks {
  readonly #app: App;
  readonly #database: AuthDatabase;
  readonly #accounts: Accounts;
  readonly #sendEmail: SendEmail;

  constructor(app: App, database: AuthDatabase, accounts: Accounts, sendEmail: SendEmail) {
    this.#app = app;
    this.#database = database;
    this.#accounts = accounts;
    this.#sendEmail = sendEmail;
  }

  /** Earlier links stay valid, so that another person's request cannot invalidate the one that the user is opening. */
  async send(record: UserRecord, kind: AuthEmail['kind'], { translate }: Translator): Promise<void> {
    const token = randomBytes(TOKEN_BYTES).toString('hex');
    const row = {
      token_hash: hashToken(token),
      user_id: String(record.id),
      stamp: getSecurityStamp(record),
      expires_at: Date.now() + LIFETIME_MS[kind],
    };
    await this.#database.run(async (kysely) => {
      await kysely.deleteFrom('albatross_tokens').where('expires_at', '<=', Date.now()).execute();
      await kysely.insertInto('albatross_tokens').values(row).execute();
    });
    // The token is in the query, because logs contain the path.
    const url = this.#app.url(AUTH_PATHS.setPassword, { token });
    const { email } = record;
    const site = new URL(this.#app[SETTINGS].base.origin).host;
    const [subject, text] =
      kind === 'reset'
        ? [createMessage('auth.resetPassword'), createMessage('auth.resetEmail', { email, url })]
        : [createMessage('auth.invitationSubject', { site }), createMessage('auth.invitationEmail', { email, url })];
    const user = omitCredentials(record);
    try {
      await this.#sendEmail({ to: email, subject: translate(subject), text: translate(text), kind, url, user });
    } catch (error) {
      // A mailer's error may quote the message.
      throw new ServerError(
        'store-unavailable',
        `"sendEmail" failed: ${messageOf(error).replaceAll(token, '[token]')}`,
      );
    }
  }

  /** Returns the user of a link that is still valid. A change to the user's security stamp invalidates all their links. */
  async findUser(tokenHash: string): Promise<UserRecord | undefined> {
    const row = await this.#database.run((kysely) =>
      kysely
        .selectFrom('albatross_tokens')
        .select(['user_id', 'stamp'])
        .where('token_hash', '=', tokenHash)
        .where('expires_at', '>', Date.now())
        .executeTakeFirst(),
    );
    const record = row && (await this.#accounts.findById(row.user_id));
    return record && !record.isDisabled && getSecurityStamp(record) === row?.stamp ? record : undefined;
  }

  /** Deletes the link. Of concurrent calls, in any processes, exactly one returns true. */
  async consume(tokenHash: string): Promise<boolean> {
    const { numDeletedRows } = await this.#database.run((kysely) =>
      kysely.deleteFrom('albatross_tokens').where('token_hash', '=', tokenHash).executeTakeFirstOrThrow(),
    );
    return numDeletedRows > 0;
  }
}

// Which user each subject of an OpenID Connect provider is.
import type { AuthDatabase } from './schema.js';

/** The claims `iss` and `sub` of an ID token. */
export interface Identity {
  readonly issuer: string;
  readonly subject: string;
}

export async function findLinkedUserId(database: AuthDatabase, identity: Identity): Promise<string | undefined> {
  const row = await database.run((kysely) =>
    kysely
      .selectFrom('albatross_identities')
      .select('user_id')
      .where('issuer', '=', identity.issuer)
      .where('subject', '=', identity.subject)
      .executeTakeFirst(),
  );
  return row?.user_id;
}

/** Returns false if the subject belongs to another user, or the user has another subject at this issuer. */
export async function linkIdentity(database: AuthDatabase, userId: string, identity: Identity): Promise<boolean> {
  await database.run((kysely) =>
    kysely
      .insertInto('albatross_identities')
      .values({ issuer: identity.issuer, subject: identity.subject, user_id: userId })
      .onConflict((conflict) => conflict.doNothing())
      .execute(),
  );
  return (await findLinkedUserId(database, identity)) === userId;
}

export async function unlinkIdentities(database: AuthDatabase, userId: string): Promise<void> {
  await database.run((kysely) => kysely.deleteFrom('albatross_identities').where('user_id', '=', userId).execute());
}
